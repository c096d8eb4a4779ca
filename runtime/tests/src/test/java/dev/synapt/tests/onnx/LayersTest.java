package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;
import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.onnx.Onnx;
import dev.synapt.tests.support.Closeness;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Attributes and exporters' patterns. Each file must become the layers named and agree with ONNX
 * Runtime, and so must the export of those layers. Their gradients must match finite differences.
 */
class LayersTest {
  private static final String N = "batch";

  private final List<Case> cases = new ArrayList<>();

  private record Case(String file, String layers, Sketch sketch) {}

  @TestFactory
  Stream<DynamicTest> files(@TempDir Path folder) throws IOException {
    windows();
    channelsLast();
    activations();
    arithmetic();
    shapes();
    selections();
    ByteBuffer data = ByteBuffer.allocate(16).order(ByteOrder.LITTLE_ENDIAN);
    Files.write(
        folder.resolve("x.data"), data.putInt(0).putFloat(2).putFloat(3).putFloat(5).array());
    add("external", "Scale", new Sketch(18, N, 3), s -> s.op("Mul", X, s.external(3, "x.data", 4)));

    List<Source> sources =
        cases.stream()
            .map(each -> each.sketch().write(folder.resolve(each.file())))
            .map(file -> new Source(file, ", loss = Loss.QUADRATIC"))
            .toList();
    Imports imports = new Imports(sources);
    return IntStream.range(0, cases.size())
        .mapToObj(
            i ->
                dynamicTest(
                    cases.get(i).file(), () -> check(cases.get(i), sources.get(i), imports)));
  }

  private static void check(Case each, Source source, Imports imports) {
    int size = NetSpec.size(each.sketch().sample());
    float[] inputs = Ort.noise(each.sketch().batch() * size);
    float[] expected = Ort.predict(source.file(), inputs);
    imports.checkPredict(source, inputs, expected);
    imports.checkGradients(source, Ort.noise(size));

    Model model = imports.pretrained(source);
    assertThat(Imports.outline(model)).as(each.file()).isEqualTo(each.layers());
    Released.assertSameTensors(each.file(), model);
    for (Layer layer : model.layers()) {
      assertThat(layer.activations(Ort.noise(size)))
          .hasSize(IntStream.of(layer.shape()).reduce(1, (a, b) -> a * b));
    }
    Path export = source.file().resolveSibling("exported-" + each.file());
    Onnx.export(model, export);
    assertClose(
        "the export of " + each.file(), Ort.predict(export, inputs), expected, Closeness.DIRECT);
  }

  private void add(String name, String layers, Sketch sketch, Consumer<Sketch> nodes) {
    nodes.accept(sketch);
    cases.add(new Case(name + ".onnx", layers, sketch));
  }

  private void windows() {
    add(
        "same",
        "Conv ConvTranspose",
        new Sketch(11, N, 2, 7, 6),
        s -> {
          String down =
              s.op(
                  "Conv",
                  X,
                  s.weights(4, 2, 2, 3),
                  set("auto_pad", "SAME_LOWER"),
                  list("strides", 2, 2));
          s.op(
              "ConvTranspose",
              down,
              s.weights(4, 3, 3, 3),
              set("auto_pad", "SAME_UPPER"),
              list("strides", 2, 2));
        });
    add(
        "output-shape",
        "ConvTranspose",
        new Sketch(17, N, 4, 3, 3),
        s -> {
          String up =
              s.op(
                  "ConvTranspose",
                  X,
                  s.weights(4, 3, 3, 3),
                  s.weights(6),
                  set("group", 2),
                  list("strides", 3, 2),
                  list("output_shape", 8, 6));
          s.op("Add", s.op("Mul", up, s.weights(6, 1, 1)), s.weights(6, 1, 1));
        });
    add(
        "ceil",
        "AvgPool MaxPool",
        new Sketch(19, N, 2, 12, 11),
        s -> {
          String average =
              s.op(
                  "AveragePool",
                  X,
                  list("kernel_shape", 3, 3),
                  list("strides", 2, 2),
                  list("pads", 1, 1, 1, 1),
                  set("ceil_mode", 1),
                  set("count_include_pad", 1));
          s.op(
              "MaxPool",
              average,
              list("kernel_shape", 2, 2),
              list("dilations", 2, 1),
              list("strides", 3, 2),
              set("ceil_mode", 1));
        });
    add(
        "pad",
        "AvgPool Conv Pad MaxPool",
        new Sketch(13, N, 2, 5, 5),
        s -> {
          String pads = s.ints(0, 0, 1, 0, 0, 0, 0, 1);
          String average = s.op("AveragePool", s.op("Pad", X, pads), list("kernel_shape", 2, 2));
          String conv = s.op("Conv", s.op("Pad", average, pads), s.weights(3, 2, 2, 2));
          s.op("MaxPool", s.op("Pad", conv, pads), list("kernel_shape", 2, 2));
        });
    add(
        "pad-channels",
        "Reshape Pad Reshape Pad Reshape",
        new Sketch(18, N, 2, 3),
        s -> s.op("Pad", X, s.ints(1, 2, 0, 1), 7, s.ints(1, -1)));
  }

