package dev.synapt.processor.check;

import dev.synapt.annotation.Init;
import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.diagnostic.Words;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.graph.Window.Axis;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.read.Annotation;
import java.math.BigInteger;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Makes the node for one layer: each annotation's operation and output shape. */
final class Layers {
  private static final float BATCH_NORM_EPSILON = 1e-5f;
  private static final float BATCH_NORM_MOMENTUM = 0.1f;

  private final Site site;
  private final Annotation kind;
  private final List<Node> sources;
  private final Node source;
  private final Shape in;

  private Layers(Site site, Annotation kind, List<Node> sources) {
    this.site = site;
    this.kind = kind;
    this.sources = sources;
    source = sources.get(0);
    in = source.shape();
  }

  /** The node of a layer whose attributes have passed {@link Attributes#check}. */
  static Node infer(Site site, Annotation kind, List<Node> sources) {
    Layers layers = new Layers(site, kind, sources);
    Node node = layers.infer();
    Limits.check(site, node, layers.in);
    return node;
  }

  static Nonlinearity activation(Annotation kind) {
    String attribute = kind.name().equals("Activate") ? "value" : "activation";
    return kind.has(attribute)
        ? Nonlinearity.of(kind.constant(attribute, Nonlinearity.Kind.class))
        : Nonlinearity.NONE;
  }

  private Node infer() {
    return switch (kind.name()) {
      case "Dense" -> node(new Op.Dense(bias(), init()), output(1, number("units"), 1, 1));
      case "Conv" -> conv();
      case "ConvTranspose" -> convTranspose();
      case "MaxPool", "AvgPool" -> pool();
      case "GlobalAvgPool" -> globalPool();
      case "Dropout" -> node(new Op.Dropout(kind.value("drop", Double.class)), in);
      case "Activate" -> node(new Op.Identity(), in);
      case "BatchNorm" -> node(new Op.BatchNorm(BATCH_NORM_EPSILON, BATCH_NORM_MOMENTUM), in);
      case "Add" -> add();
      case "Concat" -> concat();
      case "Reshape" -> reshape();
      case "Embedding" -> embedding();
      case "Positions" -> node(new Op.Positions(), sequence());
      case "Pointwise" ->
          node(
              new Op.Pointwise(bias(), init()),
              output(in.rank(), number("units"), in.height(), in.width()));
      case "LayerNorm" ->
          node(new Op.LayerNorm(bias(), kind.value("epsilon", Double.class).floatValue()), in);
      case "Attention" -> attention();
      case "Lstm", "Gru" -> recurrent();
      case "Multiply" -> multiply();
      case "Upsample" -> upsample();
      default -> throw new IllegalStateException("the unknown layer @" + kind.name());
    };
  }

  private Node conv() {
    Windows windows = new Windows(site, kind, source);
    int filters = number("filters");
    int groups = number("groups");
    Shape out = windows.convolved(filters);
    if (in.channels() % groups != 0 || filters % groups != 0) {
      int common = BigInteger.valueOf(filters).gcd(BigInteger.valueOf(in.channels())).intValue();
      String repair = "groups = " + divisors(common);
      throw site.reject(Message.BAD_GROUPS, groups, in.channels(), source.name(), filters, repair);
    }
    return node(new Op.Conv(windows.window(out), groups, bias(), init()), out);
  }

  private static String divisors(int number) {
    return Words.series(
        IntStream.rangeClosed(1, number).filter(n -> number % n == 0).boxed().toList(), "or");
  }

  private Node embedding() {
    if (!source.inputs().isEmpty() || in.rank() != 1) {
      String repair =
          source.inputs().isEmpty()
              ? "Declare input = " + in.size() + "."
              : "Make it the first layer, or add @From(\"input\").";
      throw site.reject(Message.NOT_IDS, Words.times(in.sizes()), source.name(), repair);
    }
    return node(new Op.Embedding(number("tokens")), output(2, number("size"), 1, in.channels()));
  }

  /** The input, which must be a sequence. */
  private Shape sequence() {
    if (in.rank() == 2) {
      return in;
    }
    String shape =
        Words.literal(
            in.rank() == 1
                ? List.of(1, in.channels())
                : List.of(in.channels(), in.height() * in.width()));
    String repair =
        in.rank() == 1 && source.inputs().isEmpty()
            ? "Put an @Embedding before it if these are ids, or declare input = " + shape + "."
            : "Put @Reshape(" + shape + ") before it.";
    String gets = (in.rank() == 1 ? "a flat list of " : "an image of ") + Words.times(in.sizes());
    throw site.reject(Message.NOT_A_SEQUENCE, kind.name(), gets, source.name(), repair);
  }

  private Node attention() {
    int heads = number("heads");
    int channels = sequence().channels();
    if (channels % heads != 0) {
      throw site.reject(Message.BAD_HEADS, heads, channels, source.name(), divisors(channels));
    }
    return node(new Op.Attention(heads, kind.value("causal", Boolean.class), bias()), in);
  }

  private Node recurrent() {
    int length = sequence().width();
    int directions = kind.value("bidirectional", Boolean.class) ? 2 : 1;
    boolean last = kind.value("last", Boolean.class);
    Op op =
        kind.name().equals("Lstm") ? new Op.Lstm(directions, last) : new Op.Gru(directions, last);
    return node(
        op, output(last ? 1 : 2, (long) directions * number("units"), 1, last ? 1 : length));
  }

