package dev.synapt.minilm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.onnx.allminilml6v2q.AllMiniLmL6V2QuantizedEmbeddingModel;
import dev.synapt.Model;
import dev.synapt.annotation.FromOnnx;
import dev.synapt.annotation.Port;
import dev.synapt.text.Embedder;
import org.junit.jupiter.api.Test;

class QuantisedTest {
  @FromOnnx(
      value = "/all-minilm-l6-v2-q.onnx",
      ports =
          @Port(
              name = "input_ids",
              shape = {-1, -1},
              max = 128))
  interface Small extends Model {}

  @Test
  void theQuantisedFileGivesNearlyItsOwnVectors() {
    EmbeddingModel peer = new AllMiniLmL6V2QuantizedEmbeddingModel();
    try (Model model = QuantisedTest_SmallImpl.pretrained()) {
      Embedder embedder = Embedder.of(model, MiniLm.tokenizer());
      float[][] vectors = embedder.embedAll(Texts.ALL);
      for (int i = 0; i < vectors.length; i++) {
        String text = Texts.ALL.get(i);
        assertThat(Texts.cosine(vectors[i], peer.embed(text).content().vector()))
            .as(text)
            .isGreaterThan(0.98);
        assertThat(vectors[i]).as(text).isEqualTo(embedder.embed(text));
      }
    }
  }
}
