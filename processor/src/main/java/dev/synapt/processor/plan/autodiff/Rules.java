package dev.synapt.processor.plan.autodiff;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The gradient of each operation but the loop. */
final class Rules {
  private static final double GELU_CUBIC = 0.044715;
  private static final double GELU_SCALE = 2 * Math.sqrt(2 / Math.PI);

  private final Value y;
  private final Value g;
  private final UnaryOperator<Value> recall;
  private final Op op;

  /**
   * The rules for a value {@code y} whose gradient is {@code g}.
   *
   * @param op its operation, with the sizes of the way back
   * @param recall gives a value of the forward pass as the way back finds it
   */
  Rules(Value y, Op op, Value g, UnaryOperator<Value> recall) {
    this.y = y;
    this.op = op;
    this.g = g;
    this.recall = recall;
  }

  /** The share of the operand with that index and shape, or null for none. */
  @Nullable Value share(int i, List<Size> shape) {
    Graph graph = g.graph();
    return switch (op.kind()) {
      case MAP -> {
        Value partial = map(((Op.Map) op).fn(), i);
        yield partial == null ? null : sumTo(partial.broadcast(g.shape()), shape);
      }
      case REDUCE -> reduce((Op.Reduce) op).broadcast(shape);
      case SOFTMAX -> softmax((Op.Softmax) op);
      case STANDARDISE -> i == 0 ? standardise((Op.Standardise) op) : null;
      case CONTRACT -> contract((Op.Contract) op, i, g, in(1 - i), "");
      case CONV -> convolve((Op.Conv) op, i, shape);
      case POOL -> pool((Op.Pool) op, shape);
      case VIEW -> Views.undo((Op.View) op, g, shape);
      case RESHAPE -> g.reshape(shape);
      case GATHER ->
          i > 0
              ? null
              : graph
                  .filled(g.type(), shape, 0)
                  .scatter(((Op.Gather) op).axis(), Fn.ADD, g, from(1));
      case SCATTER -> scatter((Op.Scatter) op, i);
      case BATCH_MEAN -> graph.apply(op, g);
      case INPUT,
          SAVED,
          CONSTANT,
          SIZES,
          IOTA,
          AMBIENT,
          NOISE,
          CONCAT,
          VARIANT,
          STATE,
          LOOP,
          RESULT ->
          throw new IllegalArgumentException(y + " has no rule");
    };
  }

  /**
   * The share of a product's operand. The gradient stands on the left, and both lead with {@code
   * rounds}.
   */
  static Value contract(Op.Contract op, int i, Value g, Value other, String rounds) {
    return g.graph()
        .apply(
            new Op.Contract(
                rounds + op.result(),
                rounds + (i == 0 ? op.right() : op.left()),
                i == 0 ? op.left() : op.right()),
            g,
            other);
  }

  /** Undoes a broadcast, but leaves leading axes of size 1. */
  private static Value sumTo(Value g, List<Size> shape) {
    int extra = g.rank() - shape.size();
    return sum(
        g,
        IntStream.range(0, g.rank())
            .filter(axis -> axis < extra || shape.get(axis - extra).is(1))
            .toArray());
  }

  /** A factor that is the same in all terms is taken out, so that equal sums are found. */
  private static Value sum(Value terms, int... axes) {
    for (int i = 0; i < 2 && terms.is(Fn.MUL); i++) {
      Value factor = terms.input(i);
      int extra = terms.rank() - factor.rank();
      if (terms.input(1 - i).shape().equals(terms.shape())
          && IntStream.of(axes).allMatch(axis -> axis < extra || factor.size(axis - extra).is(1))
          && IntStream.of(axes).anyMatch(axis -> !terms.size(axis).is(1))) {
        return sum(terms.input(1 - i), axes).times(factor);
      }
    }
    return terms.sum(axes);
  }

