package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;
import static dev.synapt.tests.support.Closeness.assertClose;

import dev.synapt.tests.support.Closeness;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes on constants must fold to the values and the shape that ONNX Runtime computes. */
class FoldingTest {
  private static final int FLOAT = 1;
  private static final int UINT8 = 2;
  private static final int INT8 = 3;
  private static final int BOOL = 9;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Abs Neg Sign Floor Ceil Round Reciprocal Exp Erf Sin Cos Tan Asin Acos Atan Sinh Cosh",
        "Tanh Asinh Atanh Relu LeakyRelu Elu Celu Selu Gelu Sigmoid HardSigmoid HardSwish Mish",
        "Softplus Softsign Shrink Dropout Softmax LogSoftmax Hardmax LpNormalization Trilu",
        "MeanVarianceNormalization GlobalAveragePool GlobalMaxPool GlobalLpPool ArgMax ArgMin",
        "ReduceSum ReduceMean ReduceMax ReduceMin ReduceL1 ReduceL2 ReduceLogSumExp"
      })
  void oneInputAndNoAttributes(String operators) {
    for (String operator : operators.split(" ", -1)) {
      check(s -> s.op(operator, s.op("Mul", s.weights(2, 3, 2, 4), 0.9)));
    }
  }

  @Test
  void functions() {
    for (String operator : List.of("Acosh", "Log", "Sqrt", "ReduceLogSum", "ReduceProd")) {
      check(s -> s.op(operator, s.op("Add", s.weights(5), 1)));
    }
    for (String operator : List.of("Elu", "Celu", "Selu", "ThresholdedRelu", "HardSigmoid")) {
      check(s -> s.op(operator, s.weights(3, 4), set("alpha", 0.6f)));
    }
    check(s -> s.op("Gelu", s.weights(3, 4), set("approximate", "tanh")));
    check(s -> s.op("Shrink", s.weights(3, 4), set("lambd", 0.7f), set("bias", 0.2f)));
    float[] odd = {1, Float.NaN, Float.POSITIVE_INFINITY, Float.NEGATIVE_INFINITY};
    check(s -> s.op("IsNaN", s.floats(List.of(4), odd)));
    check(s -> s.op("IsInf", s.floats(List.of(4), odd), set("detect_negative", 0)));
  }

  @Test
  void combinations() {
    check(s -> s.op("Mean", s.weights(2, 3), s.weights(2, 3), s.weights(2, 3)));
    check(s -> s.op("PRelu", s.weights(2, 3, 2), s.weights(3, 1)));
    check(s -> s.op("Mod", s.weights(3, 4), s.weights(3, 1), set("fmod", 1)));
    for (String operator : List.of("Mod", "Div", "BitwiseAnd", "BitwiseOr", "BitwiseXor")) {
      check(s -> s.op(operator, s.ints(7, -7, 7, -7, 6), s.ints(3, 3, -3, -3, -3)));
    }
    check(s -> s.op("BitwiseNot", cast(s, s.ints(0, 5, 255), UINT8)));
    check(s -> s.op("Xor", cast(s, s.ints(0, 0, 1, 1), BOOL), cast(s, s.ints(0, 1, 0, 1), BOOL)));
    for (String direction : List.of("LEFT", "RIGHT")) {
      check(
          s -> {
            String values = cast(s, s.ints(1, 200, 77), UINT8);
            String bits = cast(s, s.ints(3, 1, 0), UINT8);
            return s.op("BitShift", values, bits, set("direction", direction));
          });
    }
  }

  @Test
  void convolutions() {
    check(s -> s.op("Conv", s.weights(2, 4, 7), s.weights(6, 2, 3), s.weights(6), set("group", 2)));
    check(
        s ->
            s.op(
                "Conv",
                s.weights(2, 2, 7, 6),
                s.weights(3, 2, 2, 3),
                list("strides", 2, 1),
                list("dilations", 1, 2),
                list("pads", 1, 0, 2, 1)));
    check(
        s ->
            s.op(
                "Conv",
                s.weights(1, 2, 3, 4, 5),
                s.weights(2, 2, 2, 3, 2),
                set("auto_pad", "SAME_LOWER")));
    check(
        s ->
            s.op(
                "ConvTranspose",
                s.weights(2, 4, 3, 4),
                s.weights(4, 3, 3, 2),
                s.weights(6),
                set("group", 2),
                list("strides", 3, 2),
                list("dilations", 1, 2),
                list("pads", 1, 0, 0, 2),
                list("output_padding", 2, 1)));
  }

  @ParameterizedTest
  @CsvSource({
    "AveragePool,count_include_pad,0",
    "AveragePool,count_include_pad,1",
    "MaxPool,storage_order,0",
    "LpPool,p,3"
  })
  void pools(String operator, String attribute, int value) {
    check(
        s ->
            s.op(
                operator,
                s.weights(2, 2, 6, 7),
                list("kernel_shape", 3, 2),
                list("strides", 2, 3),
                list("pads", 1, 1, 1, 0),
                set("ceil_mode", 1),
                set(attribute, value)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void placesOfMaxima(int order) {
    check(
        s -> {
          String data = s.weights(2, 2, 3, 4, 5);
          s.op("MaxPool", data, list("kernel_shape", 2, 2, 3), set("storage_order", order));
          return s.nextOutput();
        });
  }

  @Test
  void normalisations() {
    check(
        s ->
            s.op(
                "BatchNormalization",
                s.weights(2, 3, 4),
                s.weights(3),
                s.weights(3),
                s.weights(3),
                s.weights(3),
                set("epsilon", 0.1f)));
    check(s -> s.op("InstanceNormalization", s.weights(2, 3, 4), s.weights(3), s.weights(3)));
    check(
        s ->
            s.op(
                "GroupNormalization",
                s.weights(2, 6, 4),
                s.weights(6),
                s.weights(6),
                set("num_groups", 2)));
    check(s -> s.op("LayerNormalization", s.weights(2, 3, 4), s.weights(3, 4), set("axis", 1)));
    check(s -> s.op("LpNormalization", s.weights(2, 3, 4), set("axis", 1), set("p", 1)));
    check(s -> s.op("LRN", s.weights(1, 5, 2, 2), set("size", 3), set("alpha", 2f)));
  }

  @Test
  void searchesAndRunningSums() {
    check(s -> s.op("ArgMax", s.ints(1, 4, 4, 0), set("select_last_index", 1), set("keepdims", 0)));
    check(11, s -> s.op("Hardmax", s.weights(2, 3, 2)));
    for (int i = 0; i < 4; i++) {
      int first = i % 2;
      int second = i / 2;
      check(
          s ->
              s.op(
                  "CumSum",
                  s.weights(2, 3, 2),
                  s.op("Squeeze", s.ints(1)),
                  set("exclusive", first),
                  set("reverse", second)));
      check(
          s -> {
            String values =
                s.op("TopK", s.weights(2, 5, 3), s.ints(3), set("axis", 1), set("largest", first));
            String places = s.nextOutput();
            return second == 0 ? values : places;
          });
    }
  }

  @Test
  void products() {
    check(s -> s.op("MatMul", s.weights(2, 1, 3, 4), s.weights(3, 4, 2)));
    check(s -> s.op("MatMul", s.weights(4), s.weights(2, 4, 1)));
    for (String equation : List.of("bij,bjk->kib", "...ij,...jk->...ik", "bij,bja", "bij,cjk->")) {
      check(s -> s.op("Einsum", s.weights(2, 3, 4), s.weights(2, 4, 5), set("equation", equation)));
    }
    check(s -> s.op("Einsum", s.weights(2, 3, 3), set("equation", "...ii->i...")));
  }

  @Test
  void indexing() {
    check(s -> s.op("GatherElements", s.weights(3, 4), pairs(s, 0, -1, 2, 1), set("axis", 1)));
    check(s -> s.op("GatherND", s.weights(3, 4, 2), pairs(s, 0, -1, 2, 1)));
    check(s -> s.op("GatherND", s.weights(2, 3, 4, 2), pairs(s, 0, 3, 2, 1), set("batch_dims", 1)));
    for (String reduction : List.of("none", "add", "mul", "max", "min")) {
      for (String operator : List.of("ScatterElements", "ScatterND")) {
        check(
            s ->
                s.op(
                    operator,
                    operator.equals("ScatterND") ? s.weights(3, 4, 2) : s.weights(3, 4),
                    pairs(s, 0, -1, 2, 1),
                    s.weights(2, 2),
                    set("reduction", reduction)));
      }
    }
    check(s -> s.op("OneHot", pairs(s, 0, -1, 7, 1), s.ints(3), s.weights(2), set("axis", 1)));
    check(s -> s.op("NonZero", s.op("Relu", s.weights(2, 3, 2))));
    check(s -> s.op("Compress", s.weights(2, 3), cast(s, s.ints(1, 0, 1), BOOL), set("axis", 1)));
    check(s -> s.op("Trilu", s.weights(2, 3, 4), s.ints(1), set("upper", 0)));
    check(s -> s.op("EyeLike", s.weights(3, 4), set("k", -1)));
    check(s -> s.op("ReverseSequence", s.weights(4, 3, 2), s.ints(4, 1, 3)));
  }

  @Test
  void rearrangements() {
    for (String mode : List.of("constant", "edge", "reflect", "wrap")) {
      check(s -> s.op("Pad", s.weights(3, 4), s.ints(2, 0, 1, 3), set("mode", mode)));
    }
    check(s -> s.op("Pad", s.weights(3, 4), s.ints(-1, 2, 1, -1), 5));
    for (String mode : List.of("DCR", "CRD")) {
      check(
          s -> s.op("DepthToSpace", s.weights(2, 8, 2, 3), set("blocksize", 2), set("mode", mode)));
    }
    check(s -> s.op("SpaceToDepth", s.weights(2, 3, 4, 6), set("blocksize", 2)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"nearest", "linear", "cubic"})
  void resizing(String mode) {
    for (String coordinates :
        List.of(
            "half_pixel",
            "half_pixel_symmetric",
            "pytorch_half_pixel",
            "align_corners",
            "asymmetric",
            "tf_crop_and_resize")) {
      check(
          s ->
              s.op(
                  "Resize",
                  s.weights(1, 2, 7, 5),
                  s.floats(List.of(8), 0, 0, 0.2f, 0.15f, 1, 1, 0.9f, 1.2f),
                  s.floats(List.of(4), 1, 1, 0.6f, 1.7f),
                  set("mode", mode),
                  set("extrapolation_value", 3f),
                  set("coordinate_transformation_mode", coordinates)));
    }
    check(
        s ->
            s.op(
                "Resize",
                s.weights(1, 2, 9, 7),
                "",
                "",
                s.ints(4, 4),
                list("axes", 2, 3),
                set("mode", mode),
                set("antialias", mode.equals("nearest") ? 0 : 1),
                set("exclude_outside", mode.equals("cubic") ? 1 : 0),
                set("keep_aspect_ratio_policy", "not_larger")));
  }

  @ParameterizedTest
  @CsvSource({"9,Upsample,nearest,1.5", "9,Upsample,linear,2", "10,Resize,nearest,0.6"})
  void resizingInEarlyOpsets(int opset, String operator, String mode, float scale) {
    check(
        opset,
        s ->
            s.op(
                operator,
                s.weights(1, 1, 5, 4),
                s.floats(List.of(4), 1, 1, scale, 2),
                set("mode", mode)));
  }

  @Test
  void quantisedWeights() {
    check(s -> s.op("QuantizeLinear", s.weights(3, 4), 0.003));
    check(
        s -> {
          String scales = s.op("Div", s.weights(3), 100);
          String zeros = cast(s, s.ints(-5, 0, 90), INT8);
          String codes = s.op("QuantizeLinear", s.weights(3, 4), scales, zeros, set("axis", 0));
          return s.op("DequantizeLinear", codes, scales, zeros, set("axis", 0));
        });
    check(
        s -> {
          String codes = cast(s, s.op("Mul", s.weights(2, 5), 100), INT8);
          return s.op("DequantizeLinear", codes, s.weights(2, 3), set("block_size", 2));
        });
  }

  private static String cast(Sketch s, String value, int type) {
    return s.op("Cast", value, set("to", type));
  }

  private static String pairs(Sketch s, Integer... values) {
    return s.op("Reshape", s.ints(values), s.ints(-1, 2));
  }

  private void check(Function<Sketch, String> nodes) {
    check(21, nodes);
  }

  /** The constant's values and sizes become the weights of a dense layer with one input. */
  private void check(int opset, Function<Sketch, String> nodes) {
    Sketch s = new Sketch(opset, "batch", 1);
    String constant = nodes.apply(s);
    String what = s.toString();
    String values = s.op("Reshape", cast(s, constant, FLOAT), s.ints(-1));
    String both = s.op("Concat", values, cast(s, s.op("Shape", constant), FLOAT), set("axis", 0));
    s.op("MatMul", X, s.op("Reshape", both, s.ints(1, -1)));
    Path file = s.write(folder.resolve("folded.onnx"));

    float[] folded =
        Interpreted.of(new Source(file, ""))
            .run(java.util.Map.of(X, dev.synapt.Tensor.of(new float[] {1}, 1, 1)))
            .values()
            .iterator()
            .next()
            .floats();
    assertClose(what, folded, Ort.predict(file, new float[] {1}), Closeness.DIRECT);
  }
}
