package dev.synapt.tests.support;

import dev.synapt.annotation.Loss;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.hipparchus.special.Erf;

/**
 * Each layer of the DSL straight from its definition, in double precision and PyTorch's order. It
 * shares nothing with the compiler. Dropout is off.
 */
public final class Naive {
  private final Tape tape = new Tape();
  private final Map<String, int[]> leaves = new HashMap<>();
  private final Map<String, Block> outputs = new HashMap<>();
  private final int samples;
  private final boolean batchStatistics;
  private final int loss;
  private final double[] derivatives;

  /** A layer's values, and the width that each sample has of its own. */
  record Block(int channels, int height, int width, int[] values, int[] lengths) {
    int at(int sample, int c, int y, int x) {
      return values[((sample * channels + c) * height + y) * width + x];
    }
  }

  interface Cell {
    int at(int sample, int c, int y, int x);
  }

  /** Runs the net forward and back. {@code tensors} holds the parameters and {@code "input"}. */
  public Naive(
      NetSpec net, Map<String, double[]> tensors, float[] targets, boolean batchStatistics) {
    this.batchStatistics = batchStatistics;
    tensors.forEach(
        (name, values) -> leaves.put(name, Arrays.stream(values).mapToInt(tape::leaf).toArray()));
    samples = targets.length / net.outputSize();
    outputs.put("input", shaped(net.inputShape(), leaves.get("input")));
    for (LayerSpec layer : net.layers()) {
      outputs.put(layer.name(), activate(layer.activation(), linear(layer)));
    }
    Block end = outputs.get(net.output().name());
    int[] a = end.values;
    boolean binary = net.output().activation().equals("SIGMOID");
    loss =
        tape.scale(
            sum(
                a.length,
                i ->
                    i % end.width < end.lengths[i / net.outputSize()]
                        ? cost(net.loss(), binary, a[i], targets[i])
                        : tape.leaf(0)),
            1.0 / samples);
    derivatives = tape.derivatives(loss);
  }

  /** The mean loss. */
  public double loss() {
    return tape.value(loss);
  }

  /** A layer's output. */
  public float[] output(String layer) {
    return floats(outputs.get(layer).values, tape::value);
  }

  /** The loss's derivative with respect to a parameter or {@code "input"}. */
  public float[] gradient(String tensor) {
    return floats(leaves.get(tensor), leaf -> derivatives[leaf]);
  }

  /** See {@link Tape#nearestKink}. */
  public double nearestKink() {
    return tape.nearestKink();
  }

  private int cost(Loss kind, boolean binary, int a, double y) {
    if (kind == Loss.QUADRATIC) {
      return tape.scale(tape.power(tape.subtract(a, tape.leaf(y)), 2), 0.5);
    }
    int present = tape.scale(tape.log(a), -y);
    return binary
        ? tape.add(present, tape.scale(tape.log(tape.subtract(tape.leaf(1), a)), y - 1))
        : present;
  }

  private Block linear(LayerSpec layer) {
    List<Block> inputs = layer.inputs().stream().map(outputs::get).toList();
    Block in = inputs.get(0);
    int size = in.values.length / samples;
    int[] weight = leaves.get(layer.name() + ".weight");
    return switch (layer.kind()) {
      case "Dense" ->
          build(
              layer,
              (s, o, y, x) ->
                  biased(
                      layer,
                      o,
                      sum(
                          size,
                          i -> tape.multiply(weight[o * size + i], in.values[s * size + i]))));
      case "Conv", "ConvTranspose" ->
          build(layer, (s, o, y, x) -> biased(layer, o, convolve(layer, in, s, o, y, x)));
      case "MaxPool", "AvgPool" -> build(layer, (s, c, y, x) -> pool(layer, in, s, c, y, x));
      case "Dropout", "Identity" -> in;
      case "Reshape" ->
          new Block(
              layer.shape().get(0),
              like(layer).height,
              like(layer).width,
              in.values,
              lengths(layer));
      case "Multiply" ->
          build(
              layer,
              (s, c, y, x) ->
                  inputs.stream()
                      .mapToInt(each -> each.at(s, c, y % each.height, x % each.width))
                      .reduce(tape::multiply)
                      .orElseThrow());
      case "Upsample" ->
          build(
              layer,
              (s, c, y, x) ->
                  in.at(s, c, y / setting(layer, "factor", 0), x / setting(layer, "factor", 1)));
      case "Add" ->
          build(layer, (s, c, y, x) -> sum(inputs.size(), i -> inputs.get(i).at(s, c, y, x)));
      case "Concat" -> build(layer, (s, c, y, x) -> joined(inputs, s, c, y, x));
      case "BatchNorm" -> normalise(layer, in);
      default -> build(layer, new NaiveSequences(tape, leaves, layer, in).cells());
    };
  }

