package dev.synapt.tests.onnx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import dev.synapt.Tensor;
import java.util.Map;
import java.util.stream.IntStream;

/** Compares the results of runs. */
final class Tensors {
  private Tensors() {}

  /**
   * Names, shapes, integers, infinities and NaNs must be the same. Other floats may differ by 1e-6
   * and a thousandth of their tensor's largest.
   */
  static void assertMatch(String what, Map<String, Tensor> actual, Map<String, Tensor> expected) {
    assertThat(actual.keySet()).as(what).containsExactlyInAnyOrderElementsOf(expected.keySet());
    expected.forEach((name, tensor) -> assertMatch(what + ", " + name, actual.get(name), tensor));
  }

  private static void assertMatch(String what, Tensor actual, Tensor expected) {
    assertThat(actual.shape()).as(what).isEqualTo(expected.shape());
    assertThat(actual.holdsFloats()).as(what).isEqualTo(expected.holdsFloats());
    if (!expected.holdsFloats()) {
      assertThat(actual.longs()).as(what).isEqualTo(expected.longs());
      return;
    }
    float[] given = actual.floats();
    float[] wanted = expected.floats();
    double largest =
        IntStream.range(0, wanted.length)
            .mapToDouble(i -> Math.abs(wanted[i]))
            .filter(Double::isFinite)
            .max()
            .orElse(0);
    for (int i = 0; i < wanted.length; i++) {
      if (Float.compare(given[i], wanted[i]) != 0
          && !(Math.abs(given[i] - wanted[i]) <= 1e-6 + 1e-3 * largest)) {
        fail("%s: element %d is %s, and should be %s", what, i, given[i], wanted[i]);
      }
    }
  }
}
