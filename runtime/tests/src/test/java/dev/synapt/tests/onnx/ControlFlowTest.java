package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Cases.noise;
import static dev.synapt.tests.onnx.Sketch.BOOL;
import static dev.synapt.tests.onnx.Sketch.FLOAT;
import static dev.synapt.tests.onnx.Sketch.INT32;
import static dev.synapt.tests.onnx.Sketch.INT64;
import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Tensor;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Loop, Scan and If. */
class ControlFlowTest {
  private static final String BOUNDED = ", ports = @Port(name = \"x\", max = 6)";

  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> graphs() {
    Cases cases = new Cases(folder);
    cases.add("keras", keras(5), "", noise(3, 5, 2), noise(1, 5, 2));
    cases.add("keras-any-length", keras("t"), BOUNDED, noise(2, 6, 2), noise(3, 1, 2));
    cases.add("scan", scan(), BOUNDED, noise(2, 5, 3), noise(1, 2, 3));
    cases.add("nested", nested(3), "", noise(2, 4));
    cases.add("no-rounds", nested(0), "", noise(2, 4));
    cases.add(
        "both-branches", branches(), "", noise(2, 3), Tensor.of(new float[] {-1, -2, 0}, 1, 3));
    cases.add("by-the-batch", byTheBatch(), "", noise(1, 3), noise(2, 3));
    return cases.tests();
  }

  @Test
  void aLoopHasAGradient() {
    Sketch s = keras(4);
    Source source =
        new Source(
            s.write(folder.resolve("m.onnx")),
            ", outputs = \"" + s.outputNames().get(0) + "\", loss = Loss.QUADRATIC");
    new Imports(List.of(source)).checkGradients(source, Ort.noise(8));
  }

  @Test
  void aPortSettlesABranch() {
    Sketch s = new Sketch(16, "n", 4);
    Sketch halved = s.inner();
    halved.op("Slice", X, halved.ints(0), halved.ints(4), halved.ints(1), halved.ints(2));
    Sketch whole = s.inner();
    whole.op("Neg", X);
    String high = s.op("Equal", s.input("rate", INT64), s.integer(16_000));
    String y = s.op("If", high, set("then_branch", halved), set("else_branch", whole));
    Path file = s.write(folder.resolve("m.onnx"));
    Map<String, Tensor> x = Map.of(X, Tensor.of(new float[] {1, 2, 3, 4}, 1, 4));

    assertThatThrownBy(() -> Interpreted.of(new Source(file)))
        .hasMessageContaining("Set it with @Port(name = \"rate\", constant = ...)");
    String port = ", ports = @Port(name = \"rate\", constant = %d)";
    assertThat(Imports.pretrained(file, port.formatted(16_000)).run(x).get(y).floats())
        .containsExactly(1, 3);
    assertThat(Interpreted.of(new Source(file, port.formatted(8000))).run(x).get(y).floats())
        .containsExactly(-1, -2, -3, -4);
  }

  @Test
  void aLoopThatValuesEndIsRefused() {
    Sketch s = new Sketch(16, 1);
    Sketch body = body(s);
    String half = body.op("Mul", body.input("h", FLOAT, 1), 0.5);
    body.outputs(body.op("Greater", half, 1), half);
    s.op("Loop", s.integer(9), s.integers(BOOL, List.of(), 1), X, set("body", body));
    assertThatThrownBy(() -> Interpreted.of(new Source(s.write(folder.resolve("m.onnx")))))
        .hasMessageContaining("(Loop): the number of its rounds does not follow from the shapes");
  }

  /** As tf2onnx writes a recurrent layer: a state counts the steps and ends the loop. */
  private static Sketch keras(Object length) {
    Sketch s = new Sketch(15, "n", length, 2);
    String steps = s.op("Transpose", X, list("perm", 1, 0, 2));
    String sizes = s.op("Shape", steps);
    String count = s.cast(s.op("Gather", sizes, s.integer(0)), INT32);
    String shape = s.op("Concat", s.op("Gather", sizes, s.ints(1)), s.ints(3), set("axis", 0));
    String zero = s.integers(INT32, List.of(), 0);

    Sketch body = body(s);
    String time = body.input("time", INT32);
    String product = body.op("MatMul", body.op("Gather", steps, time), s.weights(2, 3));
    String carried = body.op("MatMul", body.input("h", FLOAT, "n", 3), s.weights(3, 3));
    String h = body.op("Tanh", body.op("Add", product, carried));
    String next = body.op("Add", time, body.integers(INT32, List.of(), 1));
    body.outputs(body.op("Less", next, count), next, h, body.op("Identity", h));

    s.op(
        "Loop",
        s.integer(Long.MAX_VALUE),
        s.op("Less", zero, count),
        zero,
        s.op("ConstantOfShape", shape),
        set("body", body));
    return s.outputs(s.nextOutput(), s.nextOutput());
  }

  private static Sketch scan() {
    Sketch s = new Sketch(16, "n", "t", 3);
    Sketch body = s.inner();
    String kept = body.op("Mul", body.input("sum", FLOAT, "n", 3), 0.5);
    String sum = body.op("Add", kept, body.input("step", FLOAT, "n", 3));
    body.outputs(sum, body.op("Sigmoid", sum));
    String last =
        s.op(
            "Scan",
            s.op("Gather", X, s.integer(0), set("axis", 1)),
            X,
            set("body", body),
            set("num_scan_inputs", 1),
            list("scan_input_axes", 1),
            list("scan_input_directions", 1),
            list("scan_output_axes", 2),
            list("scan_output_directions", 1));
    return s.outputs(last, s.nextOutput());
  }

  /** The inner loop reads the outer one's counter. */
  private static Sketch nested(int rounds) {
    Sketch s = new Sketch(16, "n", 4);
    Sketch outer = body(s);
    String count = outer.cast("round", FLOAT);
    Sketch inner = outer.inner();
    inner.input("inner round", INT64);
    String going = inner.op("Identity", inner.input("inner going", BOOL));
    inner.outputs(going, inner.op("Cos", inner.op("Add", inner.input("g", FLOAT, "n", 4), count)));
    String h =
        outer.op("Loop", outer.integer(2), "", outer.input("h", FLOAT, "n", 4), set("body", inner));
    outer.outputs(outer.op("Identity", "going"), h);
    s.op("Loop", s.integer(rounds), "", X, set("body", outer));
    return s;
  }

  /** The branches' constants and tensors have the same names. */
  private static Sketch branches() {
    Sketch s = new Sketch(16, "n", 3);
    Sketch yes = s.inner();
    yes.op("Mul", X, 2);
    Sketch no = s.inner();
    no.op("Div", X, 0);
    String positive = s.op("Greater", s.op("ReduceMax", X, set("keepdims", 0)), 0);
    s.op("If", positive, set("then_branch", yes), set("else_branch", no));
    return s;
  }

  /** A single sample takes another branch than each of several. */
  private static Sketch byTheBatch() {
    Sketch s = new Sketch(16, "n", 3);
    Sketch yes = s.inner();
    yes.op("Relu", X);
    Sketch no = s.inner();
    no.op("Neg", X);
    String alone = s.op("Equal", s.op("Gather", s.op("Shape", X), s.integer(0)), s.integer(1));
    s.op("If", alone, set("then_branch", yes), set("else_branch", no));
    return s;
  }

  private static Sketch body(Sketch around) {
    Sketch body = around.inner();
    body.input("round", INT64);
    body.input("going", BOOL);
    return body;
  }
}