  private int convolve(LayerSpec layer, Block in, int s, int o, int y, int x) {
    int[] weight = leaves.get(layer.name() + ".weight");
    int filters = layer.shape().get(0);
    int groups = setting(layer, "groups", 0);
    int reads = in.channels / groups;
    int height = setting(layer, "size", 0);
    int width = setting(layer, "size", 1);
    boolean transposed = layer.kind().equals("ConvTranspose");
    int total = tape.leaf(0);
    for (int i = 0; i < height; i++) {
      for (int j = 0; j < width; j++) {
        int row = transposed ? writer(layer, 0, y, i) : reached(layer, 0, y, i);
        int column = transposed ? writer(layer, 1, x, j) : reached(layer, 1, x, j);
        for (int c = 0; c < reads && inside(in, s, row, column); c++) {
          int kernel = transposed ? c * filters + o : o * reads + c;
          total =
              tape.add(
                  total,
                  tape.multiply(
                      weight[(kernel * height + i) * width + j],
                      in.at(s, o / (filters / groups) * reads + c, row, column)));
        }
      }
    }
    return total;
  }

  private int pool(LayerSpec layer, Block in, int s, int c, int y, int x) {
    int width = setting(layer, "size", 1);
    int[] cells =
        IntStream.range(0, setting(layer, "size", 0) * width)
            .filter(
                tap ->
                    inside(
                        in,
                        s,
                        reached(layer, 0, y, tap / width),
                        reached(layer, 1, x, tap % width)))
            .map(
                tap ->
                    in.at(
                        s, c, reached(layer, 0, y, tap / width), reached(layer, 1, x, tap % width)))
            .toArray();
    if (cells.length == 0) {
      return tape.leaf(0);
    }
    if (layer.kind().equals("AvgPool")) {
      return tape.scale(sum(cells.length, i -> cells[i]), 1.0 / cells.length);
    }
    int best =
        Arrays.stream(cells).reduce((a, b) -> tape.value(b) > tape.value(a) ? b : a).orElseThrow();
    Arrays.stream(cells).forEach(cell -> tape.kink(tape.value(best) - tape.value(cell)));
    return best;
  }

  private Block normalise(LayerSpec layer, Block in) {
    int[] mean = leaves.get(layer.name() + ".running_mean").clone();
    int[] variance = leaves.get(layer.name() + ".running_var").clone();
    int pixels = in.height * in.width;
    int[] counted =
        IntStream.range(0, samples * pixels)
            .filter(i -> i % in.width < in.lengths[i / pixels])
            .toArray();
    int count = counted.length;
    for (int c = 0; batchStatistics && c < in.channels; c++) {
      int channel = c;
      IntUnaryOperator value = i -> in.at(counted[i] / pixels, channel, 0, counted[i] % pixels);
      mean[c] = tape.scale(sum(count, value), 1.0 / count);
      variance[c] =
          tape.scale(
              sum(count, i -> tape.power(tape.subtract(value.applyAsInt(i), mean[channel]), 2)),
              1.0 / count);
    }
    int[] weight = leaves.get(layer.name() + ".weight");
    return build(
        layer,
        (s, c, y, x) ->
            biased(
                layer,
                c,
                tape.multiply(
                    tape.multiply(tape.subtract(in.at(s, c, y, x), mean[c]), weight[c]),
                    tape.power(tape.add(variance[c], tape.leaf(1e-5)), -0.5))));
  }

  private Block activate(String activation, Block z) {
    if (!activation.equals("SOFTMAX")) {
      return build(z, (s, c, y, x) -> activate(activation, z.at(s, c, y, x)));
    }
    Block powers = activate("EXP", z);
    return build(
        z,
        (s, c, y, x) ->
            tape.multiply(
                powers.at(s, c, y, x),
                tape.power(sum(z.channels, k -> powers.at(s, k, y, x)), -1)));
  }

