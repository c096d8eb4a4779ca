package dev.synapt.tests.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.synapt.springai.SynaptEmbeddingModel;
import dev.synapt.text.Embedder;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.ai.document.Document;
import org.springframework.ai.document.MetadataMode;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingOptions;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.TokenCountBatchingStrategy;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.SimpleVectorStore;
import org.springframework.ai.vectorstore.VectorStore;

class SpringAiTest {
  private final TokenizerFile file = TokenizerFile.english();
  private final Formula formula = Formula.bert();
  private final Embedder embedder =
      Embedder.of(formula.model(), file.read()).withPrefixes("query: ", "passage: ");
  private final EmbeddingModel model = new SynaptEmbeddingModel(embedder);

  @Test
  void theStoreAddsPassagesAndAsksQueries() {
    VectorStore store = SimpleVectorStore.builder(model).build();
    store.add(List.of(new Document("cat sat"), new Document("dog ran"), new Document("rain fell")));

    assertThat(store.similaritySearch(SearchRequest.builder().query("ran dog").topK(1).build()))
        .extracting(Document::getText)
        .containsExactly("dog ran");
    assertThat(formula.rows())
        .contains(
            file.ids("[CLS] passage : dog ran [SEP]"), file.ids("[CLS] query : ran dog [SEP]"));
  }

  @Test
  void givesTheEmbeddersVectorsAndCountsTokens() {
    List<String> texts = List.of("the cat", "");
    assertThat(model.embed(texts)).containsExactly(embedder.embedAll(texts));
    assertThat(model.embedForResponse(texts).getMetadata().getUsage().getPromptTokens())
        .isEqualTo(10);
    assertThat(model.dimensions()).isEqualTo(Formula.SIZE);
  }

  @Test
  void metadataCountsOnlyIfAskedForAloneAndInBatches() {
    Document document = new Document("cat", Map.of("on", "mat"));
    EmbeddingModel withMetadata = new SynaptEmbeddingModel(embedder, MetadataMode.EMBED);
    assertThat(model.embed(document)).isEqualTo(embedder.embed("cat"));
    assertThat(withMetadata.embed(document)).isEqualTo(embedder.embed("on: mat cat"));
    for (EmbeddingModel each : List.of(model, withMetadata)) {
      EmbeddingOptions options = EmbeddingOptions.builder().build();
      assertThat(each.embed(List.of(document), options, new TokenCountBatchingStrategy()))
          .containsExactly(each.embed(document));
    }
  }

  @Test
  void refusesAnotherNumberOfDimensions() {
    EmbeddingOptions options = EmbeddingOptions.builder().dimensions(8).build();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.call(new EmbeddingRequest(List.of("cat"), options)))
        .withMessageContaining("8 dimensions, but the model has 32");
  }
}