  private void channelsLast() {
    add(
        "keras",
        "Scale Transpose Conv+RELU MaxPool Dense+SOFTMAX",
        new Sketch(15, N, 6, 7, 3),
        s -> {
          String scaled = s.op("Mul", X, s.weights(3));
          String padded = s.op("Pad", scaled, s.ints(0, 1, 1, 0, 0, 1, 0, 0));
          String conv =
              s.op(
                  "Conv",
                  s.op("Transpose", padded, list("perm", 0, 3, 1, 2)),
                  s.weights(4, 3, 3, 3));
          String biased =
              s.op("Add", s.op("Transpose", conv, list("perm", 0, 2, 3, 1)), s.weights(4));
          String first = s.op("Transpose", s.op("Relu", biased), list("perm", 0, 3, 1, 2));
          String pool = s.op("MaxPool", first, list("kernel_shape", 2, 2), list("strides", 2, 2));
          String flat =
              s.op("Reshape", s.op("Transpose", pool, list("perm", 0, 2, 3, 1)), s.ints(-1, 36));
          s.op(
              "Softmax",
              s.op("Add", s.op("MatMul", flat, s.op("Div", s.weights(36, 5), 20)), s.weights(5)));
        });
    add(
        "keras-grey",
        "Reshape Conv Conv Concat AvgPool Reshape",
        new Sketch(13, N, 5, 5, 1),
        s -> {
          String first = s.op("Reshape", X, s.ints(-1, 1, 5, 5));
          String a =
              s.op(
                  "Transpose",
                  s.op("Conv", first, s.weights(2, 1, 2, 2)),
                  list("perm", 0, 2, 3, 1));
          String b =
              s.op(
                  "Transpose",
                  s.op("Conv", first, s.weights(3, 1, 2, 2)),
                  list("perm", 0, 2, 3, 1));
          s.op(
              "ReduceMean",
              s.op("Concat", a, b, set("axis", 3)),
              list("axes", 1, 2),
              set("keepdims", 0));
        });
    add(
        "keras-skip",
        "Transpose Conv Add+SOFTMAX Transpose",
        new Sketch(13, N, 4, 5, 3),
        s -> {
          String conv =
              s.op("Conv", s.op("Transpose", X, list("perm", 0, 3, 1, 2)), s.weights(3, 3, 1, 1));
          s.op("Softmax", s.op("Add", X, s.op("Transpose", conv, list("perm", 0, 2, 3, 1))));
        });
    add(
        "dense-on-rows",
        "Transpose Conv Transpose",
        new Sketch(13, N, 4, 3),
        s -> {
          String rows =
              s.op(
                  "Gemm",
                  s.op("Reshape", X, s.ints(-1, 3)),
                  s.weights(3, 2),
                  s.weights(2),
                  set("alpha", 2f),
                  set("beta", 0.5f));
          s.op("Reshape", rows, s.ints(-1, 4, 2));
        });
  }

