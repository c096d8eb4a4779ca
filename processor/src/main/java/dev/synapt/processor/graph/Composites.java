package dev.synapt.processor.graph;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The expansions that the annotations and ONNX's operators share. */
public final class Composites {
  private Composites() {}

  /** The number of windows that fit along a side. */
  public static Size positions(Size side, Window.Axis axis) {
    return side.plus((long) axis.before() + axis.after() - axis.span()).over(axis.stride()).plus(1);
  }

  /** The convolution of {@code [b, c, H, W]} with {@code [o, c / groups, ky, kx]}. */
  public static Value conv(Value image, Value filter, Window window, int groups) {
    return conv(
        image,
        filter,
        window,
        groups,
        positions(image.size(2), window.y()),
        positions(image.size(3), window.x()));
  }

  /** The same, at a given number of positions. */
  public static Value conv(
      Value image, Value filter, Window window, int groups, Size height, Size width) {
    return image
        .graph()
        .apply(new Op.Conv(Op.Conv.Side.RESPONSE, window, groups, height, width), image, filter);
  }

  /** The transposed convolution of {@code [b, c, h, w]} with {@code [c, o / groups, ky, kx]}. */
  public static Value convTranspose(
      Value x, Value filter, Window window, int groups, Size height, Size width) {
    return x.graph()
        .apply(new Op.Conv(Op.Conv.Side.IMAGE, window, groups, height, width), filter, x);
  }

  /** The largest cell of each window. */
  public static Value maxPool(Value x, Window window, Size height, Size width) {
    return x.graph().apply(new Op.Pool(Op.Pool.Form.MAX, window, height, width), x);
  }

  /** The sum of each window. */
  public static Value sumPool(Value x, Window window, Size height, Size width) {
    return x.graph().apply(new Op.Pool(Op.Pool.Form.SUM, window, height, width), x);
  }

  /** The mean of each window. Cells past the declared padding never count. */
  public static Value averagePool(
      Value x, Window window, Size height, Size width, boolean countPadding) {
    if (height.is(1)
        && width.is(1)
        && covers(window.y(), x.size(2))
        && covers(window.x(), x.size(3))) {
      return x.mean(2, 3);
    }
    Value cells =
        cells(x, 2, window.y(), height, countPadding)
            .times(cells(x, 3, window.x(), width, countPadding));
    return sumPool(x, window, height, width).times(x.like(1).over(cells));
  }

  private static boolean covers(Window.Axis axis, Size side) {
    return axis.before() == 0 && axis.dilation() == 1 && side.is(axis.size());
  }

  /** The taps that count in each window along one side. */
  private static Value cells(
      Value x, int side, Window.Axis axis, Size positions, boolean countPadding) {
    Graph graph = x.graph();
    int first = countPadding ? 0 : axis.before();
    Size end = x.size(side).plus(axis.before() + (countPadding ? axis.after() : 0));
    if (first == 0 && positions.plus(-1).times(axis.stride()).plus(axis.span()).atMost(end)) {
      return x.like(axis.size());
    }
    Value place =
        graph
            .iota(x.type(), positions, side, 4)
            .times(axis.stride())
            .plus(graph.iota(x.type(), Size.of(axis.size()), 0, 4).times(axis.dilation()));
    Value inside = x.like(first - 1).less(place).map(Fn.AND, place.less(graph.size(x.type(), end)));
    return inside.cast(x.type()).sum(0);
  }

  /** {@code (x − mean) / √(variance + ε)} over some axes of each sample. */
  public static Value standardise(Value x, double epsilon, int... axes) {
    Value mean = x.mean(axes).called("mean");
    Value centred = x.minus(mean);
    List<Integer> over = IntStream.of(axes).map(x::axis).sorted().boxed().toList();
    return x.graph()
        .apply(
            new Op.Standardise(over, false),
            x,
            mean,
            inverse(centred.times(centred).mean(axes), epsilon).called("inverseDeviation"),
            x.like(1));
  }

  /**
   * Batch normalisation of axis 1. In training mode it takes the statistics of the batch, and moves
   * the running ones towards them.
   *
   * @param saved the weight, the bias, the running mean and the running variance
   */
  public static Value batchNorm(Value x, List<Parameter> saved, double epsilon, double momentum) {
    return batchNorm(x, null, saved, epsilon, momentum);
  }

