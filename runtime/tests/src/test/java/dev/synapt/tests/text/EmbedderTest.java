package dev.synapt.tests.text;

import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.text.Embedder;
import dev.synapt.text.LongTexts;
import dev.synapt.text.Pooling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmbedderTest {
  private final TokenizerFile file = TokenizerFile.english();
  private final Formula formula = Formula.bert();
  private final Embedder embedder = Embedder.of(formula.model(), file.read());

  @BeforeEach
  void forgetTheProbe() {
    formula.calls.clear();
  }

  @Test
  void takesTheMeanAndScalesItToLengthOne() {
    double[] mean = Formula.mean(file.ids("[CLS] the cat sat [SEP]"));
    assertVector(embedder.embed("The cat sat"), unit(mean));
    assertVector(embedder.withUnitLength(false).embed("The cat sat"), mean);
    assertThat(embedder.dimension()).isEqualTo(Formula.SIZE);
  }

  @Test
  void takesTheFirstTokenIfAsked() {
    double[] first = new double[Formula.SIZE];
    Arrays.setAll(first, cell -> Formula.state(file.ids("[CLS] dog [SEP]"), 0, cell));
    assertVector(embedder.withPooling(Pooling.FIRST_TOKEN).embed("dog"), unit(first));
  }

  @Test
  void queriesAndPassagesGetTheirPrefixes() {
    Embedder e5 = embedder.withPrefixes("query: ", "passage: ");
    assertThat(e5.embedQuery("cat")).isEqualTo(embedder.embed("query: cat"));
    assertThat(e5.embed("cat")).isEqualTo(embedder.embed("passage: cat"));
    assertThat(e5.forQueries().embedAll(List.of("cat"))[0]).isEqualTo(e5.embedQuery("cat"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> e5.withMaxTokens(4))
        .withMessageContaining("leaves none for the text");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void embedAllKeepsTheOrderAndGroupsByLength(int threads) {
    Random random = new Random(threads);
    List<String> texts =
        IntStream.range(0, 200)
            .mapToObj(i -> "cat ".repeat(random.nextInt(40)) + Integer.toString(i, 36))
            .toList();
    Embedder splitting = embedder.withLongTexts(LongTexts.SPLIT).withThreads(threads);
    List<Integer> progress = new ArrayList<>();
    float[][] vectors = splitting.embedAll(texts, progress::add);

    assertThat(formula.calls).hasSizeLessThan(50);
    assertThat(formula.calls)
        .allSatisfy(call -> assertThat(call).allMatch(row -> row.length == call.get(0).length));
    assertThat(progress).isSorted().endsWith(200);
    assertThat(vectors).isDeepEqualTo(texts.stream().map(splitting::embed).toArray(float[][]::new));
    assertThat(splitting.embedAll(List.of())).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " \t\r\n\u3000", "\0\7\u200b\ufeff", "\u0301"})
  void aTextWithoutTokensGetsTheVectorOfTheSpecialOnes(String text) {
    double[] expected = unit(Formula.mean(file.ids("[CLS] [SEP]")));
    for (LongTexts choice : LongTexts.values()) {
      assertVector(embedder.withLongTexts(choice).embed(text), expected);
      assertVector(embedder.withLongTexts(choice).embedAll(List.of("a", text))[1], expected);
    }
  }

  @Test
  void withoutSpecialTokensAnEmptyTextGetsZeros() {
    Embedder bare = Embedder.of(formula.model(), file.with("post_processor", "null").read());
    assertThat(bare.embed("")).hasSize(Formula.SIZE).containsOnly(0);
    assertThat(bare.embedAll(List.of("", "a"))[0]).hasSize(Formula.SIZE).containsOnly(0);
  }

  @Test
  void cutsAtTheLowerOfTheModelsAndTheTokenizersLimits() {
    assertThat(embedder.embed("中文".repeat(500))).isEqualTo(embedder.embed("中文".repeat(7)));
    assertThat(embedder.embed("x".repeat(90))).isEqualTo(embedder.embed("x".repeat(14)));
    Embedder limited =
        Embedder.of(formula.model(), file.with("truncation", "{\"max_length\": 4}").read());
    assertThat(limited.embed("the cat sat")).isEqualTo(embedder.embed("the cat"));
    assertThat(limited.withMaxTokens(16).countTokens("the cat sat")).isEqualTo(5);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> limited.withMaxTokens(17))
        .withMessageContaining("at most 16");
  }

  @Test
  void splitsBetweenWordsAndWeighsThePiecesByLength() {
    float[] vector =
        embedder
            .withPrefixes("", "passage: ")
            .withMaxTokens(7)
            .withLongTexts(LongTexts.SPLIT)
            .embed("the cat raining on");
    double[] first = Formula.mean(file.ids("[CLS] passage : the cat [SEP]"));
    double[] second = Formula.mean(file.ids("[CLS] passage : rain ##ing on [SEP]"));
    Arrays.setAll(first, cell -> 6 * first[cell] + 7 * second[cell]);
    assertVector(vector, unit(first));
  }

  @ParameterizedTest
  @ValueSource(strings = {"中文文", "xyz", "raining "})
  void splittingLosesNoTokenOfAChineseTextOrOfOneLongWord(String part) {
    String text = part.repeat(30);
    embedder.withLongTexts(LongTexts.SPLIT).embed(text);
    long[] all = embedder.tokenizer().encode(text).ids();
    assertThat(formula.rows()).hasSizeGreaterThan(4);
    assertThat(formula.rows().stream().flatMapToLong(row -> Arrays.stream(row, 1, row.length - 1)))
        .containsExactlyElementsOf(Arrays.stream(all, 1, all.length - 1).boxed().toList());
  }

  @Test
  void aWordOfOverAHundredLettersIsOneUnknownToken() {
    embedder.withLongTexts(LongTexts.REFUSE).embed("x".repeat(100_000));
    assertThat(formula.rows()).containsExactly(file.ids("[CLS] [UNK] [SEP]"));
  }

  @Test
  void refusesALongOrNullTextBeforeItEmbedsAny() {
    Embedder refusing = embedder.withLongTexts(LongTexts.REFUSE);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> refusing.embedAll(List.of("中".repeat(14), "中".repeat(15))))
        .withMessageContaining("index 1 has 17 tokens, and the limit is 16");
    assertThatThrownBy(() -> refusing.embedAll(Arrays.asList("a", "b", null)))
        .hasMessage("The text at index 2 is null.");
    assertThat(formula.calls).isEmpty();
  }

  @Test
  void modelsWithFewerInputsOrFixedShapesGiveTheSameVectors() {
    List<String> texts = List.of("the cat", "the dog", "a mat", "rain fell all day");
    for (Formula other :
        List.of(
            new Formula(List.of(-1, -1), "attention_mask", "input_ids"),
            new Formula(List.of(-1, -1), "input_ids"),
            new Formula(List.of(2, Formula.BOUND), "input_ids", "attention_mask"))) {
      assertThat(Embedder.of(other.model(), file.read()).withThreads(1).embedAll(texts))
          .isDeepEqualTo(embedder.embedAll(texts));
    }
  }

  @Test
  void refusesAModelThatCannotEmbedText() {
    Formula vision = new Formula(List.of(-1, -1), "input_ids", "pixel_values");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Embedder.of(vision.model(), file.read()))
        .withMessageContaining("takes pixel_values");
    Formula unmasked = new Formula(List.of(-1, Formula.BOUND), "input_ids");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Embedder.of(unmasked.model(), file.read()))
        .withMessageContaining("no attention_mask");
  }

  @Test
  void anInterruptStopsEmbedAllAndStaysSet() {
    List<String> texts = List.of("a", "a a", "a a a");
    assertThatThrownBy(
            () -> embedder.withThreads(1).embedAll(texts, n -> Thread.currentThread().interrupt()))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(formula.calls).hasSize(1);
  }

  private static double[] unit(double[] vector) {
    double length = Math.sqrt(Arrays.stream(vector).map(value -> value * value).sum());
    return Arrays.stream(vector).map(value -> value / length).toArray();
  }

  private static void assertVector(float[] actual, double[] expected) {
    float[] rounded = new float[expected.length];
    IntStream.range(0, rounded.length).forEach(i -> rounded[i] = (float) expected[i]);
    assertClose("the vector", actual, rounded, 1e-6);
  }
}