  private void activations() {
    add(
        "softmax-11",
        "Identity+SOFTMAX",
        new Sketch(11, N, 2, 3, 4),
        s -> s.op("Softmax", X, set("axis", 2)));
    add(
        "softmax-13",
        "Identity+LOG_SOFTMAX",
        new Sketch(13, N, 2, 3, 4),
        s -> s.op("LogSoftmax", X, set("axis", 2)));
    add(
        "softmax-expanded",
        "Identity+SOFTMAX",
        new Sketch(13, N, 3, 4),
        s -> {
          String exp = s.op("Exp", s.op("Sub", X, s.op("ReduceMax", X, list("axes", 1))));
          s.op("Div", exp, s.op("ReduceSum", exp, s.ints(1)));
        });
    add(
        "log-softmax-expanded",
        "Identity+LOG_SOFTMAX",
        new Sketch(13, N, 4),
        s -> s.op("Sub", X, s.op("Log", s.op("ReduceSum", s.op("Exp", X), s.ints(-1)))));
    add(
        "gelu-of-tanh",
        "Identity+TANH Identity+GELU",
        new Sketch(13, N, 9),
        s -> {
          String y = s.op("Tanh", X);
          String erfc = s.op("Sub", 1, s.op("Erf", s.op("Mul", s.op("Neg", y), 0.70710678)));
          s.op("Mul", s.op("Mul", 0.5, y), erfc);
        });
    add(
        "steps",
        "Identity+STEP Identity+STEP Scale+STEP Concat",
        new Sketch(16, N, 9),
        s -> {
          String sign = s.op("Relu", s.op("Sign", X));
          String where = s.op("Where", s.op("Greater", X, 0), 1, 0);
          String below = s.cast(s.op("Less", X, 0.5), Sketch.FLOAT);
          s.op("Concat", sign, where, below, set("axis", 1));
        });
    add(
        "pieces",
        "Identity+LEAKY_RELU Identity+CLIP",
        new Sketch(16, N, 9),
        s -> s.op("Clip", s.op("Where", s.op("Less", X, 0), s.op("Mul", X, 0.3), X), "", 0.5));
    add(
        "read-twice",
        "Dense Identity+RELU Add",
        new Sketch(13, N, 4),
        s -> {
          String dense = s.op("MatMul", X, s.weights(4, 4));
          s.op("Add", dense, s.op("Relu", dense));
        });
  }

  private void arithmetic() {
    add(
        "slopes",
        "Conv Identity+RELU Identity+CLIP Scale Add Conv+CLIP",
        new Sketch(13, N, 2, 3, 4),
        s -> {
          String bent = s.op("PRelu", s.op("Conv", X, s.weights(3, 2, 1, 1)), s.weights(3, 1, 1));
          s.op("HardSigmoid", s.op("Conv", bent, s.weights(2, 3, 2, 2)));
        });
    add(
        "difference-of-sums",
        "AvgPool Scale Reshape Dense Scale Add",
        new Sketch(13, N, 3, 4),
        s -> {
          String sum = s.op("ReduceSum", X, s.ints(2), set("keepdims", 0));
          String mean = s.op("Div", sum, s.weights(3));
          s.op("Sub", s.op("MatMul", s.op("Flatten", X), s.weights(12, 3)), mean);
        });
    add(
        "constants",
        "Scale Scale",
        new Sketch(13, N, 2, 3, 4),
        s ->
            s.op(
                "Sub",
                s.weights(3, 1),
                s.op("Div", s.op("Sub", X, s.weights(4)), s.weights(1, 2, 1, 1))));
    add(
        "folded-weights",
        "Dense",
        new Sketch(13, N, 3),
        s -> {
          String halves =
              s.op(
                  "Concat",
                  s.weights(2, 3),
                  s.op("Tile", s.weights(1, 3), s.ints(2, 1)),
                  set("axis", 0));
          String mixed =
              s.op("Gemm", s.op("Softmax", s.weights(4, 4)), s.op("Erf", halves), set("transA", 1));
          String picked =
              s.op("Gather", s.op("Pad", mixed, s.ints(1, 0, 0, 0), 2), s.ints(0, -1, 2));
          s.op(
              "MatMul",
              X,
              s.op(
                  "Transpose",
                  s.op("Slice", picked, s.ints(-1), s.ints(-9), s.ints(0), s.ints(-1))));
        });
    add(
        "folded-branch",
        "Scale",
        new Sketch(15, N, 3, 2, 2),
        s -> {
          String conv = s.op("Conv", s.weights(1, 2, 5, 5), s.weights(3, 2, 2, 2));
          String norm =
              s.op(
                  "BatchNormalization",
                  conv,
                  s.weights(3),
                  s.weights(3),
                  s.weights(3),
                  s.weights(3));
          s.op("Add", X, s.op("MaxPool", norm, list("kernel_shape", 3, 3)));
        });
    add("matrix-first", "Conv", new Sketch(13, N, 3, 5), s -> s.op("MatMul", s.weights(2, 3), X));
    add("vector", "Dense", new Sketch(13, N, 3), s -> s.op("MatMul", X, s.weights(3)));
  }