  private Node upsample() {
    int sides = Windows.sidesOf(site, kind, source).size();
    List<Integer> factor = Windows.perSide(site, kind, source, "factor");
    int y = sides == 1 ? 1 : factor.get(0);
    int x = factor.get(sides - 1);
    return node(
        new Op.Upsample(y, x),
        output(in.rank(), in.channels(), (long) in.height() * y, (long) in.width() * x));
  }

  private Node multiply() {
    Node largest =
        Collections.max(
            sources,
            Comparator.comparingLong((Node each) -> each.shape().size() / each.shape().channels())
                .thenComparingInt(each -> each.shape().rank()));
    Shape out = largest.shape();
    for (Node other : sources) {
      Shape shape = other.shape();
      boolean gate = shape.size() == shape.channels();
      if (gate && shape.channels() != out.channels()) {
        throw site.reject(
            Message.SHAPE_MISMATCH,
            kind.name(),
            "one factor for each channel",
            largest.name(),
            Words.times(out.sizes()),
            other.name(),
            Words.times(shape.sizes()),
            "Pass " + other.name() + " through @Dense(units = " + out.channels() + ").");
      }
      if (!gate && !shape.equals(out)) {
        throw new Layers(site, kind, List.of(largest)).mismatch("equal shapes", other);
      }
    }
    return node(new Op.Multiply(), out);
  }

  private Node convTranspose() {
    Windows windows = new Windows(site, kind, source);
    Shape out = windows.spread(number("filters"));
    return node(new Op.ConvTranspose(windows.window(out), 1, bias(), init()), out);
  }

  private Node pool() {
    Windows windows = new Windows(site, kind, source);
    Shape out = windows.pooled();
    Window window = windows.window(out);
    boolean max = kind.name().equals("MaxPool");
    return node(max ? new Op.MaxPool(window) : new Op.AvgPool(window, false), out);
  }

  private Node globalPool() {
    Windows.sidesOf(site, kind, source);
    Window whole =
        new Window(
            new Axis(in.height(), in.height(), 1, 0, 0), new Axis(in.width(), in.width(), 1, 0, 0));
    return node(new Op.AvgPool(whole, false), new Shape(in.rank(), in.channels(), 1, 1));
  }

  private Node add() {
    for (Node other : sources) {
      if (!other.shape().equals(in)) {
        throw mismatch("equal shapes", other);
      }
    }
    return node(new Op.Add(), in);
  }

  private Node concat() {
    long channels = 0;
    for (Node other : sources) {
      if (!hasSameSides(other.shape())) {
        throw mismatch("equal sides", other);
      }
      channels += other.shape().channels();
    }
    return node(new Op.Concat(0), output(in.rank(), channels, in.height(), in.width()));
  }

  private RuntimeException mismatch(String needs, Node other) {
    Shape shape = other.shape();
    String repair = "Change a stride or a padding so that their sides agree.";
    if (shape.rank() != in.rank()) {
      repair = "Give them the same number of sizes with @Reshape.";
    } else if (hasSameSides(shape)) {
      String layer =
          in.rank() == 1
              ? "@Dense(units = " + in.channels() + ")"
              : "@Conv(filters = " + in.channels() + ", kernel = 1)";
      repair = "Pass " + other.name() + " through " + layer + ", or use @Concat.";
    }
    return site.reject(
        Message.SHAPE_MISMATCH,
        kind.name(),
        needs,
        source.name(),
        Words.times(in.sizes()),
        other.name(),
        Words.times(shape.sizes()),
        repair);
  }

  private boolean hasSameSides(Shape other) {
    return other.rank() == in.rank()
        && other.height() == in.height()
        && other.width() == in.width();
  }

  private Node reshape() {
    List<Integer> sizes = kind.list("value", Integer.class);
    BigInteger product =
        sizes.stream().map(BigInteger::valueOf).reduce(BigInteger.ONE, BigInteger::multiply);
    if (isShape(sizes) && product.equals(BigInteger.valueOf(in.size()))) {
      Shape out = Shape.of(sizes.stream().mapToInt(size -> size).toArray());
      return node(new Op.Reshape(), output(out.rank(), out.channels(), out.height(), out.width()));
    }
    String fault =
        isShape(sizes)
            ? Words.literal(sizes) + " holds " + product + " values, but "
            : Words.literal(sizes) + " is not a shape; ";
    String gets = "it gets " + Words.times(in.sizes()) + " (from " + source.name() + ")";
    throw site.reject(Message.BAD_RESHAPE, fault + gets, in.size(), Words.literal(fitted(sizes)));
  }

  /** A shape for the input's values that keeps the sides asked for, if there is one. */
  private List<Long> fitted(List<Integer> sizes) {
    List<Integer> sides = sizes.stream().skip(1).toList();
    if (sides.size() > 2 || !isShape(sides)) {
      return List.of(in.size());
    }
    long y = sides.get(0);
    long x = sides.size() == 2 ? sides.get(1) : 1;
    if (in.size() % (y * x) != 0) {
      return List.of(in.size());
    }
    return List.of(in.size() / (y * x), y, x).subList(0, sizes.size());
  }

  static boolean isShape(List<Integer> sizes) {
    return !sizes.isEmpty() && sizes.size() <= 3 && sizes.stream().allMatch(size -> size > 0);
  }

  private Shape output(int rank, long channels, long height, long width) {
    return Limits.shape(site, "output", rank, channels, height, width);
  }

  private Node node(Op op, Shape shape) {
    return new Node(
        site.name(), op, sources.stream().map(Node::name).toList(), activation(kind), shape);
  }

  private int number(String attribute) {
    return kind.value(attribute, Integer.class);
  }

  private boolean bias() {
    return kind.value("bias", Boolean.class);
  }

  private Init init() {
    return kind.constant("init", Init.class);
  }
}
