package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Cases.noise;
import static dev.synapt.tests.onnx.Sketch.FLOAT;
import static dev.synapt.tests.onnx.Sketch.INT64;
import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Model;
import dev.synapt.Tensor;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** What {@code run} takes and gives, and what it refuses. */
class PortsTest {
  private static final String BOUNDED =
      ", ports = @Port(name = \"ids\", shape = {-1, -1}, max = 8)";

  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> graphs() {
    Cases cases = new Cases(folder);
    cases.add("text", text(), BOUNDED, List.of(call(3, 8), call(1, 1), call(70, 3)));
    Map<String, Function<Sketch, String>> mixing = new TreeMap<>();
    mixing.put("softmax", s -> s.op("Softmax", X, set("axis", 0)));
    mixing.put("first", s -> s.op("Sub", X, s.op("Gather", X, s.ints(0))));
    mixing.put("one-row", s -> s.op("Reshape", X, s.ints(1, -1)));
    mixing.put("pairs", s -> s.op("MatMul", X, s.op("Transpose", X)));
    mixing.put("running", s -> s.op("CumSum", X, s.integer(0)));
    mixing.put("counted", s -> s.op("Div", X, s.cast(s.op("Size", X), FLOAT)));
    mixing.put("samples-last", s -> s.op("Transpose", X));
    mixing.forEach(
        (name, nodes) -> {
          Sketch s = new Sketch(17, "n", 3);
          nodes.apply(s);
          cases.add(name, s, "", noise(70, 3), noise(1, 3), noise(4, 3));
        });

    Sketch image = new Sketch(17, "n", 2, "h", "w");
    String conv = image.op("Conv", X, image.weights(3, 2, 3, 3), list("pads", 1, 1, 1, 1));
    String pool = image.op("MaxPool", conv, list("kernel_shape", 2, 2), list("strides", 2, 2));
    String wide = image.op("Resize", pool, "", "", image.op("Shape", conv), set("mode", "linear"));
    image.op(
        "Conv", image.op("Add", conv, wide), image.weights(2, 3, 3, 3), list("pads", 1, 1, 1, 1));
    cases.add(
        "any-size",
        image,
        ", ports = @Port(name = \"x\", max = 12)",
        noise(2, 2, 12, 11),
        noise(3, 2, 5, 4));
    return cases.tests();
  }

  @Test
  void aWrongCallNamesItsPortAndLeavesTheModelUsable() {
    Path file = text().write(folder.resolve("m.onnx"));
    Model model = Imports.pretrained(file, BOUNDED);
    Tensor ids = call(2, 3).get("ids");
    Tensor mask = call(2, 3).get("mask");
    Map<Map<String, Tensor>, String> wrong = new LinkedHashMap<>();
    wrong.put(Map.of("ids", ids), "mask is missing");
    wrong.put(Map.of("ids", ids, "masks", mask), "no input masks");
    wrong.put(Map.of("ids", mask, "mask", mask), "ids must be long[any, up to 8]");
    wrong.put(Map.of("ids", ids, "mask", noise(6)), "mask must be float[any, up to 8]");
    wrong.put(
        Map.of("ids", ids, "mask", noise(2, 4)), "size 4 along axis 1 must equal the 3 of ids");
    wrong.put(call(2, 9), "ids has the size 9 along axis 1, past its bound of 8");
    for (long id : new long[] {20, -21, 1L << 32}) {
      wrong.put(
          Map.of("ids", Tensor.of(new long[] {0, 1, 2, 3, id, 5}, 2, 3), "mask", mask),
          "index " + id + " from ids");
    }
    wrong.forEach(
        (call, message) -> {
          assertThatIllegalArgumentException()
              .isThrownBy(() -> model.run(call))
              .withMessageContaining(message);
          Tensors.assertMatch("afterwards", model.run(call(2, 3)), Ort.run(file, call(2, 3)));
        });
    assertThatThrownBy(() -> model.predict(new float[3])).hasMessageContaining("Call run instead");
  }

  @Test
  void anIndexInAFloatMayBeNegativeAndIsChecked() {
    Sketch s = new Sketch(17, "n", 2);
    s.op("Gather", s.floats(List.of(3, 1), 5, 6, 7), s.cast(X, INT64));
    Model model = Imports.pretrained(s.write(folder.resolve("m.onnx")), "");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.predict(new float[] {0, 3}))
        .withMessageContainingAll("index 3 from x", "-3 to 2");
    assertThat(model.predict(new float[] {-1, 1})).containsExactly(7, 6);
  }

  @Test
  void outputsCutAwayWhatCannotBeCompiled() {
    Sketch s = new Sketch(17, "n", 2);
    String kept = s.op("Relu", X);
    s.op("Det", s.op("Add", kept, s.input("other", FLOAT, "rows", "columns")));
    Model model =
        Imports.pretrained(s.write(folder.resolve("m.onnx")), ", outputs = \"" + kept + "\"");
    assertThat(model.run(Map.of(X, Tensor.of(new float[] {-1, 2}, 1, 2))).get(kept).floats())
        .containsExactly(0, 2);
    assertThat(model.predict(new float[] {-1, 2, 3, -4})).containsExactly(0, 2, 3, 0);
  }

  @Test
  void aSliceAtAPlaceThatTheCallGivesMustHaveItsDeclaredShape() {
    Sketch s = new Sketch(17, 5);
    String start = s.input("start", INT64, 1);
    String y = s.declare(s.op("Slice", X, start, s.op("Add", start, s.ints(2))), 2);
    Model model = Imports.pretrained(s.write(folder.resolve("m.onnx")), "");
    Function<Integer, float[]> from =
        at ->
            model
                .run(
                    Map.of(
                        X,
                        Tensor.of(new float[] {1, 2, 3, 4, 5}, 5),
                        start,
                        Tensor.of(new long[] {at}, 1)))
                .get(y)
                .floats();
    assertThat(from.apply(3)).containsExactly(4, 5);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> from.apply(4))
        .withMessageContaining(start);
    assertThat(from.apply(-4)).containsExactly(2, 3);
  }

  /** The mean of some embeddings under a mask, and each position's largest channel. */
  private static Sketch text() {
    Sketch s = new Sketch(17);
    String rows = s.op("Gather", s.weights(20, 4), s.input("ids", INT64, "batch", "length"));
    String mask = s.op("Unsqueeze", s.input("mask", FLOAT, "batch", "length"), s.ints(2));
    return s.outputs(
        s.op("ReduceMean", s.op("Mul", rows, mask), list("axes", 1), set("keepdims", 0)),
        s.op("ArgMax", rows, set("axis", 2)));
  }

  private static Map<String, Tensor> call(int batch, int length) {
    long[] ids = new Random(1).longs((long) batch * length, -20, 20).toArray();
    return Map.of("ids", Tensor.of(ids, batch, length), "mask", noise(batch, length));
  }
}
