package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** Notices functions that an exporter has spelled out in many operators, in whatever order. */
public final class Spelled {
  /** More values than any exporter takes for one activation. */
  private static final int LONGEST = 24;

  /** How near the results must be. People type GELU's constants with five digits. */
  private static final double NEAR = 2e-5;

  private static final double[] PROBES = {
    0.75, -1.25, 0, 0.01, -0.01, 0.3, -0.4, 2, -3, 7, -9, 1e4, -1e4
  };
  private static final List<Fn> SMOOTH =
      List.of(Fn.ADD, Fn.SUB, Fn.MUL, Fn.DIV, Fn.NEG, Fn.SIGMOID, Fn.TANH, Fn.ERF);

  private Spelled() {}

  /** SiLU or a GELU as one function, if that is what a product completes. */
  static Value activation(Value y) {
    List<Value> origins = new ArrayList<>(List.of(y));
    for (int i = 0; i < origins.size() && i < LONGEST && y.type() == Type.FLOAT; i++) {
      Value x = origins.get(i);
      for (Fn fn : List.of(Fn.SILU, Fn.GELU, Fn.GELU_TANH)) {
        if (i > 0
            && x.shape().equals(y.shape())
            && agree(y, x.map(fn), x)
            && between(y, x).stream().allMatch(v -> v == x || v.isConstant() || isSmooth(v))) {
          return x.map(fn);
        }
      }
      if (isSmooth(x)) {
        x.inputs().stream()
            .filter(v -> !v.isConstant() && !origins.contains(v))
            .forEach(origins::add);
      }
    }
    return y;
  }

  private static boolean isSmooth(Value value) {
    return SMOOTH.stream().anyMatch(value::is);
  }

  /** Whether two values are one function of each element of x, at probes and at their constants. */
  public static boolean agree(Value first, Value second, Value x) {
    return DoubleStream.of(PROBES).allMatch(probe -> agree(first, second, x, probe))
        && between(first, x).stream()
            .filter(Value::isConstant)
            .allMatch(constant -> agree(first, second, x, constant.data().real(0)));
  }

  private static boolean agree(Value first, Value second, Value x, double probe) {
    double wanted = at(second, x, probe);
    return Math.abs(at(first, x, probe) - wanted) <= NEAR * Math.min(1, Math.abs(probe));
  }

  private static List<Value> between(Value y, Value x) {
    return Graph.order(List.of(y), value -> value != x && !value.isConstant());
  }

  /** An element of y where x's is the probe; NaN unless y is a short function of that alone. */
  public static double at(Value y, Value x, double probe) {
    return at(y, new HashMap<>(Map.of(x, probe)), LONGEST / 2);
  }

  private static double at(Value y, Map<Value, Double> known, int depth) {
    Double done = known.get(y);
    if (done != null) {
      return done;
    }
    if (y.isConstant()) {
      return y.count().is(1) ? y.data().real(0) : Double.NaN;
    }
    if (depth == 0 || !(y.op() instanceof Op.Map map) || y.type().isInteger()) {
      return Double.NaN;
    }
    double[] in = new double[3];
    for (int i = 0; i < y.inputs().size(); i++) {
      in[i] = at(y.input(i), known, depth - 1);
      if (Double.isNaN(in[i])) {
        return Double.NaN;
      }
    }
    double result =
        map.fn().takes(Type.FLOAT)
            ? map.fn().real(in[0], in[1], in[2])
            : (double) map.fn().integer((long) in[0], (long) in[1], 0);
    known.put(y, y.type() == Type.BOOL && result != 0 ? 1 : result);
    return at(y, known, depth);
  }

  /**
   * {@code exp(s) / Σ exp(s)} as a softmax, or {@code s − log Σ exp(s)} as its logarithm.
   *
   * @param unshifted whether to take it also where s is not {@code x − max x}, and so may overflow
   */
  public static Value softmax(Value y, boolean unshifted) {
    boolean log = y.is(Fn.SUB) && y.input(1).is(Fn.LOG);
    if (!log && !y.is(Fn.DIV)) {
      return y;
    }
    Value sum = log ? y.input(1).input(0) : y.input(1);
    if (!(sum.op() instanceof Op.Reduce reduce)
        || reduce.fn() != Fn.ADD
        || !sum.input(0).is(Fn.EXP)) {
      return y;
    }
    Value s = sum.input(0).input(0);
    int[] axes = reduce.axes().stream().mapToInt(axis -> axis).toArray();
    boolean shifted = s.is(Fn.SUB) && s.input(1) == sameRank(s.input(0), s).reduce(Fn.MAX, axes);
    boolean whole = y.input(0) == (log ? s : sum.input(0)) && (shifted || unshifted);
    return whole ? (shifted ? s.input(0) : s).softmax(log, axes) : y;
  }

  private static Value sameRank(Value x, Value otherwise) {
    return x.rank() == otherwise.rank() ? x : otherwise;
  }
}
