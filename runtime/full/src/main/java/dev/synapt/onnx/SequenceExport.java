package dev.synapt.onnx;

import dev.synapt.Model;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Writes the layers that ONNX has no operator for, or none with the channels first.
 *
 * @param in the shape of the layer's first input
 */
record SequenceExport(
    GraphBuilder graph, Model model, Filling filling, LayerSpec layer, List<Integer> in) {
  private static final int INT32 = 6;
  private static final int INT64 = 7;

  String embedding(String ids) {
    String indices = node("Cast", Map.of("to", INT64), node("Max", ids, graph.constant(0)));
    return transpose(main("Gather", Map.of(), saved(0), indices), 0, 2, 1);
  }

  String positions(String x) {
    return main("Add", Map.of(), x, transpose(saved(0), 1, 0));
  }

  String pointwise(String x) {
    return product(layer.name(), x, layer.tensors());
  }

  String layerNorm(String x) {
    if (in.get(0) == 1) {
      // ONNX Runtime refuses to normalise a single value, which is its own mean.
      String centred = main("Sub", Map.of(), x, x);
      return layer.tensors().size() == 1 ? centred : node("Add", centred, saved(1));
    }
    int rank = in.size() + 1;
    int[] there =
        IntStream.range(0, rank).map(i -> i == 0 ? 0 : i == rank - 1 ? 1 : i + 1).toArray();
    int[] back =
        IntStream.range(0, rank).map(i -> i == 0 ? 0 : i == 1 ? rank - 1 : i - 1).toArray();
    List<String> inputs = new ArrayList<>(List.of(transpose(x, there)));
    IntStream.range(0, layer.tensors().size()).mapToObj(this::saved).forEach(inputs::add);
    Map<String, ?> epsilon = Map.of("epsilon", layer.setting("epsilon").get(0).floatValue());
    return transpose(graph.layer(layer.name(), "LayerNormalization", inputs, epsilon), back);
  }

  String attention(String x) {
    int channels = in.get(0);
    int length = in.get(1);
    int heads = integer("heads");
    int half = layer.tensors().size() / 2;
    String projected =
        product(graph.unique(layer.name() + "/in_proj"), x, layer.tensors().subList(0, half));
    String[] parts = new String[3];
    for (int i = 0; i < parts.length; i++) {
      String part =
          node(
              "Slice",
              projected,
              integers(i * channels),
              integers((i + 1) * channels),
              integers(1));
      parts[i] = reshape(part, List.of(heads, channels / heads, length));
    }
    String scores = node("MatMul", transpose(parts[0], 0, 1, 3, 2), parts[1]);
    scores = node("Mul", scores, graph.constant(Math.sqrt((double) heads / channels)));
    if (integer("causal") == 1) {
      String later =
          node("Less", graph.counting(List.of(length, 1)), graph.counting(List.of(length)));
      scores = node("Where", later, graph.constant(Double.NEGATIVE_INFINITY), scores);
    } else {
      String within = filling.within(layer.inputs().get(0), length);
      if (within != null) {
        scores =
            node(
                "Where",
                reshape(within, List.of(1, 1, length)),
                scores,
                graph.constant(Double.NEGATIVE_INFINITY));
      }
    }
    String weights = transpose(node("Softmax", Map.of("axis", 3), scores), 0, 1, 3, 2);
    return product(
        layer.name(),
        reshape(node("MatMul", parts[2], weights), in),
        layer.tensors().subList(half, 2 * half));
  }

  String recurrent(String x) {
    boolean lstm = layer.kind().equals("Lstm");
    boolean last = integer("last") == 1;
    int directions = integer("directions");
    int units = layer.shape().get(0) / directions;
    // ONNX orders the gates i, o, f, c and z, r, h, where PyTorch has i, f, c, o and r, z, h.
    List<Integer> gates = lstm ? List.of(0, 3, 1, 2) : List.of(1, 0, 2);
    int rows = gates.size() * units;
    List<String> inputs =
        new ArrayList<>(
            List.of(
                transpose(x, 2, 0, 1),
                stacked("W", List.of(directions, rows, in.get(0)), gates, 0),
                stacked("R", List.of(directions, rows, units), gates, 1),
                stacked("B", List.of(directions, 2 * rows), gates, 2, 3)));
    String lengths = filling.lengths(layer.inputs().get(0));
    if (lengths != null) {
      inputs.add(node("Cast", Map.of("to", INT32), reshape(lengths, List.of())));
    }
    Map<String, Object> attributes =
        new HashMap<>(
            Map.of(
                "hidden_size", units, "direction", directions == 2 ? "bidirectional" : "forward"));
    if (!lstm) {
      attributes.put("linear_before_reset", 1);
    }
    String y = graph.layer(layer.name(), lstm ? "LSTM" : "GRU", inputs, attributes, last ? 1 : 0);
    return reshape(last ? transpose(y, 1, 0, 2) : transpose(y, 2, 1, 3, 0), layer.shape());
  }

  String multiply(List<String> factors) {
    String product = factors.get(0);
    for (String factor : factors.subList(1, factors.size() - 1)) {
      product = node("Mul", product, factor);
    }
    return main("Mul", Map.of(), product, factors.get(factors.size() - 1));
  }

  String upsample(String x) {
    float[] scales = new float[in.size() + 1];
    for (int i = 0; i < scales.length; i++) {
      scales[i] = i == 0 ? 1 : (float) layer.shape().get(i - 1) / in.get(i - 1);
    }
    // A cell's centre never falls on the border between two, so rounding cannot move it.
    Map<String, ?> nearest =
        Map.of("mode", "nearest", "coordinate_transformation_mode", "half_pixel");
    return main("Resize", nearest, x, "", graph.constant(List.of(scales.length), scales));
  }

  /** A dense layer at each position, as a convolution whose kernel is one cell. */
  private String product(String name, String x, List<TensorSpec> tensors) {
    List<String> inputs = new ArrayList<>(List.of(x));
    List<Integer> cell = Collections.nCopies(in.size() - 1, 1);
    for (TensorSpec tensor : tensors) {
      List<Integer> shape = new ArrayList<>(tensor.shape());
      if (shape.size() == 2) {
        shape.addAll(cell);
      }
      inputs.add(graph.parameter(tensor.name(), shape, model.parameter(tensor.name())));
    }
    return cell.isEmpty()
        ? graph.layer(name, "Gemm", inputs, Map.of("transB", 1))
        : graph.layer(name, "Conv", inputs, Map.of("kernel_shape", cell));
  }

  /** Some of each direction's four tensors in a row, with their gates in another order. */
  private String stacked(String field, List<Integer> shape, List<Integer> gates, int... tensors) {
    float[] all = new float[shape.stream().reduce(1, Math::multiplyExact)];
    int at = 0;
    for (int direction = 0; direction < shape.get(0); direction++) {
      for (int tensor : tensors) {
        float[] values = model.parameter(layer.tensors().get(4 * direction + tensor).name());
        int each = values.length / gates.size();
        for (int gate : gates) {
          System.arraycopy(values, gate * each, all, at, each);
          at += each;
        }
      }
    }
    return graph.parameter(layer.name() + "." + field, shape, all);
  }

  private String saved(int index) {
    TensorSpec tensor = layer.tensors().get(index);
    return graph.parameter(tensor.name(), tensor.shape(), model.parameter(tensor.name()));
  }

  private String transpose(String x, int... order) {
    return node("Transpose", Map.of("perm", IntStream.of(order).boxed().toList()), x);
  }

  private String reshape(String x, List<Integer> shape) {
    return node("Reshape", x, graph.sampleShape(shape));
  }

  private String main(String operator, Map<String, ?> attributes, String... inputs) {
    return graph.layer(layer.name(), operator, List.of(inputs), attributes);
  }

  private String node(String operator, String... inputs) {
    return graph.node(layer.name(), operator, inputs);
  }

  private String node(String operator, Map<String, ?> attributes, String input) {
    return graph.node(layer.name(), operator, attributes, input);
  }

  private String integers(int value) {
    return graph.integers(List.of(value));
  }

  private int integer(String setting) {
    return layer.setting(setting).get(0).intValue();
  }
}
