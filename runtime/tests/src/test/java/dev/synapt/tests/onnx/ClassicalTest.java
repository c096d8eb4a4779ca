package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Cases.noise;
import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;
import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Tensor;
import dev.synapt.tests.support.Closeness;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** The operators that skl2onnx writes. */
class ClassicalTest {
  private static final String ML = "ai.onnx.ml.";

  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> graphs() {
    Cases cases = new Cases(folder);
    Tensor awkward = Tensor.of(new float[] {0, 0, 0, -3, -1, -2, 0.5f, 0.5f, -4}, 3, 3);
    for (String norm : List.of("MAX", "L1", "L2")) {
      Sketch s = new Sketch(17, "n", 3);
      s.outputs(
          s.op(ML + "Normalizer", X, set("norm", norm)),
          s.op(ML + "Binarizer", X, set("threshold", 0.5f)),
          s.op(ML + "ArrayFeatureExtractor", X, s.ints(2, 0)));
      cases.add(norm, s, "", noise(5, 3), awkward);
    }
    for (String transform : List.of("NONE", "SOFTMAX", "LOGISTIC")) {
      Sketch s = new Sketch(17, "n", 3);
      s.outputs(classify(s, transform, list("classlabels_ints", 7, -2)), s.nextOutput());
      cases.add(transform, s, "", noise(9, 3), noise(1, 3));
    }
    Sketch s = new Sketch(17, "n", 3);
    String filled =
        s.op(
            ML + "Imputer",
            X,
            reals("imputed_value_floats", 3),
            set("replaced_value_float", Float.NaN));
    s.op(
        ML + "LinearRegressor",
        filled,
        reals("coefficients", 6),
        reals("intercepts", 2),
        set("targets", 2));
    cases.add("regressor", s, "", noise(4, 3), Tensor.of(new float[] {1, Float.NaN, 2}, 1, 3));
    return cases.tests();
  }

  @Test
  void labelsThatAreStringsLeaveTheScores() {
    Sketch s = new Sketch(17, "n", 3);
    Object names = set("classlabels_strings", List.of("no", "yes"));
    String label = classify(s, "SOFTMAX", names);
    String scores = s.nextOutput();
    String maps = s.op(ML + "ZipMap", scores, names);
    Path file = s.outputs(label, maps).write(folder.resolve("m.onnx"));
    assertThatThrownBy(() -> Interpreted.of(new Source(file)))
        .hasMessageContainingAll("its labels are strings", "outputs = {\"" + maps + "\"}");

    float[] rows = Ort.noise(12);
    assertClose(
        "the maps",
        Imports.pretrained(file, ", outputs = \"" + maps + "\"").predict(rows),
        Ort.predict(s.outputs(scores).write(folder.resolve("scores.onnx")), rows),
        Closeness.DIRECT);
  }

  private static String classify(Sketch s, String transform, Object labels) {
    return s.op(
        ML + "LinearClassifier",
        s.op(ML + "Scaler", X, reals("offset", 3), set("scale", List.of(2f, 0.5f, 3f))),
        reals("coefficients", 6),
        reals("intercepts", 2),
        labels,
        set("post_transform", transform));
  }

  private static Object reals(String name, int count) {
    float[] values = Ort.noise(count);
    return set(name, IntStream.range(0, count).mapToObj(i -> values[i]).toList());
  }
}
