package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;

/** The operators that divide a constant by some measure of its size. */
final class Normalisations {
  private static final double EPSILON = 1e-5f;

  private Normalisations() {}

  static void addTo(Rules rules) {
    add(rules, "BatchNormalization", Normalisations::batch);
    add(rules, "InstanceNormalization", node -> groups(node, node.constant(0).dims().get(1)));
    add(rules, "GroupNormalization", node -> groups(node, node.integer("num_groups", 0)));
    add(rules, "MeanVarianceNormalization", Normalisations::meanVariance);
    add(rules, "LpNormalization", Normalisations::unitNorm);
    add(rules, "LRN", Normalisations::local);
    add(rules, "LogSoftmax", Normalisations::logSoftmax);
    add(rules, "Softmax", node -> map(logSoftmax(node), StrictMath::exp));
    rules.addSeveral("LayerNormalization", Normalisations::layer);
  }

  /** The rule works in doubles, and its result is rounded once. */
  private static void add(Rules rules, String operator, Function<Operands, Constant> rule) {
    rules.add(operator, node -> Calculate.cast(rule.apply(node), node.constant(0).type()));
  }

  /** A constant's deviations from its mean along some axes. */
  private record Spread(Constant mean, Constant centred, Constant variance) {
    static Spread of(Constant data, List<Integer> axes) {
      Constant mean = Reductions.over(data, axes, Reductions::mean);
      Constant centred = zip(data, mean, (x, m) -> x - m);
      return new Spread(
          mean,
          centred,
          Reductions.over(centred, axes, values -> Reductions.mean(values.map(x -> x * x))));
    }

    Constant factor(double epsilon) {
      return map(variance, v -> 1 / Math.sqrt(v + epsilon));
    }

    Constant standardised(double epsilon) {
      return zip(centred, factor(epsilon), (x, factor) -> x * factor);
    }
  }

  private static Constant batch(Operands node) {
    node.requireFixedStatistics();
    node.real("momentum", 0); // It concerns only training.
    Constant data = node.constant(0);
    Unsupported.unless(data.rank() > 0, "its input has no axes");
    int end = node.isPerFeature() ? data.rank() : Math.min(2, data.rank());
    List<Integer> dims = data.dims().subList(1, end);
    IntFunction<Constant> parameter =
        input ->
            Calculate.along(
                node.perChannel(input, Constant.sizeOf(dims)).reshape(dims), 1, data.rank());
    Constant mean = parameter.apply(3);
    Spread spread = new Spread(mean, zip(data, mean, (x, m) -> x - m), parameter.apply(4));
    return affine(
        spread.standardised(node.real("epsilon", EPSILON)), parameter.apply(1), parameter.apply(2));
  }

  /** Before opset 21, the parameters are for each group, and from then on for each channel. */
  private static Constant groups(Operands node, int groups) {
    node.integer("stash_type", 1); // Doubles are at least as exact as any type that it can ask for.
    Constant data = node.constant(0);
    int samples = data.dims().get(0);
    int channels = data.dims().get(1);
    Unsupported.unless(
        groups > 0 && channels % groups == 0,
        channels + " channels do not make " + groups + " groups");
    int cells = Constant.sizeOf(data.dims().subList(2, data.rank()));
    IntFunction<List<Integer>> split =
        parts -> List.of(samples, parts, Math.multiplyExact(channels / parts, cells));
    Constant standard =
        Spread.of(data.reshape(split.apply(groups)), List.of(2))
            .standardised(node.real("epsilon", EPSILON));
    int count = node.opset() < 21 ? groups : channels;
    return affine(
            standard.reshape(split.apply(count)),
            Calculate.along(node.perChannel(1, count), 1, 3),
            Calculate.along(node.perChannel(2, count), 1, 3))
        .reshape(data.dims());
  }

  /** The result, the mean, and the reciprocal of the deviation. */
  private static List<Constant> layer(Operands node) {
    Constant data = node.constant(0);
    int first = Operands.axis(node.integer("axis", -1), data.rank());
    double epsilon = node.real("epsilon", EPSILON);
    DataType stash = DataType.of(node.integer("stash_type", 1));
    Spread spread = Spread.of(data, Operands.all(data.rank()).subList(first, data.rank()));
    Constant bias = node.has(2) ? node.constant(2) : Constant.scalar(0);
    return List.of(
        Calculate.cast(affine(spread.standardised(epsilon), node.constant(1), bias), data.type()),
        Calculate.cast(spread.mean(), stash),
        Calculate.cast(spread.factor(epsilon), stash));
  }

  private static Constant meanVariance(Operands node) {
    Constant data = node.constant(0);
    List<Long> axes = node.has("axes") ? node.integers("axes") : List.of(0L, 2L, 3L);
    Spread spread = Spread.of(data, Operands.axes(axes, data.rank()));
    return zip(spread.centred(), spread.variance(), (x, v) -> x / (Math.sqrt(v) + 1e-9));
  }

  private static Constant unitNorm(Operands node) {
    Constant data = node.constant(0);
    int axis = Operands.axis(node.integer("axis", -1), data.rank());
    int p = node.integer("p", 2);
    Constant norms = Reductions.over(data, List.of(axis), values -> Reductions.norm(values, p));
    return zip(data, norms, (x, norm) -> norm == 0 ? 0 : x / norm);
  }

  private static Constant local(Operands node) {
    Constant data = node.constant(0);
    int size = node.integer("size", 0);
    Unsupported.unless(size > 0, "its size must be at least 1");
    double alpha = node.real("alpha", 1e-4f);
    double beta = node.real("beta", 0.75);
    double bias = node.real("bias", 1);
    int channels = data.dims().get(1);
    return Constant.tabulate(
        data.dims(),
        DataType.DOUBLE,
        Math.min(size, channels),
        index -> {
          double squares = 0;
          long last = Math.min(channels - 1, (long) index[1] + size / 2);
          for (int channel = Math.max(0, index[1] - (size - 1) / 2); channel <= last; channel++) {
            double value = data.at(Calculate.moved(index, 1, channel));
            squares += value * value;
          }
          return data.at(index) / StrictMath.pow(bias + alpha / size * squares, beta);
        });
  }

  private static Constant logSoftmax(Operands node) {
    Constant data = node.constant(0);
    List<Integer> axes = node.softmaxAxes(data.rank());
    Constant top = Reductions.over(data, axes, values -> values.max().orElse(0));
    Constant shifted = zip(data, top, (x, max) -> x - max);
    return zip(shifted, Reductions.over(shifted, axes, Reductions::logSumExp), (x, log) -> x - log);
  }

  private static Constant affine(Constant data, Constant factors, Constant biases) {
    return zip(zip(data, factors, (x, factor) -> x * factor), biases, Double::sum);
  }

  private static Constant map(Constant data, DoubleUnaryOperator function) {
    return Calculate.map(data, DataType.DOUBLE, function);
  }

  private static Constant zip(Constant a, Constant b, DoubleBinaryOperator function) {
    return Calculate.zip(a, b, DataType.DOUBLE, function);
  }
}