  private @Nullable Value map(Fn fn, int i) {
    Value zero = g.like(0);
    Value one = g.like(1);
    return switch (fn) {
      case SIGN,
          FLOOR,
          CEIL,
          ROUND,
          STOP,
          AND,
          OR,
          XOR,
          SHIFT_LEFT,
          SHIFT_RIGHT,
          LESS,
          LESS_EQUAL,
          EQUAL ->
          null;
      case NEG -> g.map(Fn.NEG);
      case ABS -> g.times(in(0).map(Fn.SIGN));
      case SQRT -> g.times(0.5).over(out());
      case EXP -> g.times(out());
      case LOG -> g.over(in(0));
      case SIN -> g.times(in(0).map(Fn.COS));
      case COS -> g.times(in(0).map(Fn.SIN)).map(Fn.NEG);
      case TAN -> g.times(out().times(out()).plus(1));
      case ASIN, ACOS ->
          g.times(fn == Fn.ASIN ? 1 : -1).over(one.minus(in(0).times(in(0))).map(Fn.SQRT));
      case ATAN -> g.over(in(0).times(in(0)).plus(1));
      case ERF -> g.times(in(0).times(in(0)).map(Fn.NEG).map(Fn.EXP).times(2 / Math.sqrt(Math.PI)));
      case SIGMOID -> out().times(one.minus(out())).times(g);
      case TANH -> one.minus(out().times(out())).times(g);
      case RELU -> zero.less(out()).select(g, zero);
      case GELU -> gelu(in(0)).times(g);
      case GELU_TANH -> gated(in(0), in(0).times(cubic(1)), cubic(3)).times(g);
      case SILU -> gated(in(0), in(0), one).times(g);
      case CAST -> g.cast(y.input(0).type());
      case ADD -> g;
      case SUB -> i == 0 ? g : g.map(Fn.NEG);
      case MUL -> g.times(in(1 - i));
      case DIV -> i == 0 ? g.over(in(1)) : g.times(out()).over(in(1)).map(Fn.NEG);
      case POW ->
          i == 0
              ? in(1)
                  .equal(zero)
                  .select(zero, g.times(in(1)).times(in(0).map(Fn.POW, in(1).minus(one))))
              : in(0).equal(zero).select(zero, g.times(out()).times(in(0).map(Fn.LOG)));
      case MIN, MAX -> in(i).equal(out()).select(in(0).equal(in(1)).select(g.times(0.5), g), zero);
      case REM -> i == 0 ? g : g.times(out().minus(in(0)).over(in(1)).map(Fn.ROUND));
      case FMA -> i == 2 ? g : g.times(in(1 - i));
      case SELECT -> i == 1 ? in(0).select(g, zero) : in(0).select(zero, g);
    };
  }

  private static Value gelu(Value z) {
    Value bell = z.times(Math.sqrt(0.5));
    return bell.map(Fn.ERF)
        .map(Fn.FMA, z.like(0.5), z.like(0.5))
        .plus(z.times(1 / Math.sqrt(2 * Math.PI)).times(bell.times(bell).map(Fn.NEG).map(Fn.EXP)));
  }

  private Value cubic(int factor) {
    return in(0)
        .times(in(0))
        .map(Fn.FMA, g.like(factor * GELU_SCALE * GELU_CUBIC), g.like(GELU_SCALE));
  }

  /** The derivative of {@code z · sigmoid(u)}, where {@code slope} is that of {@code u}. */
  private static Value gated(Value z, Value u, Value slope) {
    Value gate = u.map(Fn.SIGMOID);
    return gate.times(z.times(slope).map(Fn.FMA, z.like(1).minus(gate), z.like(1)));
  }

  /**
   * Cells that tie share the gradient evenly. A product's is that of the other factors, which holds
   * for zeros too.
   */
  private Value reduce(Op.Reduce reduce) {
    int[] axes = axes(reduce.axes());
    if (reduce.fn() == Fn.ADD) {
      return g;
    }
    Value chosen = in(0).equal(reduce.fn() == Fn.MUL ? g.like(0) : out());
    Value count = chosen.cast(g.type()).sum(axes);
    if (reduce.fn() != Fn.MUL) {
      return chosen.select(g.over(count), g.like(0));
    }
    Value others = chosen.select(g.like(1), in(0)).reduce(Fn.MUL, axes);
    return g.times(
        chosen.select(count.equal(g.like(1)).select(others, g.like(0)), out().over(in(0))));
  }

  private Value softmax(Op.Softmax softmax) {
    int[] axes = axes(softmax.axes());
    return softmax.log()
        ? g.minus(out().map(Fn.EXP).times(g.sum(axes)))
        : out().times(g.minus(g.times(out()).sum(axes)));
  }

