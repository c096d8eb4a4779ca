package dev.synapt.tests.text;

import static org.assertj.core.api.Assertions.assertThat;

import dev.langchain4j.data.document.Document;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.output.Response;
import dev.langchain4j.rag.content.retriever.EmbeddingStoreContentRetriever;
import dev.langchain4j.rag.query.Query;
import dev.langchain4j.store.embedding.EmbeddingStoreIngestor;
import dev.langchain4j.store.embedding.inmemory.InMemoryEmbeddingStore;
import dev.synapt.langchain4j.SynaptEmbeddingModel;
import dev.synapt.text.Embedder;
import java.util.List;
import org.junit.jupiter.api.Test;

class LangChain4jTest {
  private final TokenizerFile file = TokenizerFile.english();
  private final Formula formula = Formula.bert();
  private final Embedder embedder =
      Embedder.of(formula.model(), file.read()).withPrefixes("query: ", "passage: ");
  private final EmbeddingModel model = new SynaptEmbeddingModel(embedder);

  @Test
  void theIngestorStoresPassagesAndTheRetrieverAsksQueries() {
    InMemoryEmbeddingStore<TextSegment> store = new InMemoryEmbeddingStore<>();
    EmbeddingStoreIngestor.builder()
        .embeddingModel(model)
        .embeddingStore(store)
        .build()
        .ingest(Document.from("cat sat"), Document.from("dog ran"), Document.from("rain fell"));
    EmbeddingStoreContentRetriever retriever =
        EmbeddingStoreContentRetriever.builder()
            .embeddingModel(model)
            .embeddingStore(store)
            .maxResults(1)
            .build();

    assertThat(retriever.retrieve(Query.from("ran dog")))
        .extracting(content -> content.textSegment().text())
        .containsExactly("dog ran");
    assertThat(formula.rows())
        .contains(
            file.ids("[CLS] passage : dog ran [SEP]"), file.ids("[CLS] query : ran dog [SEP]"));
  }

  @Test
  void givesTheEmbeddersVectorsAndCountsTokens() {
    Response<List<Embedding>> all =
        model.embedAll(List.of(TextSegment.from("the cat"), TextSegment.from("dog")));
    assertThat(all.content())
        .extracting(Embedding::vector)
        .containsExactly(embedder.embed("the cat"), embedder.embed("dog"));
    assertThat(all.tokenUsage().inputTokenCount()).isEqualTo(11);
    assertThat(model.embed(TextSegment.from("dog")).content().vector())
        .isEqualTo(embedder.embed("dog"));
    assertThat(model.dimension()).isEqualTo(Formula.SIZE);
  }

  @Test
  void blankQueriesAndEmptyListsAreNoErrors() {
    for (String blank : List.of("", " ", "\0", "\u3000")) {
      assertThat(model.embed(blank).content().vector()).isEqualTo(embedder.embedQuery(""));
    }
    assertThat(model.embedAll(List.of()).content()).isEmpty();
  }
}
