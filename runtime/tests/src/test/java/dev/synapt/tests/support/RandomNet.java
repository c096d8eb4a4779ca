package dev.synapt.tests.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Draws a small valid interface: odd widths, oblong inputs, and sizes around the edges of tiles.
 */
public final class RandomNet {
  /** The name of the interface. */
  public static final String NAME = "drawn.Net";

  private static final int[] WIDTHS = {1, 2, 3, 5, 7, 8, 9, 15, 16, 17, 24, 31, 32, 33, 48, 65};
  private static final int MOST_WORK = 120_000;

  private final SplittableRandom random;
  private final boolean graph;
  private final List<String> lines = new ArrayList<>();
  private final List<int[]> shapes = new ArrayList<>();
  private final StringBuilder blocks = new StringBuilder();
  private final String source;
  private int[] shape;

  /** A chain of the paper's layers, or with {@code graph} any of the DSL's layers and joins. */
  public RandomNet(long seed, boolean graph) {
    this(seed, graph, false);
  }

  /** Mostly the layers for sequences and blocks of them, on ids or numbers, among any others. */
  public static RandomNet ofSequences(long seed) {
    return new RandomNet(seed, true, true);
  }

  private RandomNet(long seed, boolean graph, boolean sequences) {
    this.graph = graph;
    random = new SplittableRandom(seed);
    shape =
        switch (random.nextInt(6)) {
          case 0 -> new int[] {width()};
          case 1 -> new int[] {width(), between(4, 40)};
          default -> new int[] {WIDTHS[random.nextInt(13)], between(3, 10), between(3, 13)};
        };
    boolean ids = sequences && random.nextBoolean();
    if (sequences && (ids || random.nextInt(4) > 0)) {
      int length = random.nextInt(5) == 0 ? between(30, 70) : between(1, 18);
      shape = ids ? new int[] {length} : new int[] {narrow(), length};
    }
    String input = list(shape);
    if (ids) {
      int size = narrow();
      add("@Embedding(tokens = " + width() + ", size = " + size + ")", new int[] {size, shape[0]});
    }
    for (int i = between(1, 4); i > 0; i--) {
      if (sequences && random.nextInt(4) > 0) {
        sequenceLayer();
      } else {
        layer();
      }
    }
    boolean log = random.nextBoolean();
    if (log || random.nextBoolean()) {
      String last = log ? (random.nextBoolean() ? "SOFTMAX" : "SIGMOID") : activation();
      if (sequences && random.nextBoolean()) {
        pointwise(WIDTHS[between(1, 9)], last);
      } else {
        dense(WIDTHS[between(1, 9)], last);
      }
    }
    source =
        "package drawn;\nimport dev.synapt.*;\nimport dev.synapt.annotation.*;\n"
            + "@Network(input = "
            + input
            + ", loss = Loss."
            + (log ? "LOG" : "QUADRATIC")
            + ")\npublic interface Net extends Model {\n"
            + String.join("", lines)
            + blocks
            + "}\n";
  }

  /** The interface's source. */
  public String source() {
    return source;
  }

  /** Each layer's shape, by the formulas in the annotations' Javadoc. */
  public List<int[]> shapes() {
    return shapes;
  }

  private void layer() {
    boolean flat = shape.length == 1;
    switch (random.nextInt(graph ? 16 : 9)) {
      case 0 -> add("@Dropout(drop = 0.3)", shape);
      case 1 -> add("@Activate(Activation." + activation() + ")", shape);
      case 2, 3 -> {
        if (flat) {
          dense(width(), activation());
        } else {
          pool();
        }
      }
      case 9, 10 -> add("@BatchNorm(activation = Activation." + activation() + ")", shape);
      case 11 -> residual();
      case 12 -> branch();
      case 13 -> reshape();
      case 14, 15 -> {
        if (flat) {
          reshape();
        } else if (random.nextInt(4) == 0) {
          add(
              "@GlobalAvgPool",
              shape.length == 2 ? new int[] {shape[0], 1} : new int[] {shape[0], 1, 1});
        } else {
          transposed();
        }
      }
      default -> {
        if (flat) {
          dense(width(), activation());
        } else {
          conv();
        }
      }
    }
  }

  private void sequenceLayer() {
    boolean small = shape.length == 2 && (long) size(shape) * (shape[0] + shape[1]) < MOST_WORK;
    switch (random.nextInt(small ? 12 : 5)) {
      case 0 -> pointwise(affordable(size(shape)), activation());
      case 1 -> add(layerNorm(), shape);
      case 2 -> gate();
      case 3 -> upsample();
      case 4 -> block(small);
      case 5 -> add("@Positions", shape);
      case 6, 7, 8 -> add(attention(), shape);
      default -> recurrent();
    }
  }

  private void pointwise(int units, String activation) {
    int[] out = shape.clone();
    out[0] = units;
    add(
        "@Pointwise(units = "
            + units
            + ", bias = "
            + random.nextBoolean()
            + ", activation = Activation."
            + activation
            + ")",
        out);
  }

