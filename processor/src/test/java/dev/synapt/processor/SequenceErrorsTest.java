package dev.synapt.processor;

import static dev.synapt.processor.Sources.errors;
import static dev.synapt.processor.Sources.net;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The text and line of each error in the layers for sequences. */
class SequenceErrorsTest {
  /** Each row: the input, the layer {@code a}, its error, and the layer once it is repaired. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {10,4} | @Attention(heads=4) | [BadHeads] a: heads = 4 must divide its 10 channels (from input). Use heads = 1, 2, 5 or 10. | @Attention(heads=5)
          {10,4} | @Attention(heads=0) | [NotPositive] a: heads = 0, but it must be at least 1. Use heads = 1 or more. |
          {8} | @Lstm(units=2) | [NotASequence] a: @Lstm needs a sequence of channels × length, but gets a flat list of 8 (from input). Put an @Embedding before it if these are ids, or declare input = {1, 8}. |
          {2,3,4} | @Positions | [NotASequence] a: @Positions needs a sequence of channels × length, but gets an image of 2×3×4 (from input). Put @Reshape({2, 12}) before it. | @Reshape({2,12}) Layer flat(); @Positions
          {2,4} | @Embedding(tokens=5, size=3) | [NotIds] a: @Embedding reads the network's input as a flat list of ids, but gets 2×4 (from input). Declare input = 8. |
          {4} | @Embedding(tokens=20000000, size=1) | [TooManyTokens] a: tokens = 20,000,000, but floats hold ids exactly only up to 16,777,216. Use fewer tokens. |
          {4,4} | @LayerNorm(epsilon=1e-60) | [BadEpsilon] a: epsilon = 1.0E-60, but it must be a small positive number, such as 1e-5. |
          {4,4} | @Upsample(factor=0) | [NotPositive] a: factor = 0, but it must be at least 1. Use factor = 1 or more. | @Upsample(factor=1)
          """)
  void oneLayer(String input, String layer, String error, String repaired) {
    assertThat(errors(net("input = " + input, layer + " Layer a();")))
        .containsExactly("2 " + error);
    if (repaired != null) {
      assertThat(errors(net("input = " + input, repaired + " Layer a();"))).isEmpty();
    }
  }

  /** Each row: the input, the layers {@code a} and {@code b}, and the error of {@code b}. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {4} | @Dense(units=4) | @Embedding(tokens=5, size=3) | [NotIds] b: @Embedding reads the network's input as a flat list of ids, but gets 4 (from a). Make it the first layer, or add @From("input").
          {4,6} | @Dense(units=3) | @Multiply({"input","a"}) | [ShapeMismatch] b: @Multiply needs one factor for each channel, but input is 4×6 and a is 3. Pass a through @Dense(units = 4).
          {4,6} | @Gru(units=3, last=true) | @Attention(heads=1) | [NotASequence] b: @Attention needs a sequence of channels × length, but gets a flat list of 3 (from a). Put @Reshape({1, 3}) before it.
          """)
  void twoLayers(String input, String a, String b, String error) {
    assertThat(errors(net("input = " + input, a + " Layer a();", b + " Layer b();")))
        .containsExactly("3 " + error);
  }

  @ParameterizedTest
  @CsvSource({"@Dense(units=2)", "@BatchNorm"})
  void onlyEmbeddingsReadIds(String layer) {
    assertThat(
            errors(
                net(
                    "input = 2",
                    "@Embedding(tokens=5, size=3) Layer a();",
                    "@Dense(units=2) Layer b();",
                    "@From(\"input\") " + layer + " Layer c();",
                    "@Add({\"b\", \"c\"}) Layer d();")))
        .containsExactly(
            "4 [ReadsIds] c: it reads the network's input, which holds the ids for a. Read that"
                + " layer instead.");
  }
}