  private void selections() {
    add(
        "crop",
        "ConvTranspose+TANH Slice Slice",
        new Sketch(13, N, 2, 3, 3),
        s -> {
          String up = s.op("ConvTranspose", X, s.weights(2, 16, 3, 3), list("strides", 2, 2));
          s.op("Slice", s.op("Tanh", up), s.ints(0, 0, 0, 1), s.ints(Integer.MAX_VALUE, 99, 6, -1));
        });
    add(
        "steps-back",
        "Slice Slice+SIGMOID",
        new Sketch(13, N, 5, 6),
        s ->
            s.op(
                "Sigmoid",
                s.op("Slice", X, s.ints(-1, 1), s.ints(-99, 99), s.ints(1, -1), s.ints(-2, 3))));
    add(
        "split",
        "Conv+TANH Slice Slice+SIGMOID Concat",
        new Sketch(13, N, 2, 3, 2),
        s -> {
          String wide = s.op("Tanh", s.op("Conv", X, s.weights(35, 2, 1, 1)));
          String first = s.op("Split", wide, s.ints(16, 19), set("axis", 1));
          s.op("Concat", s.op("Sigmoid", s.nextOutput()), first, set("axis", 1));
        });
    add(
        "last-step",
        "Slice Reshape",
        new Sketch(13, N, 4, 3),
        s -> s.op("Gather", X, s.op("Squeeze", s.ints(-1)), set("axis", 2)));
    add(
        "gather",
        "Slice Slice Concat",
        new Sketch(13, N, 7),
        s -> s.op("Gather", X, s.ints(0, 2, 4, 2, -6), set("axis", 1)));
    add(
        "pad-edge",
        "Slice Concat MaxPool",
        new Sketch(13, N, 2, 3, 4),
        s -> {
          String padded = s.op("Pad", X, s.ints(0, 0, 0, 0, 0, 0, 2, 0), set("mode", "edge"));
          s.op("MaxPool", padded, list("kernel_shape", 2, 2));
        });
    for (String mode : List.of("reflect", "wrap")) {
      add(
          "pad-" + mode,
          mode.equals("wrap") ? "Slice Slice Concat" : "Slice Slice Slice Concat",
          new Sketch(19, N, 2, 5),
          s -> s.op("Pad", X, s.ints(0, 0, 2, 0, 0, 3), set("mode", mode)));
    }
    add(
        "pad-cut",
        "Slice Slice Pad",
        new Sketch(13, N, 2, 4, 4),
        s -> s.op("Pad", X, s.ints(0, 0, -1, 2, 0, 0, 1, -2), 3));
  }

  private void shapes() {
    add("only-a-batch", "Identity+TANH", new Sketch(13, 5), s -> s.op("Tanh", X));
    add("identity", "Identity", new Sketch(13, N, 2), s -> s.op("Identity", X));
    add(
        "squeezed-batch",
        "AvgPool Reshape+SOFTMAX",
        new Sketch(13, 1, 4, 2, 2),
        s -> s.op("Softmax", s.op("Squeeze", s.op("GlobalAveragePool", X)), set("axis", 0)));
    add(
        "pixel-shuffle",
        "Reshape Transpose Reshape Transpose Reshape Transpose Reshape",
        new Sketch(13, 2, 8, 3, 2),
        s -> {
          String moved =
              s.op(
                  "Transpose",
                  s.op("Reshape", X, s.ints(2, 2, 2, 2, 3, 2)),
                  list("perm", 0, 1, 4, 2, 5, 3));
          s.op("Reshape", moved, s.ints(0, 2, 6, 4));
        });
    add(
        "concat-sides",
        "Identity+RELU Concat",
        new Sketch(13, N, 2, 3, 2),
        s -> s.op("Concat", X, s.op("Relu", X), set("axis", -2)));
    add(
        "odd-names",
        "Identity+RELU Identity+TANH",
        new Sketch(13, N, 2),
        s -> s.named("input", "Tanh", s.named("*/ \"\\u000a\n$L größe", "Relu", X)));
  }
}