  /** Across one or two channels the result hardly depends on the input, so ε must be large. */
  private String layerNorm() {
    return "@LayerNorm(bias = "
        + random.nextBoolean()
        + (shape[0] < 4 || random.nextBoolean() ? ", epsilon = 0.1)" : ")");
  }

  private String attention() {
    int[] divisors =
        IntStream.rangeClosed(1, Math.min(8, shape[0])).filter(d -> shape[0] % d == 0).toArray();
    return "@Attention(heads = "
        + divisors[random.nextInt(divisors.length)]
        + ", causal = "
        + random.nextBoolean()
        + ", bias = "
        + random.nextBoolean()
        + ")";
  }

  private void recurrent() {
    int units = WIDTHS[random.nextInt(shape[1] > 20 ? 7 : 11)];
    boolean both = random.nextBoolean();
    boolean last = random.nextInt(3) == 0;
    int channels = both ? 2 * units : units;
    add(
        (random.nextBoolean() ? "@Lstm" : "@Gru")
            + "(units = "
            + units
            + ", bidirectional = "
            + both
            + ", last = "
            + last
            + ")",
        last ? new int[] {channels} : new int[] {channels, shape[1]});
  }

  /** A product with a layer of the same shape, a flat one, or one with sides of 1. */
  private void gate() {
    String gated = last();
    int[] out = shape;
    switch (random.nextInt(shape.length == 1 ? 2 : 3)) {
      case 0 -> pointwise(out[0], "SIGMOID");
      case 1 -> dense(out[0], "SIGMOID");
      default ->
          add("@GlobalAvgPool", out.length == 2 ? new int[] {out[0], 1} : new int[] {out[0], 1, 1});
    }
    add("@Multiply({\"" + last() + "\", \"" + gated + "\"})", out);
  }

  private void upsample() {
    if (shape.length == 1 || size(shape) > 1000) {
      add(layerNorm(), shape);
      return;
    }
    int[] out = shape.clone();
    int[] factor = new int[shape.length - 1];
    for (int i = 0; i < factor.length; i++) {
      factor[i] = between(1, 3);
      out[i + 1] *= factor[i];
    }
    add("@Upsample(factor = " + list(factor) + ")", out);
  }

  /** A residual block, placed once or twice. */
  private void block(boolean attends) {
    String name = "Block" + (lines.size() + 1);
    String mix = attends ? attention() : "@Activate(Activation.TANH)";
    blocks.append(
        "  @Block interface "
            + name
            + " { "
            + layerNorm()
            + " Layer norm(); "
            + mix
            + " Layer mix(); @Add({\"input\", \"mix\"}) Layer sum(); }\n");
    int times = between(1, 2);
    String type = times == 1 ? name : "@Repeat(2) java.util.List<" + name + ">";
    lines.add("  " + type + " layer" + (lines.size() + 1) + "();\n");
    shapes.addAll(Collections.nCopies(3 * times, shape));
  }

  private int narrow() {
    return WIDTHS[random.nextInt(13)];
  }

  private void dense(int units, String activation) {
    add(
        "@Dense(units = "
            + units
            + ", bias = "
            + (random.nextInt(4) > 0)
            + ", activation = Activation."
            + activation
            + ")",
        new int[] {units});
  }

  private void conv() {
    int sides = shape.length - 1;
    int[] kernel = new int[sides];
    int[] stride = new int[sides];
    int[] dilation = new int[sides];
    int[] padding = new int[2 * sides];
    int[] out = shape.clone();
    boolean plain = random.nextBoolean();
    for (int i = 0; i < sides; i++) {
      padding[2 * i] = between(0, 3);
      padding[2 * i + 1] = between(0, 2);
      int padded = shape[i + 1] + padding[2 * i] + padding[2 * i + 1];
      dilation[i] = graph && !plain ? between(1, 3) : 1;
      kernel[i] = Math.min(between(1, 5), (padded - 1) / dilation[i] + 1);
      stride[i] = plain ? 1 : between(1, 3);
      out[i + 1] = (padded - dilation[i] * (kernel[i] - 1) - 1) / stride[i] + 1;
    }
    int[] divisors = IntStream.rangeClosed(1, shape[0]).filter(d -> shape[0] % d == 0).toArray();
    int groups = graph && random.nextBoolean() ? divisors[random.nextInt(divisors.length)] : 1;
    out[0] = 1;
    out[0] =
        groups
            * (groups == shape[0] && random.nextBoolean()
                ? 1
                : Math.max(1, affordable(size(out) * size(kernel) * shape[0] / groups) / groups));
    add(
        "@Conv(filters = "
            + out[0]
            + ", kernel = "
            + list(kernel)
            + ", stride = "
            + list(stride)
            + ", padding = "
            + list(padding)
            + ", dilation = "
            + list(dilation)
            + ", groups = "
            + groups
            + ", bias = "
            + (random.nextInt(4) > 0)
            + ", activation = Activation."
            + activation()
            + ")",
        out);
  }