  /** The same, with statistics of only those cells where some bools are true. */
  public static Value batchNorm(
      Value x, @Nullable Value counted, List<Parameter> saved, double epsilon, double momentum) {
    Graph graph = x.graph();
    List<Size> shape = new ArrayList<>(Collections.nCopies(x.rank(), Size.ONE));
    shape.set(1, x.size(1));
    List<Value> given =
        saved.stream().map(parameter -> graph.saved(parameter).reshape(shape)).toList();
    Value gain = given.get(0).times(inverse(given.get(3), epsilon));
    Value predicted = x.minus(given.get(2)).map(Fn.FMA, gain, given.get(1));

    int[] axes = IntStream.range(0, x.rank()).filter(axis -> axis != 1).toArray();
    Value cells;
    Value mean;
    Value variance;
    if (counted == null) {
      Value own = x.mean(axes);
      cells = graph.size(Type.FLOAT, x.count().over(x.size(1)));
      mean = batchMean(own);
      variance = batchMean(square(x.minus(own)).mean(axes).plus(square(own.minus(mean))));
    } else {
      Value zero = x.like(0);
      cells = batchMean(counted.select(x.like(1), zero).sum(axes));
      mean = batchMean(counted.select(x, zero).sum(axes)).over(cells);
      variance = batchMean(counted.select(square(x.minus(mean)), zero).sum(axes)).over(cells);
    }
    Value mode = graph.apply(new Op.Ambient(Op.Ambient.Fact.MODE, saved.get(0).layer()));
    Value training = x.like(0).less(mode);
    Value centre = training.select(mean, given.get(2));
    Value inverse = inverse(training.select(variance, given.get(3)), epsilon);
    Value standard =
        counted == null
            ? graph.apply(
                new Op.Standardise(IntStream.of(axes).boxed().toList(), true),
                x,
                centre,
                inverse,
                mode)
            : x.minus(centre).times(inverse);
    Value trained = standard.map(Fn.FMA, given.get(0), given.get(1));
    Value count = graph.apply(new Op.Ambient(Op.Ambient.Fact.BATCH, "")).times(cells);
    List<Value> batch =
        List.of(
            mean,
            variance.times(x.like(1).less(count).select(count.over(count.plus(-1)), x.like(1))));
    for (int i = 0; i < 2; i++) {
      Value running = given.get(2 + i);
      Value moved = batch.get(i).minus(running).map(Fn.FMA, x.like(momentum), running);
      graph.update(saved.get(2 + i), training.select(moved, running).reshape(List.of(x.size(1))));
    }
    return graph.apply(new Op.Variant(), trained, predicted);
  }

  /** Inverted dropout, with masks that the layer's name sets apart from those of other layers. */
  public static Value dropout(Value x, String layer, double drop) {
    Graph graph = x.graph();
    // Cells are numbered with axis 1 last and rounded up to 16. Checkpoints resume on these masks.
    Integer[] strides = new Integer[x.rank()];
    int stride = x.rank() < 2 ? 1 : (x.size(1).bound() + 15) / 16 * 16;
    for (int axis = x.rank() - 1; axis >= 0; axis--) {
      strides[axis] = axis == 1 ? 1 : stride;
      stride *= axis == 1 ? 1 : x.size(axis).bound();
    }
    Value noise =
        graph.apply(new Op.Noise(x.shape(), List.of(strides), layer.hashCode() * 0x9E3779B1 >>> 2));
    Value mode = graph.apply(new Op.Ambient(Op.Ambient.Fact.MODE, layer));
    Value scale = x.like(0).less(mode).select(x.like(1 / (1 - drop)), x.like(1));
    return graph.apply(
        new Op.Variant(), noise.less(mode.times(drop)).select(x.like(0), x.times(scale)), x);
  }

  /** {@code x < 0 ? slope · x : x}, with the slope as its derivative at 0. */
  public static Value leakyRelu(Value x, Value slope) {
    return x.like(0).less(x).select(x, x.times(slope));
  }

  /** x within two bounds, with no derivative at either. NaN stays, and the upper bound prevails. */
  public static Value clip(Value x, Value least, Value most) {
    Value raised = x.map(Fn.LESS_EQUAL, least).select(least, x);
    return most.map(Fn.LESS_EQUAL, raised).select(most, raised);
  }

  /** The matrix product of NumPy's {@code matmul}. */
  public static Value matmul(Value left, Value right) {
    Misfit.unless(left.rank() > 0 && right.rank() > 0, "it multiplies a scalar as a matrix");
    if (left.rank() == 1 || right.rank() == 1) {
      return left.rank() == 1
          ? matmul(left.unsqueeze(0), right).squeeze(right.rank() == 1 ? -1 : -2)
          : matmul(left, right.unsqueeze(1)).squeeze(-1);
    }
    if (!left.type().isReal()) {
      left.graph()
          .unify(
              left.size(-1),
              right.size(-2),
              () -> "the shapes " + left.shape() + " and " + right.shape() + " do not fit");
      return left.unsqueeze(-1).times(right.unsqueeze(-3)).sum(-2).squeeze(-2);
    }
    int stacked = Math.max(left.rank(), right.rank()) - 2;
    Value[] operands = {left, right};
    String[] labels = {"ik", "kj"};
    String result = "ij";
    for (int back = 3; back < stacked + 3; back++) {
      char label = (char) ('A' + stacked + 2 - back);
      boolean inLeft =
          left.rank() >= back
              && (!left.size(-back).is(1) || right.rank() < back || right.size(-back).is(1));
      boolean inRight = right.rank() >= back && (!right.size(-back).is(1) || !inLeft);
      for (int i = 0; i < 2; i++) {
        if (i == 0 ? inLeft : inRight) {
          labels[i] = label + labels[i];
        } else if (operands[i].rank() > labels[i].length()) {
          operands[i] = operands[i].squeeze(-labels[i].length() - 1);
        }
      }
      result = label + result;
    }
    return left.graph().apply(new Op.Contract(labels[0], labels[1], result), operands);
  }

  private static Value batchMean(Value x) {
    return x.graph().apply(new Op.BatchMean(), x);
  }

  private static Value square(Value x) {
    return x.times(x);
  }

  private static Value inverse(Value variance, double epsilon) {
    return variance.like(1).over(variance.plus(epsilon).map(Fn.SQRT));
  }
}
