package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.BOOL;
import static dev.synapt.tests.onnx.Sketch.INT32;
import static dev.synapt.tests.onnx.Sketch.INT8;
import static dev.synapt.tests.onnx.Sketch.UINT8;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** Small graphs that between them use the operators' attributes. */
final class Definitions {
  private final List<Case> cases = new ArrayList<>();

  /** Some nodes, which give the name of their result. */
  record Case(int opset, Function<Sketch, String> nodes) {}

  private Definitions() {}

  static List<Case> all() {
    Definitions all = new Definitions();
    all.oneInputAndNoAttributes(
        "Abs Neg Sign Floor Ceil Round Reciprocal Exp Erf Sin Cos Tan Asin Acos Atan Sinh Cosh"
            + " Tanh Asinh Atanh Relu LeakyRelu Elu Celu Selu Gelu Sigmoid HardSigmoid HardSwish Mish"
            + " Softplus Softsign Shrink Dropout Softmax LogSoftmax Hardmax LpNormalization Trilu"
            + " MeanVarianceNormalization GlobalAveragePool GlobalMaxPool GlobalLpPool ArgMax ArgMin"
            + " ReduceSum ReduceMean ReduceMax ReduceMin ReduceL1 ReduceL2 ReduceLogSumExp");
    all.functions();
    all.combinations();
    all.convolutions();
    all.pools("AveragePool", "count_include_pad", 0);
    all.pools("AveragePool", "count_include_pad", 1);
    all.pools("MaxPool", "storage_order", 0);
    all.pools("LpPool", "p", 3);
    List.of(0, 1).forEach(all::placesOfMaxima);
    all.normalisations();
    all.searchesAndRunningSums();
    all.products();
    all.indexing();
    all.rearrangements();
    List.of("nearest", "linear", "cubic").forEach(all::resizing);
    all.resizingInEarlyOpsets(9, "Upsample", "nearest", 1.5f);
    all.resizingInEarlyOpsets(9, "Upsample", "linear", 2);
    all.resizingInEarlyOpsets(10, "Resize", "nearest", 0.6f);
    all.quantisedWeights();
    List.of("forward", "reverse", "bidirectional").forEach(all::recurrences);
    all.sampling();
    return all.cases;
  }

  private void oneInputAndNoAttributes(String operators) {
    for (String operator : operators.split(" ", -1)) {
      check(s -> s.op(operator, s.op("Mul", s.weights(2, 3, 2, 4), 0.9)));
    }
  }

