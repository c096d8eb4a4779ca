package dev.synapt.tests.sequences;

import static dev.synapt.tests.sequences.Nets.LENGTH;
import static dev.synapt.tests.sequences.Nets.TOKENS;
import static dev.synapt.tests.sequences.Nets.WRITER;
import static dev.synapt.tests.support.Closeness.DIRECT;
import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.synapt.Backprop;
import dev.synapt.Dataset;
import dev.synapt.Evaluation;
import dev.synapt.Gradient;
import dev.synapt.Model;
import dev.synapt.Tensor;
import dev.synapt.Trainer;
import dev.synapt.data.Sequences;
import dev.synapt.tests.support.Agreement;
import dev.synapt.tests.support.Backends;
import dev.synapt.tests.support.Compiled;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Samples of ids that are filled up with −1, and ids that are no ids. */
class FillingTest {
  private static Compiled classifier(int length) {
    return Nets.compile(
        """
        @Network(input = %d, loss = Loss.LOG)
        public interface Net extends Model {
          @Embedding(tokens = 7, size = 6) Layer tokens();
          @Conv(filters = 8, kernel = 3, padding = 1) Layer phrases();
          @Attention(heads = 2) Layer attention();
          @Lstm(units = 5, bidirectional = true) Layer memory();
          @GlobalAvgPool Layer mean();
          @Dense(units = 2, activation = Activation.SOFTMAX) Layer classes();
        }
        """
            .formatted(length));
  }

  @Test
  void aShortSampleGivesTheOutputAndGradientsThatItGivesAlone() {
    Compiled exact = classifier(4);
    Compiled roomy = classifier(LENGTH);
    float[] ids = {5, 0, 6, 2};
    float[] filled = Sequences.fill(new int[][] {{5, 0, 6, 2}}, LENGTH);
    float[] target = {0, 1};
    for (Backends.Variant backend : Backends.inCi()) {
      try (Model alone = exact.create(1);
          Model net = roomy.create(2)) {
        backend.select().accept(net);
        Nets.weights(alone).forEach(net::setParameter);
        // A whole sample first, so that the short one finds its values in every buffer.
        net.gradient(new float[LENGTH], target);
        net.predict(new float[LENGTH]);

        assertClose("output", net.predict(filled), alone.predict(ids), DIRECT);
        Gradient expected = alone.gradient(ids, target);
        Gradient actual = net.gradient(filled, target);
        for (String name : Nets.weights(alone).keySet()) {
          assertClose(name, actual.of(name), expected.of(name), DIRECT);
        }
        assertThat(actual.input()).containsOnly(0);
      }
    }
  }

  /** These lengths take their queries in blocks, of which the last is short. */
  @ParameterizedTest
  @CsvSource({"true, 70", "false, 135"})
  void longAttentionAgreesWithItsDefinition(boolean causal, int length) {
    Compiled net =
        Nets.compile(
            """
            @Network(input = %d, loss = Loss.QUADRATIC)
            public interface Net extends Model {
              @Embedding(tokens = 7, size = 6) Layer tokens();
              @Attention(heads = 2, causal = %b) Layer attention();
            }
            """
                .formatted(length, causal));
    Agreement.check(net, 1, Backends.inCi());
  }

  @Test
  void theFillingGivesZeros() {
    float[] outputs = WRITER.create(1).predict(Sequences.fill(Nets.counting(LENGTH, 0), LENGTH));
    for (int i = 0; i < outputs.length; i++) {
      assertThat(outputs[i] > 0).isEqualTo(i % LENGTH <= i / (TOKENS * LENGTH));
      assertThat(outputs[i]).isNotNegative();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          7   | the id 7 at position 2, but ids are whole numbers from 0 to 6.
          -2  | the id -2 at position 2, but ids are whole numbers from 0 to 6.
          1.5 | the id 1.5 at position 2, but ids are whole numbers from 0 to 6.
          NaN | the id NaN at position 2, but ids are whole numbers from 0 to 6.
          -1  | -1 at position 2, before more ids. Fill a short sample at its end.
          """)
  void everyCallRefusesABadIdWithItsSampleAndPosition(float id, String fault) {
    Model net = WRITER.create(1);
    float[] inputs = new float[2 * LENGTH];
    inputs[LENGTH + 2] = id;
    float[] targets = new float[2 * TOKENS * LENGTH];
    Arrays.fill(targets, 1f / TOKENS);
    Dataset data = Dataset.of(inputs, targets, 2);
    try (Backprop backprop = Backprop.of(net)) {
      List<ThrowingCallable> calls =
          List.of(
              () -> net.predict(inputs),
              () -> net.run(Map.of("input", Tensor.of(inputs, 2, LENGTH))),
              () -> net.gradient(inputs, targets),
              () -> net.layers().get(0).activations(inputs),
              () -> backprop.forward(inputs),
              () -> backprop.accumulate(inputs, targets),
              () -> Evaluation.of(net, data),
              () -> Trainer.of(net).quiet().fit(data));
      for (ThrowingCallable call : calls) {
        assertThatIllegalArgumentException()
            .isThrownBy(call)
            .withMessageEndingWith("ample 1 (counting from 0) has " + fault);
      }
    }
  }

  @Test
  void aSampleNeedsAnIdAndMustFit() {
    Model net = WRITER.create(1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> net.predict(Sequences.fill(new int[][] {{1}, {}}, LENGTH)))
        .withMessageContainingAll("Sample 1", "no ids at all");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Sequences.fill(new int[][] {{1}, {1, 2, 3}}, 2))
        .withMessage("Sample 1 has 3 ids, but the length is 2. Cut or split it.");
  }
}
