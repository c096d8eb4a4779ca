package dev.synapt.tests.support;

import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.tests.support.Naive.Block;
import dev.synapt.tests.support.Naive.Cell;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** {@link Naive}'s layers that work on the vector at each position, over a sample's own length. */
record NaiveSequences(Tape tape, Map<String, int[]> leaves, LayerSpec layer, Block in) {
  Cell cells() {
    int[] weight = saved("weight");
    int size = layer.shape().get(0);
    return switch (layer.kind()) {
      case "Embedding" -> (s, c, y, x) -> weight[(int) tape.value(in.at(s, x, 0, 0)) * size + c];
      case "Positions" -> (s, c, y, x) -> tape.add(in.at(s, c, y, x), weight[x * size + c]);
      case "Pointwise" -> eachSample(s -> map(vectors(s), v -> affine("weight", "bias", v)));
      case "LayerNorm" -> eachSample(s -> map(vectors(s), this::normalised));
      case "Attention" -> eachSample(s -> attended(vectors(s)));
      case "Lstm", "Gru" -> eachSample(s -> recurred(vectors(s)));
      default -> throw new IllegalArgumentException(layer.kind());
    };
  }

  private Cell eachSample(IntFunction<int[][]> vectors) {
    int[][][] all =
        IntStream.range(0, in.lengths().length).mapToObj(vectors).toArray(int[][][]::new);
    return (s, c, y, x) -> all[s][y * in.lengths()[s] + x][c];
  }

  private int[][] vectors(int s) {
    int length = in.lengths()[s];
    return IntStream.range(0, in.height() * length)
        .mapToObj(p -> vector(in.channels(), c -> in.at(s, c, p / length, p % length)))
        .toArray(int[][]::new);
  }

  private int[] normalised(int[] v) {
    int mean = tape.scale(sum(v.length, c -> v[c]), 1.0 / v.length);
    int[] centred = vector(v.length, c -> tape.subtract(v[c], mean));
    int variance =
        tape.scale(sum(v.length, c -> tape.multiply(centred[c], centred[c])), 1.0 / v.length);
    int inverse = tape.power(tape.add(variance, tape.leaf(layer.setting("epsilon").get(0))), -0.5);
    return vector(
        v.length,
        c ->
            biased(
                "bias", c, tape.multiply(tape.multiply(centred[c], inverse), saved("weight")[c])));
  }

  private int[][] attended(int[][] x) {
    int[][] qkv = map(x, v -> affine("in_proj_weight", "in_proj_bias", v));
    int channels = in.channels();
    int size = channels / number("heads");
    int[][] mixed = new int[x.length][channels];
    for (int q = 0; q < x.length; q++) {
      int[] query = qkv[q];
      int seen = number("causal") == 1 ? q + 1 : x.length;
      for (int first = 0; first < channels; first += size) {
        int head = first;
        int[] powers =
            vector(
                seen,
                k ->
                    exp(
                        tape.scale(
                            sum(
                                size,
                                d -> tape.multiply(query[head + d], qkv[k][channels + head + d])),
                            1 / Math.sqrt(size))));
        int inverse = tape.power(sum(seen, k -> powers[k]), -1);
        for (int c = head; c < head + size; c++) {
          int value = 2 * channels + c;
          mixed[q][c] =
              tape.multiply(inverse, sum(seen, k -> tape.multiply(powers[k], qkv[k][value])));
        }
      }
    }
    return map(mixed, v -> affine("out_proj.weight", "out_proj.bias", v));
  }

  private int[][] recurred(int[][] x) {
    int units = layer.shape().get(0) / number("directions");
    boolean last = number("last") == 1;
    int[][] out = new int[last ? 1 : x.length][layer.shape().get(0)];
    for (int direction = 0; direction < number("directions"); direction++) {
      String suffix = direction == 0 ? "_l0" : "_l0_reverse";
      int[] state = vector(units, u -> tape.leaf(0));
      int[] cell = state.clone();
      for (int step = 0; step < x.length; step++) {
        int t = direction == 0 ? step : x.length - 1 - step;
        int[] given = affine("weight_ih" + suffix, "bias_ih" + suffix, x[t]);
        int[] own = affine("weight_hh" + suffix, "bias_hh" + suffix, state);
        int[] both = vector(own.length, i -> tape.add(given[i], own[i]));
        for (int u = 0; u < units; u++) {
          int first = sigmoid(both[u]);
          int second = sigmoid(both[units + u]);
          int third = 2 * units + u;
          if (layer.kind().equals("Lstm")) {
            cell[u] =
                tape.add(tape.multiply(second, cell[u]), tape.multiply(first, tanh(both[third])));
            state[u] = tape.multiply(sigmoid(both[3 * units + u]), tanh(cell[u]));
          } else {
            int fresh = tanh(tape.add(given[third], tape.multiply(first, own[third])));
            state[u] =
                tape.add(
                    tape.multiply(tape.subtract(tape.leaf(1), second), fresh),
                    tape.multiply(second, state[u]));
          }
        }
        System.arraycopy(state, 0, out[last ? 0 : t], direction * units, units);
      }
    }
    return out;
  }

  private int[] affine(String weights, String biases, int[] v) {
    int[] weight = saved(weights);
    return vector(
        weight.length / v.length,
        o -> biased(biases, o, sum(v.length, i -> tape.multiply(weight[o * v.length + i], v[i]))));
  }

  private int biased(String biases, int channel, int value) {
    return saved(biases) == null ? value : tape.add(value, saved(biases)[channel]);
  }

  private int exp(int z) {
    return tape.unary(Math.exp(tape.value(z)), z, Math.exp(tape.value(z)));
  }

  private int sigmoid(int z) {
    return tape.power(tape.add(tape.leaf(1), exp(tape.scale(z, -1))), -1);
  }

  private int tanh(int z) {
    return tape.unary(Math.tanh(tape.value(z)), z, Math.pow(Math.cosh(tape.value(z)), -2));
  }

  private int sum(int count, IntUnaryOperator term) {
    return IntStream.range(0, count).map(term).reduce(tape::add).orElseThrow();
  }

  private int[] saved(String field) {
    return leaves.get(layer.name() + "." + field);
  }

  private int number(String setting) {
    return layer.setting(setting).get(0).intValue();
  }

  private static int[] vector(int size, IntUnaryOperator element) {
    return IntStream.range(0, size).map(element).toArray();
  }

  private static int[][] map(int[][] vectors, UnaryOperator<int[]> function) {
    return Arrays.stream(vectors).map(function).toArray(int[][]::new);
  }
}
