package dev.synapt.onnx;

import dev.synapt.Model;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Writes one layer as ONNX nodes.
 *
 * @param in the shape of its first input
 */
record LayerExport(
    GraphBuilder graph, Model model, Filling filling, LayerSpec layer, List<Integer> in) {
  /** Adds the layer with its activation, and returns the name of its output. */
  String write(List<String> sources) {
    String x = sources.get(0);
    filling.follow(layer, x);
    SequenceExport sequence = new SequenceExport(graph, model, filling, layer, in);
    return activate(
        switch (layer.kind()) {
          case "Embedding" -> sequence.embedding(x);
          case "Positions" -> sequence.positions(x);
          case "Pointwise" -> sequence.pointwise(x);
          case "LayerNorm" -> sequence.layerNorm(x);
          case "Attention" -> sequence.attention(x);
          case "Lstm", "Gru" -> sequence.recurrent(x);
          case "Multiply" -> sequence.multiply(sources);
          case "Upsample" -> sequence.upsample(x);
          case "Dense", "Conv", "ConvTranspose", "Reshape" -> operate(List.of(masked(x, 0)));
          case "MaxPool", "AvgPool" -> pool(x);
          default -> operate(sources);
        });
  }

  /** A pool of the cells within each sample. */
  private String pool(String x) {
    String within = filling.within(layer.inputs().get(0), in.get(in.size() - 1));
    if (within == null) {
      return operate(List.of(x));
    }
    if (layer.kind().equals("MaxPool")) {
      String largest = operate(List.of(masked(x, -Float.MAX_VALUE)));
      return node(
          "Where", with("LessOrEqual", largest, -Float.MAX_VALUE), graph.constant(0), largest);
    }
    String share = node("AveragePool", window(), node("Cast", Map.of("to", 1), within));
    return node("Div", operate(List.of(masked(x, 0))), with("Max", share, Float.MIN_NORMAL));
  }

  private String masked(String x, float value) {
    return filling.masked(layer.inputs().get(0), in, x, value);
  }

  private String operate(List<String> sources) {
    List<String> inputs = new ArrayList<>(sources);
    String name = layer.name();
    for (TensorSpec tensor : layer.tensors()) {
      inputs.add(graph.parameter(tensor.name(), tensor.shape(), model.parameter(tensor.name())));
    }
    Map<String, Object> attributes = new HashMap<>();
    String operator = layer.kind();
    if (operator.endsWith("Pool")) {
      inputs.set(0, cropped(inputs.get(0)));
    }
    switch (layer.kind()) {
      case "Dense" -> {
        if (in.size() > 1) {
          inputs.set(0, graph.node(name, "Flatten", inputs.get(0)));
        }
        operator = "Gemm";
        attributes.put("transB", 1);
      }
      case "Conv", "ConvTranspose", "MaxPool" -> attributes.putAll(window());
      case "AvgPool" -> {
        operator = "AveragePool";
        attributes.putAll(window());
        attributes.put("count_include_pad", integer("countPadding"));
        if (integer("countPadding") == 1 && roundsUp()) {
          inputs.set(0, withZerosJoined(inputs.get(0), attributes));
        }
      }
      case "BatchNorm" -> {
        operator = "BatchNormalization";
        attributes.put("epsilon", (float) real("epsilon"));
        attributes.put("momentum", (float) (1 - real("momentum")));
      }
      case "Dropout" -> inputs.add(graph.constant(Math.min(real("drop"), Math.nextDown(1f))));
      case "Add" -> operator = inputs.size() == 2 ? "Add" : "Sum";
      case "Concat" -> attributes.put("axis", integer("axis") + 1);
      case "Reshape" -> inputs.add(graph.sampleShape(layer.shape()));
      case "Transpose" -> attributes.putAll(permutation(integers("order")));
      case "Slice" -> slice().forEach(value -> inputs.add(graph.integers(List.of(value))));
      case "Pad" -> inputs.addAll(List.of(graph.integers(pads()), graph.constant(real("value"))));
      case "Scale" -> {
        String scaled = graph.layer(name, "Mul", inputs.subList(0, 2), attributes);
        return graph.node(name, "Add", scaled, inputs.get(2));
      }
      case "Identity" -> {}
      default -> throw new IllegalStateException("There is no ONNX form of " + layer.kind() + ".");
    }
    return graph.layer(name, operator, inputs, attributes);
  }

  private Map<String, Object> window() {
    int sides = in.size() - 1;
    List<Integer> size = integers("size").subList(2 - sides, 2);
    List<Integer> stride = integers("stride").subList(2 - sides, 2);
    List<Integer> dilation = integers("dilation").subList(2 - sides, 2);
    List<Integer> padding = integers("padding").subList(4 - 2 * sides, 4);
    boolean pool = layer.kind().endsWith("Pool");
    Integer[] pads = new Integer[2 * sides];
    List<Integer> outputPadding = new ArrayList<>();

    for (int i = 0; i < sides; i++) {
      int span = (size.get(i) - 1) * dilation.get(i) + 1;
      int before = padding.get(2 * i);
      int after = padding.get(2 * i + 1);
      int input = in.get(i + 1);
      int output = layer.shape().get(i + 1);
      outputPadding.add(output + before + after - (input - 1) * stride.get(i) - span);
      int reach = reach(i);
      pads[i] = before;
      // Runtimes refuse a pool with as much padding as its size, even if no window goes that far.
      boolean trimmed = pool && (after >= size.get(i) || dropsWindow(i));
      pads[sides + i] = trimmed ? Math.min(after, Math.max(0, reach)) : after;
    }
    Map<String, Object> attributes =
        new HashMap<>(
            Map.of(
                "kernel_shape",
                size,
                "strides",
                stride,
                "dilations",
                dilation,
                "pads",
                List.of(pads)));
    attributes.put(pool ? "ceil_mode" : "group", pool ? (roundsUp() ? 1 : 0) : integer("groups"));
    if (layer.kind().equals("ConvTranspose")) {
      attributes.put("output_padding", outputPadding);
    }
    return attributes;
  }

  /** How far past the input the last window goes along a side. */
  private int reach(int side) {
    int at = side + 3 - in.size();
    int span = (integers("size").get(at) - 1) * integers("dilation").get(at) + 1;
    int start = (layer.shape().get(side + 1) - 1) * integers("stride").get(at);
    return start + span - integers("padding").get(2 * at) - in.get(side + 1);
  }

  /** The padding after a side that no window goes into. It is negative if one goes further. */
  private int slack(int side) {
    return integers("padding").get(2 * (side + 3 - in.size()) + 1) - reach(side);
  }

  private boolean roundsUp() {
    return IntStream.range(0, in.size() - 1).anyMatch(side -> slack(side) < 0);
  }

  /**
   * Whether rounding up would count a window that starts past the input. Runtimes leave it out, but
   * before opset 22 their shape inference does not, so such a side must end with its last window.
   */
  private boolean dropsWindow(int side) {
    return roundsUp() && slack(side) > 0;
  }

  /** Moves a pool's padding into a Pad. ONNX Runtime 1.22 would count the cells past it as well. */
  private String withZerosJoined(String x, Map<String, Object> attributes) {
    int sides = in.size() - 1;
    List<Integer> pads = new ArrayList<>();
    ((List<?>) Objects.requireNonNull(attributes.remove("pads")))
        .forEach(cells -> pads.add((Integer) cells));
    pads.addAll(sides, List.of(0, 0));
    pads.addAll(0, List.of(0, 0));
    attributes.put("count_include_pad", 0);
    return node("Pad", x, graph.integers(pads));
  }

  private String cropped(String whole) {
    String x = whole;
    for (int side = 0; side < in.size() - 1; side++) {
      if (dropsWindow(side) && reach(side) < 0) {
        String end = graph.integers(List.of(reach(side)));
        x = node("Slice", x, graph.integers(List.of(0)), end, graph.integers(List.of(side + 2)));
      }
    }
    return x;
  }

  /** The start, the end, the axis and the step. An end of −1 would count from the back. */
  private List<Integer> slice() {
    int axis = integer("axis");
    int end = integer("start") + layer.shape().get(axis) * integer("step");
    return List.of(integer("start"), end < 0 ? Integer.MIN_VALUE : end, axis + 1, integer("step"));
  }

  private List<Integer> pads() {
    int rank = in.size() + 1;
    int[] pads = new int[2 * rank];
    for (int axis = 2; axis < rank; axis++) {
      pads[axis] = integer(axis == rank - 1 ? "left" : "top");
      pads[rank + axis] = layer.shape().get(axis - 1) - in.get(axis - 1) - pads[axis];
    }
    return IntStream.of(pads).boxed().toList();
  }

  private String activate(String z) {
    return switch (layer.activation()) {
      case "NONE" -> z;
      case "SIGMOID" -> node("Sigmoid", z);
      case "TANH" -> node("Tanh", z);
      case "RELU" -> node("Relu", z);
      case "LEAKY_RELU" -> node("LeakyRelu", Map.of("alpha", (float) real("slope")), z);
      case "STEP" -> node("Cast", Map.of("to", 1), with("Greater", z, 0));
      case "SILU" -> node("Mul", z, node("Sigmoid", z));
      case "GELU" -> gelu(z, node("Erf", with("Div", z, Math.sqrt(2))));
      case "GELU_TANH" -> {
        String cubic = node("Add", z, with("Mul", with("Pow", z, 3), 0.044715));
        yield gelu(z, node("Tanh", with("Mul", cubic, Math.sqrt(2 / Math.PI))));
      }
      case "CLIP" -> {
        List<Double> bounds = layer.setting("bounds");
        yield node("Clip", z, graph.constant(bounds.get(0)), graph.constant(bounds.get(1)));
      }
      case "SOFTMAX" -> softmax("Softmax", z);
      case "LOG_SOFTMAX" -> softmax("LogSoftmax", z);
      default ->
          throw new IllegalStateException("There is no ONNX form of " + layer.activation() + ".");
    };
  }

  private String gelu(String z, String gate) {
    return with("Mul", node("Mul", z, with("Add", gate, 1)), 0.5);
  }

  /** ONNX sums along one axis, so several are moved to the end and merged. */
  private String softmax(String operator, String z) {
    List<Integer> shape = layer.shape();
    int rank = shape.size();
    List<Integer> across =
        integers("across").stream().map(axis -> Math.min(axis, rank - 1)).sorted().toList();
    if (across.size() == 1) {
      return node(operator, Map.of("axis", across.get(0) + 1), z);
    }
    List<Integer> order = new ArrayList<>(IntStream.range(0, rank).boxed().toList());
    order.removeAll(across);
    order.addAll(across);
    int summed = NetSpec.size(across.stream().map(shape::get).toList());
    String moved = node("Transpose", permutation(order), z);
    String rows = node("Reshape", moved, graph.sampleShape(List.of(-1, summed)));
    String result = node(operator, Map.of("axis", 2), rows);
    String spread =
        node("Reshape", result, graph.sampleShape(order.stream().map(shape::get).toList()));
    return node(
        "Transpose",
        permutation(IntStream.range(0, rank).mapToObj(order::indexOf).toList()),
        spread);
  }

  private static Map<String, ?> permutation(List<Integer> order) {
    IntStream moved = order.stream().mapToInt(axis -> axis + 1);
    return Map.of("perm", IntStream.concat(IntStream.of(0), moved).boxed().toList());
  }

  private String with(String operator, String value, double constant) {
    return node(operator, value, graph.constant(constant));
  }

  private String node(String operator, String... inputs) {
    return graph.node(layer.name(), operator, inputs);
  }

  private String node(String operator, Map<String, ?> attributes, String input) {
    return graph.node(layer.name(), operator, attributes, input);
  }

  private double real(String setting) {
    return layer.setting(setting).get(0);
  }

  private int integer(String setting) {
    return integers(setting).get(0);
  }

  private List<Integer> integers(String setting) {
    return layer.setting(setting).stream().map(Double::intValue).toList();
  }
}
