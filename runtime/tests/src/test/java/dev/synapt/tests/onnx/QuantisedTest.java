package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Cases.noise;
import static dev.synapt.tests.onnx.Sketch.FLOAT;
import static dev.synapt.tests.onnx.Sketch.FLOAT16;
import static dev.synapt.tests.onnx.Sketch.UINT8;
import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Model;
import dev.synapt.Tensor;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.tests.support.Closeness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Files with weights or arithmetic in fewer bits than a float has. */
class QuantisedTest {
  private static final int WIDTH = 300;

  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> graphs() {
    Cases cases = new Cases(folder);
    Sketch s = new Sketch(17, "n", WIDTH);
    String codes = s.op("DynamicQuantizeLinear", X);
    String scale = s.nextOutput();
    String zero = s.nextOutput();
    s.outputs(codes, scale, zero, s.op("MatMulInteger", codes, bytes(s, WIDTH, 5), zero));
    cases.add("integers", s, "", noise(3, WIDTH), Tensor.of(new float[WIDTH], 1, WIDTH));

    s = new Sketch(17, "n", 2, 5, 5);
    zero = s.integers(UINT8, List.of(), 120);
    codes = s.op("QuantizeLinear", X, 0.03125, zero);
    String filters = bytes(s, 3, 2, 3, 3);
    s.outputs(
        s.op("ConvInteger", codes, filters, zero, zero, list("pads", 1, 0, 0, 1)),
        s.op("QLinearConv", codes, 0.03125, zero, filters, 0.0078125, zero, 0.125, zero),
        s.op("QLinearMatMul", codes, 0.03125, zero, bytes(s, 5, 4), 0.0078125, zero, 0.0625, zero),
        s.op("DequantizeLinear", codes, 0.03125, zero));
    cases.add("static", s, "", noise(2, 2, 5, 5));

    s = new Sketch(17, "n", 4);
    String halves = s.integers(FLOAT16, List.of(4), 0x3C01, 0x0001, 0xFBFF, 0x7C00);
    s.outputs(s.op("Mul", X, s.cast(halves, FLOAT)), s.op("Div", X, s.cast(halves, FLOAT)));
    cases.add("half-weights", s, "", noise(2, 4));
    return cases.tests();
  }

  @Test
  void dynamicQuantisationRunsInFloatsAndKeepsItsWeightsSmall() throws IOException {
    Sketch s = new Sketch(17, "n", WIDTH);
    String codes = s.op("DynamicQuantizeLinear", X);
    String scale = s.nextOutput();
    String zero = s.nextOutput();
    String sums =
        s.op(
            "MatMulInteger",
            codes,
            bytes(s, WIDTH, WIDTH),
            zero,
            s.integers(UINT8, List.of(), 128));
    s.op("Mul", s.cast(sums, FLOAT), s.op("Mul", scale, 0.01));
    Source source = new Source(s.write(folder.resolve("m.onnx")));
    assertThat(Interpreted.of(source).imported().notes())
        .singleElement()
        .asString()
        .contains("differ slightly");

    Model model = Imports.pretrained(source.file(), "");
    float[] rows = Ort.noise(3 * WIDTH);
    float[] outputs = model.predict(rows);
    // The file rounds each input to one of 256 steps.
    assertClose("the product", outputs, Ort.predict(source.file(), rows), 0.02);
    assertClose(
        "a sample alone",
        model.predict(Arrays.copyOf(rows, WIDTH)),
        Arrays.copyOf(outputs, WIDTH),
        Closeness.DIRECT);
    assertThat(resources(model)).isBetween((long) WIDTH * WIDTH, 2L * WIDTH * WIDTH);
  }

  @Test
  void halfPrecisionArithmeticIsRefused() {
    Sketch s = new Sketch(17, "n", 4);
    String half = s.cast(X, FLOAT16);
    s.cast(s.op("Mul", half, half), FLOAT);
    assertThatThrownBy(() -> Interpreted.of(new Source(s.write(folder.resolve("m.onnx")))))
        .hasMessageContaining("it computes in FLOAT16, which is supported only in constants");
  }

  @Test
  void halfPrecisionConstantsOverflow() {
    Sketch s = new Sketch(17, "n", 2);
    String half = s.cast(s.floats(List.of(2), 300, 2049), FLOAT16);
    String y =
        s.op(
            "Add",
            X,
            s.cast(s.op("Mul", half, s.cast(s.floats(List.of(2), 300, 1), FLOAT16)), FLOAT));
    Interpreted model = Interpreted.of(new Source(s.write(folder.resolve("m.onnx"))));
    assertThat(model.run(Map.of(X, Tensor.of(new float[2], 1, 2))).get(y).floats())
        .containsExactly(Float.POSITIVE_INFINITY, 2048);
  }

  private static long resources(Model model) throws IOException {
    String classes = model.getClass().getProtectionDomain().getCodeSource().getLocation().getPath();
    try (Stream<Path> files = Files.list(Path.of(classes))) {
      return files
          .filter(file -> !file.toString().matches(".*\\.(java|class)"))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }

  private static String bytes(Sketch s, Integer... shape) {
    return s.integers(
        UINT8, List.of(shape), new Random(1).longs(NetSpec.size(List.of(shape)), 0, 256).toArray());
  }
}
