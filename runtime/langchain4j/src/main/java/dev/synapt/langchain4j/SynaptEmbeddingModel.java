package dev.synapt.langchain4j;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.request.EmbeddingInput;
import dev.langchain4j.model.embedding.request.EmbeddingInputType;
import dev.langchain4j.model.embedding.request.EmbeddingParameter;
import dev.langchain4j.model.embedding.request.EmbeddingRequest;
import dev.langchain4j.model.embedding.request.EmbeddingRequestParameters;
import dev.langchain4j.model.embedding.response.EmbeddingResponse;
import dev.langchain4j.model.output.Response;
import dev.langchain4j.model.output.TokenUsage;
import dev.synapt.text.Embedder;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * LangChain4j's {@link EmbeddingModel} on an {@link Embedder}.
 *
 * <pre>{@code
 * EmbeddingModel model = new SynaptEmbeddingModel(MiniLm.embedder());
 * }</pre>
 *
 * <p>Where the embedder has prefixes, a plain string is a query and a segment is a passage, which
 * is how LangChain4j's retriever and ingestor call it. A request says which it is by its input
 * type.
 */
public final class SynaptEmbeddingModel implements EmbeddingModel {
  private final Embedder embedder;

  /** A model that gives that embedder's vectors. */
  public SynaptEmbeddingModel(Embedder embedder) {
    this.embedder = Objects.requireNonNull(embedder);
  }

  @Override
  public Response<Embedding> embed(String query) {
    // Through a request, so that listeners hear of it. An input cannot be blank.
    if (query.isBlank()) {
      Embedder queries = embedder.forQueries();
      return Response.from(
          Embedding.from(queries.embed(query)), new TokenUsage(queries.countTokens(query)));
    }
    EmbeddingResponse response =
        embed(EmbeddingRequest.builder().input(query).inputType(EmbeddingInputType.QUERY).build());
    return Response.from(response.embeddings().get(0), response.tokenUsage());
  }

  @Override
  public EmbeddingResponse doEmbed(EmbeddingRequest request) {
    Embedder chosen =
        request.inputType() == EmbeddingInputType.QUERY ? embedder.forQueries() : embedder;
    List<String> texts = request.inputs().stream().map(EmbeddingInput::text).toList();
    return EmbeddingResponse.builder()
        .embeddings(Arrays.stream(chosen.embedAll(texts)).map(Embedding::from).toList())
        .modelName(modelName())
        .tokenUsage(new TokenUsage(texts.stream().mapToInt(chosen::countTokens).sum()))
        .build();
  }

  @Override
  public Set<EmbeddingParameter<?>> supportedParameters() {
    return Set.of(EmbeddingRequestParameters.INPUT_TYPE);
  }

  @Override
  public int dimension() {
    return embedder.dimension();
  }

  @Override
  public String modelName() {
    return embedder.model().getClass().getSimpleName();
  }
}