  private int activate(String activation, int value) {
    double z = tape.value(value);
    double sigmoid = 1 / (1 + Math.exp(-z));
    if (List.of("RELU", "LEAKY_RELU", "STEP").contains(activation)) {
      tape.kink(z);
    }
    return switch (activation) {
      case "NONE" -> value;
      case "EXP" -> tape.unary(Math.exp(z), value, Math.exp(z));
      case "SIGMOID" -> tape.unary(sigmoid, value, sigmoid * (1 - sigmoid));
      case "TANH" -> tape.unary(Math.tanh(z), value, Math.pow(Math.cosh(z), -2));
      case "RELU" -> tape.scale(value, z > 0 ? 1 : 0);
      case "LEAKY_RELU" -> tape.scale(value, z > 0 ? 1 : 0.01);
      case "STEP" -> tape.leaf(z > 0 ? 1 : 0);
      case "SILU" -> tape.multiply(value, activate("SIGMOID", value));
      case "GELU" ->
          tape.multiply(
              value,
              tape.unary(
                  (1 + Erf.erf(z / Math.sqrt(2))) / 2,
                  value,
                  Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI)));
      default -> throw new IllegalArgumentException(activation);
    };
  }

  private static int joined(List<Block> parts, int s, int c, int y, int x) {
    Block first = parts.get(0);
    return c < first.channels
        ? first.at(s, c, y, x)
        : joined(parts.subList(1, parts.size()), s, c - first.channels, y, x);
  }

  private static int reached(LayerSpec layer, int axis, int position, int tap) {
    return position * setting(layer, "stride", axis)
        + tap * setting(layer, "dilation", axis)
        - setting(layer, "padding", 2 * axis);
  }

  /** The input that a transposed convolution's tap adds to that output, or -1. */
  private static int writer(LayerSpec layer, int axis, int position, int tap) {
    int distance = position + setting(layer, "padding", 2 * axis) - tap;
    int stride = setting(layer, "stride", axis);
    return distance % stride == 0 ? distance / stride : -1;
  }

  private static boolean inside(Block block, int s, int y, int x) {
    return y >= 0 && y < block.height && x >= 0 && x < block.lengths[s];
  }

  private static int setting(LayerSpec layer, String name, int index) {
    return layer.setting(name).get(index).intValue();
  }

  private int biased(LayerSpec layer, int channel, int value) {
    int[] bias = leaves.get(layer.name() + ".bias");
    return bias == null ? value : tape.add(value, bias[channel]);
  }

  private int sum(int count, IntUnaryOperator term) {
    return IntStream.range(0, count).map(term).reduce(tape::add).orElseThrow();
  }

  private Block build(LayerSpec layer, Cell cell) {
    Block like = like(layer);
    return build(
        new Block(like.channels, like.height, like.width, like.values, lengths(layer)), cell);
  }

  private Block like(LayerSpec layer) {
    return shaped(layer.shape(), new int[0]);
  }

  /** The width of each sample's output, had the net been declared for that sample's length. */
  private int[] lengths(LayerSpec layer) {
    Block like = like(layer);
    Block in = outputs.get(layer.inputs().get(0));
    boolean reshapes =
        like.channels != in.channels || like.height != in.height || like.width != in.width;
    return IntStream.range(0, samples)
        .map(
            s -> {
              if (layer.kind().equals("Embedding")) {
                return (int)
                    IntStream.range(0, in.channels)
                        .filter(i -> tape.value(in.at(s, i, 0, 0)) >= 0)
                        .count();
              }
              int n =
                  layer.inputs().stream()
                      .map(outputs::get)
                      .filter(each -> each.width > 1)
                      .mapToInt(each -> each.lengths[s])
                      .min()
                      .orElse(1);
              return like.width == 1
                  ? 1
                  : Math.max(
                      1,
                      switch (layer.kind()) {
                        case "Conv", "MaxPool", "AvgPool" ->
                            Math.floorDiv(n - overhang(layer), setting(layer, "stride", 1)) + 1;
                        case "ConvTranspose" ->
                            (n - 1) * setting(layer, "stride", 1) + overhang(layer);
                        case "Upsample" -> n * setting(layer, "factor", 1);
                        case "Reshape" -> reshapes ? like.width : n;
                        default -> n;
                      });
            })
        .toArray();
  }

  /** A window's width less the padding at both ends. */
  private static int overhang(LayerSpec layer) {
    return (setting(layer, "size", 1) - 1) * setting(layer, "dilation", 1)
        + 1
        - setting(layer, "padding", 2)
        - setting(layer, "padding", 3);
  }

  private Block build(Block like, Cell cell) {
    int pixels = like.height * like.width;
    int[] values =
        IntStream.range(0, samples * like.channels * pixels)
            .map(
                i ->
                    i % like.width >= like.lengths[i / pixels / like.channels]
                        ? tape.leaf(0)
                        : cell.at(
                            i / pixels / like.channels,
                            i / pixels % like.channels,
                            i % pixels / like.width,
                            i % like.width))
            .toArray();
    return new Block(like.channels, like.height, like.width, values, like.lengths);
  }

  private Block shaped(List<Integer> shape, int[] values) {
    int width = shape.size() == 1 ? 1 : shape.get(shape.size() - 1);
    return new Block(
        shape.get(0),
        shape.size() == 3 ? shape.get(1) : 1,
        width,
        values,
        IntStream.range(0, samples).map(s -> width).toArray());
  }

  private static float[] floats(int[] values, IntToDoubleFunction number) {
    float[] result = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      result[i] = (float) number.applyAsDouble(values[i]);
    }
    return result;
  }
}