  private void functions() {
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

  private void combinations() {
    check(s -> s.op("Mean", s.weights(2, 3), s.weights(2, 3), s.weights(2, 3)));
    check(s -> s.op("PRelu", s.weights(2, 3, 2), s.weights(3, 1)));
    check(s -> s.op("Mod", s.weights(3, 4), s.weights(3, 1), set("fmod", 1)));
    for (String operator : List.of("Mod", "Div", "BitwiseAnd", "BitwiseOr", "BitwiseXor")) {
      check(s -> s.op(operator, s.ints(7, -7, 7, -7, 6), s.ints(3, 3, -3, -3, -3)));
    }
    check(s -> s.op("BitwiseNot", s.cast(s.ints(0, 5, 255), UINT8)));
    check(s -> s.op("Xor", s.cast(s.ints(0, 0, 1, 1), BOOL), s.cast(s.ints(0, 1, 0, 1), BOOL)));
    for (String direction : List.of("LEFT", "RIGHT")) {
      check(
          s -> {
            String values = s.cast(s.ints(1, 200, 77), UINT8);
            String bits = s.cast(s.ints(3, 1, 0), UINT8);
            return s.op("BitShift", values, bits, set("direction", direction));
          });
    }
  }

  private void convolutions() {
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

  private void pools(String operator, String attribute, int value) {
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

  private void placesOfMaxima(int order) {
    check(
        s -> {
          String data = s.weights(2, 2, 3, 4, 5);
          s.op("MaxPool", data, list("kernel_shape", 2, 2, 3), set("storage_order", order));
          return s.nextOutput();
        });
  }

  private void normalisations() {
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

  private void searchesAndRunningSums() {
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

  private void products() {
    check(s -> s.op("MatMul", s.weights(2, 1, 3, 4), s.weights(3, 4, 2)));
    check(s -> s.op("MatMul", s.weights(4), s.weights(2, 4, 1)));
    for (String equation : List.of("bij,bjk->kib", "...ij,...jk->...ik", "bij,bja", "bij,cjk->")) {
      check(s -> s.op("Einsum", s.weights(2, 3, 4), s.weights(2, 4, 5), set("equation", equation)));
    }
    check(s -> s.op("Einsum", s.weights(2, 3, 3), set("equation", "...ii->i...")));
  }

  private void indexing() {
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
    check(s -> s.op("NonZero", s.op("Reshape", s.ints(0, 2, 0, 1, 1, 0), s.ints(3, 2))));
    check(s -> s.op("Compress", s.weights(2, 3), s.cast(s.ints(1, 0, 1), BOOL), set("axis", 1)));
    check(s -> s.op("Trilu", s.weights(2, 3, 4), s.ints(1), set("upper", 0)));
    check(s -> s.op("EyeLike", s.weights(3, 4), set("k", -1)));
    check(s -> s.op("ReverseSequence", s.weights(4, 3, 2), s.ints(4, 1, 3)));
  }

  private void rearrangements() {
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

  private void resizing(String mode) {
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
                  // ONNX Runtime departs from the standard where aligned corners meet a fraction.
                  coordinates.equals("align_corners")
                      ? s.floats(List.of(4), 1, 1, 2, 0.6f)
                      : s.floats(List.of(4), 1, 1, 0.6f, 1.7f),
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

  private void resizingInEarlyOpsets(int opset, String operator, String mode, float scale) {
    check(
        opset,
        s ->
            s.op(
                operator,
                s.weights(1, 1, 5, 4),
                s.floats(List.of(4), 1, 1, scale, 2),
                set("mode", mode)));
  }

  private void quantisedWeights() {
    check(s -> s.op("QuantizeLinear", s.weights(3, 4), 0.003));
    check(
        s -> {
          String scales = s.op("Div", s.weights(3), 100);
          String zeros = s.cast(s.ints(-5, 0, 90), INT8);
          String codes = s.op("QuantizeLinear", s.weights(3, 4), scales, zeros, set("axis", 0));
          return s.op("DequantizeLinear", codes, scales, zeros, set("axis", 0));
        });
    check(
        s -> {
          String codes = s.cast(s.op("Mul", s.weights(2, 5), 100), INT8);
          return s.op("DequantizeLinear", codes, s.weights(2, 3), set("block_size", 2));
        });
  }

  private void recurrences(String direction) {
    int ways = direction.equals("bidirectional") ? 2 : 1;
    Map<String, Integer> gates = new TreeMap<>(Map.of("RNN", 1, "GRU", 3, "LSTM", 4));
    gates.forEach(
        (operator, count) -> {
          for (boolean last : List.of(false, true)) {
            check(
                s -> {
                  List<Object> given =
                      new ArrayList<>(
                          List.of(
                              s.weights(4, 2, 3),
                              s.weights(ways, 2 * count, 3),
                              s.weights(ways, 2 * count, 2),
                              s.weights(ways, 4 * count),
                              last ? s.integers(INT32, List.of(2), 4, 2) : "",
                              s.weights(ways, 2, 2)));
                  if (last && count == 4) {
                    given.addAll(List.of(s.weights(ways, 2, 2), s.weights(ways, 6)));
                  } else if (last && count == 3) {
                    given.add(set("linear_before_reset", 1));
                  }
                  given.addAll(List.of(set("hidden_size", 2), set("direction", direction)));
                  String all = s.op(operator, given.toArray());
                  return last ? s.nextOutput() : all;
                });
          }
        });
  }

  private void sampling() {
    for (String mode : List.of("linear", "nearest", "cubic")) {
      for (String padding : List.of("zeros", "border", "reflection")) {
        check(
            s ->
                s.op(
                    "GridSample",
                    s.weights(1, 2, 4, 5),
                    s.weights(1, 3, 2, 2),
                    set("mode", mode),
                    set("padding_mode", padding)));
      }
    }
    check(s -> s.op("DFT", s.weights(2, 6, 2), "", s.integer(1)));
    check(s -> s.op("STFT", s.weights(1, 12, 1), s.integer(3), s.weights(4)));
    check(s -> s.op("Col2Im", s.weights(1, 8, 6), s.ints(3, 4), s.ints(2, 2)));
  }

  private static String pairs(Sketch s, Integer... values) {
    return s.op("Reshape", s.ints(values), s.ints(-1, 2));
  }

  private void check(Function<Sketch, String> nodes) {
    check(21, nodes);
  }

  private void check(int opset, Function<Sketch, String> nodes) {
    cases.add(new Case(opset, nodes));
  }
}