  /**
   * {@code inverse · (g − mean(g) − y · mean(g · y))}, where the means count only if the statistics
   * are live.
   */
  private Value standardise(Op.Standardise op) {
    int[] axes = axes(op.axes());
    Value share =
        in(3)
            .over(g.graph().size(g.type(), Size.product(op.axes().stream().map(g::size).toList())));
    UnaryOperator<Value> mean =
        sums -> (op.acrossBatch() ? g.graph().apply(new Op.BatchMean(), sums) : sums).times(share);
    Value weighted = g.is(Fn.MUL) ? g.input(0).times(out()).times(g.input(1)) : g.times(out());
    return g.minus(out().map(Fn.FMA, mean.apply(sum(weighted, axes)), mean.apply(sum(g, axes))))
        .times(in(2));
  }

  /**
   * Each side's gradient is that side of the same convolution, with the gradient in the result's
   * place.
   */
  private Value convolve(Op.Conv conv, int i, List<Size> shape) {
    int side = i < conv.gives().ordinal() ? i : i + 1;
    int other = 3 - side - conv.gives().ordinal();
    Op back =
        new Op.Conv(
            Op.Conv.Side.values()[side], conv.window(), conv.groups(), shape.get(2), shape.get(3));
    return other < conv.gives().ordinal()
        ? g.graph().apply(back, in(1 - i), g)
        : g.graph().apply(back, g, in(1 - i));
  }

  private @Nullable Value pool(Op.Pool pool, List<Size> shape) {
    Op spread = new Op.Pool(Op.Pool.Form.SPREAD, pool.window(), shape.get(2), shape.get(3));
    Op.Pool forward = (Op.Pool) y.op();
    return switch (pool.form()) {
      case SUM -> g.graph().apply(spread, g);
      case MAX ->
          g.graph()
              .apply(
                  spread,
                  g,
                  recall.apply(
                      g.graph()
                          .apply(
                              new Op.Pool(
                                  Op.Pool.Form.WINNER,
                                  pool.window(),
                                  forward.height(),
                                  forward.width()),
                              y.input(0))));
      case WINNER -> null;
      case SPREAD -> {
        Misfit.unless(y.inputs().size() == 1, "%s has no gradient", y.layer());
        yield g.graph()
            .apply(new Op.Pool(Op.Pool.Form.SUM, pool.window(), shape.get(2), shape.get(3)), g);
      }
    };
  }

  private Value scatter(Op.Scatter scatter, int i) {
    if (scatter.fn() != null && scatter.fn() != Fn.ADD) {
      return scatter.fn() == Fn.MUL
          ? scatterFactors(scatter.axis(), i)
          : scatterExtremes(scatter.axis(), i);
    }
    Value picked = g.gather(scatter.axis(), from(2));
    return i == 1
        ? picked
        : scatter.fn() == Fn.ADD
            ? g
            : g.scatter(
                scatter.axis(), null, g.graph().filled(g.type(), picked.shape(), 0), from(2));
  }

  /** An update's gradient is the product of its cell's other factors, which may include zeros. */
  private Value scatterFactors(int axis, int i) {
    if (i == 0) {
      return g.scatter(axis, Fn.MUL, in(1), from(2));
    }
    Value zero = in(1).equal(g.like(0)).cast(g.type());
    Value factor = in(1).plus(zero);
    Value all = g.times(in(0)).scatter(axis, Fn.MUL, factor, from(2)).gather(axis, from(2));
    Value zeros = g.graph().filled(g.type(), g.shape(), 0).scatter(axis, Fn.ADD, zero, from(2));
    return zeros.gather(axis, from(2)).equal(zero).select(all.over(factor), g.like(0));
  }

  /** The values that tie for a cell share its gradient. */
  private Value scatterExtremes(int axis, int i) {
    Value stays = in(0).equal(out()).cast(g.type());
    Value wins = in(1).equal(out().gather(axis, from(2))).cast(g.type());
    Value share = g.over(stays.scatter(axis, Fn.ADD, wins, from(2)));
    return i == 0 ? stays.times(share) : wins.times(share.gather(axis, from(2)));
  }

  private Value in(int index) {
    return recall.apply(y.input(index));
  }

  private Value[] from(int first) {
    return IntStream.range(first, y.inputs().size()).mapToObj(this::in).toArray(Value[]::new);
  }

  private Value out() {
    return recall.apply(y);
  }

  private static int[] axes(List<Integer> axes) {
    return axes.stream().mapToInt(axis -> axis).toArray();
  }
}