  private void transposed() {
    int sides = shape.length - 1;
    int[] kernel = new int[sides];
    int[] stride = new int[sides];
    int[] padding = new int[2 * sides];
    int[] out = shape.clone();
    for (int i = 0; i < sides; i++) {
      kernel[i] = between(1, 4);
      stride[i] = shape[i + 1] > 8 ? 1 : between(1, 3);
      padding[2 * i] = between(0, (kernel[i] - 1) / 2);
      padding[2 * i + 1] = between(0, kernel[i] / 2);
      out[i + 1] = (shape[i + 1] - 1) * stride[i] + kernel[i] - padding[2 * i] - padding[2 * i + 1];
    }
    out[0] = affordable(size(shape) * size(kernel));
    add(
        "@ConvTranspose(filters = "
            + out[0]
            + ", kernel = "
            + list(kernel)
            + ", stride = "
            + list(stride)
            + ", padding = "
            + list(padding)
            + ", activation = Activation."
            + activation()
            + ")",
        out);
  }

  private void pool() {
    int sides = shape.length - 1;
    int[] size = new int[sides];
    int[] stride = new int[sides];
    int[] padding = new int[2 * sides];
    int[] out = shape.clone();
    for (int i = 0; i < sides; i++) {
      size[i] = Math.min(between(1, sides == 1 ? 12 : 4), shape[i + 1]);
      stride[i] = between(1, 3);
      padding[2 * i] = between(0, size[i] / 2);
      padding[2 * i + 1] = between(0, size[i] / 2);
      out[i + 1] = (shape[i + 1] + padding[2 * i] + padding[2 * i + 1] - size[i]) / stride[i] + 1;
    }
    add(
        (random.nextBoolean() ? "@MaxPool" : "@AvgPool")
            + "(size = "
            + list(size)
            + ", stride = "
            + list(stride)
            + ", padding = "
            + list(padding)
            + ")",
        out);
  }

  private void residual() {
    String skip = last();
    alike(shape[0], "");
    if (random.nextBoolean()) {
      add("@BatchNorm", shape);
    }
    add(
        "@Add(value = {\""
            + last()
            + "\", \""
            + skip
            + "\"}, activation = Activation."
            + activation()
            + ")",
        shape);
  }

  private void branch() {
    String root = last();
    int[] out = shape.clone();
    alike(WIDTHS[random.nextInt(9)], "");
    String left = last();
    out[0] += shape[0];
    alike(WIDTHS[random.nextInt(9)], "@From(\"" + root + "\") ");
    out[0] += shape[0];
    add("@Concat({\"" + left + "\", \"" + root + "\", \"" + last() + "\"})", out);
  }

  /** A layer that keeps the sides. */
  private void alike(int channels, String from) {
    int[] out = shape.clone();
    out[0] = channels;
    boolean wide = (long) size(shape) * channels * 9 < MOST_WORK;
    String layer =
        shape.length == 1
            ? "@Dense(units = " + channels
            : "@Conv(filters = " + channels + (wide ? ", kernel = 3, padding = 1" : ", kernel = 1");
    add(
        from
            + layer
            + ", activation = Activation."
            + (random.nextBoolean() ? "NONE" : activation())
            + ")",
        out);
  }

  private void reshape() {
    int rest = size(shape);
    int[] out = new int[between(1, 3)];
    for (int i = 0; i < out.length - 1; i++) {
      int factor = between(1, Math.min(rest, 12));
      while (rest % factor != 0) {
        factor--;
      }
      out[i] = factor;
      rest /= factor;
    }
    out[out.length - 1] = rest;
    add("@Reshape(" + list(out) + ")", out);
  }

  private void add(String annotation, int[] out) {
    lines.add("  " + annotation + " Layer layer" + (lines.size() + 1) + "();\n");
    shapes.add(out);
    shape = out;
  }

  private String last() {
    return lines.isEmpty() ? "input" : "layer" + lines.size();
  }

  private String activation() {
    List<String> all =
        List.of(
            "NONE",
            "NONE",
            "RELU",
            "RELU",
            "LEAKY_RELU",
            "SIGMOID",
            "TANH",
            "SOFTMAX",
            "GELU",
            "SILU");
    return random.nextInt(40) == 0
        ? "STEP"
        : all.get(random.nextInt(graph ? all.size() : all.size() - 2));
  }

  private int affordable(int workOfChannel) {
    return Math.max(1, Math.min(width(), MOST_WORK / Math.max(1, workOfChannel)));
  }

  private int width() {
    return WIDTHS[random.nextInt(WIDTHS.length)];
  }

  private int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  private static int size(int[] sizes) {
    return Arrays.stream(sizes).reduce(1, (a, b) -> a * b);
  }

  private static String list(int[] values) {
    return Arrays.stream(values)
        .mapToObj(Integer::toString)
        .collect(Collectors.joining(", ", "{", "}"));
  }
}
