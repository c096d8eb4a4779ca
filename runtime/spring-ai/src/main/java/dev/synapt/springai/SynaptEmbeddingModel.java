package dev.synapt.springai;

import dev.synapt.text.Embedder;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.springframework.ai.chat.metadata.DefaultUsage;
import org.springframework.ai.document.Document;
import org.springframework.ai.document.MetadataMode;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingOptions;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;
import org.springframework.ai.embedding.EmbeddingResponseMetadata;

/**
 * Spring AI's {@link EmbeddingModel} on an {@link Embedder}.
 *
 * <pre>{@code
 * EmbeddingModel model = new SynaptEmbeddingModel(MiniLm.embedder());
 * }</pre>
 *
 * <p>Where the embedder has prefixes, one plain string is a query, and documents and lists are
 * passages, which is how Spring AI's vector stores call it.
 */
public final class SynaptEmbeddingModel implements EmbeddingModel {
  private final Embedder embedder;
  private final MetadataMode metadata;

  /** A model that gives that embedder's vectors, and leaves documents' metadata out. */
  public SynaptEmbeddingModel(Embedder embedder) {
    this(embedder, MetadataMode.NONE);
  }

  /** A model that embeds that part of a document's metadata with its text. */
  public SynaptEmbeddingModel(Embedder embedder, MetadataMode metadata) {
    this.embedder = Objects.requireNonNull(embedder);
    this.metadata = Objects.requireNonNull(metadata);
  }

  @Override
  public EmbeddingResponse call(EmbeddingRequest request) {
    EmbeddingOptions options = request.getOptions();
    Integer asked = options == null ? null : options.getDimensions();
    if (asked != null && asked != dimensions()) {
      throw new IllegalArgumentException(
          "The request asks for " + asked + " dimensions, but the model has " + dimensions() + ".");
    }
    List<String> texts = request.getInstructions();
    float[][] vectors = embedder.embedAll(texts);
    return new EmbeddingResponse(
        IntStream.range(0, vectors.length).mapToObj(i -> new Embedding(vectors[i], i)).toList(),
        new EmbeddingResponseMetadata(
            embedder.model().getClass().getSimpleName(),
            new DefaultUsage(texts.stream().mapToInt(embedder::countTokens).sum(), 0)));
  }

  @Override
  public float[] embed(String query) {
    return embedder.embedQuery(query);
  }

  @Override
  public float[] embed(Document document) {
    return embedder.embed(getEmbeddingContent(document));
  }

  @Override
  public String getEmbeddingContent(Document document) {
    String text = document.getText();
    if (text == null) {
      throw new IllegalArgumentException(
          "The document " + document.getId() + " holds media, and only text can be embedded.");
    }
    return metadata == MetadataMode.NONE ? text : document.getFormattedContent(metadata);
  }

  @Override
  public int dimensions() {
    return embedder.dimension();
  }
}
