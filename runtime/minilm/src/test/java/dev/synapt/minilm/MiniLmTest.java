package dev.synapt.minilm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.onnx.allminilml6v2.AllMiniLmL6V2EmbeddingModel;
import dev.synapt.text.Embedder;
import dev.synapt.text.LongTexts;
import dev.synapt.text.Tokenizer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MiniLmTest {
  private final Embedder embedder = MiniLm.embedder();

  @Test
  void givesLangChain4jsVectors() {
    EmbeddingModel peer = new AllMiniLmL6V2EmbeddingModel();
    for (String text : Texts.ALL) {
      assertThat(Texts.largestDifference(embedder.embed(text), peer.embed(text).content().vector()))
          .as(text)
          .isLessThan(1e-4);
    }
    String tooLong = Texts.ALL.get(3).repeat(9);
    assertThat(embedder.embed(tooLong))
        .containsExactly(peer.embed(tooLong).content().vector(), within(1e-4f));
  }

  @Test
  void embedAllGivesEachTextTheVectorThatEmbedDoes() {
    assertThat(embedder.embedAll(Texts.ALL))
        .isDeepEqualTo(Texts.ALL.stream().map(embedder::embed).toArray(float[][]::new));
  }

  @Test
  void awkwardTextsGetVectorsOfLengthOne() {
    Embedder splitting = embedder.withMaxTokens(512).withLongTexts(LongTexts.SPLIT);
    for (float[] vector :
        splitting.embedAll(List.of("", " \n", "\0\1", "x".repeat(5_000), "中文".repeat(260)))) {
      assertThat(Texts.cosine(vector, vector)).isCloseTo(1, within(1e-6));
    }
  }

  @Test
  void refusesATokenizerWithMoreIdsThanTheModelHasRows() {
    String json =
        new String(embedder.tokenizer().toJson(), StandardCharsets.UTF_8)
            .replace("\"added_tokens\": [", "\"added_tokens\": [{\"content\": \"<new>\"},");
    Tokenizer larger =
        Tokenizer.read(new ByteArrayInputStream(json.getBytes(StandardCharsets.UTF_8)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Embedder.of(embedder.model(), larger))
        .withMessageContaining("30523 ids, more than the model has rows");
  }

  @Test
  void itsTokenizerGivesHuggingFacesIds() throws IOException {
    Tokenizer ours = embedder.tokenizer();
    Random random = new Random(16);
    int[] ceilings = {0x80, 0x80, 0x250, 0x2000, 0xD800, 0x30000};
    try (HuggingFaceTokenizer theirs =
        HuggingFaceTokenizer.newInstance(
            new ByteArrayInputStream(ours.toJson()),
            Map.of("padding", "false", "truncation", "false"))) {
      for (int round = 0; round < 2_000; round++) {
        StringBuilder text = new StringBuilder();
        random
            .ints(random.nextInt(60), 0, ceilings[round % ceilings.length])
            .filter(c -> Character.getType(c) != Character.SURROGATE)
            .forEach(c -> text.appendCodePoint(c).append(c % 3 == 0 ? " " : ""));
        assertThat(ours.encode(text.toString()).ids())
            .as("round " + round)
            .isEqualTo(theirs.encode(text.toString()).getIds());
      }
    }
  }
}
