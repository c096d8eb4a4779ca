package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Meanings;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.List;
import java.util.function.BiFunction;

/** The operators that work along axes: reductions, searches, running sums and softmaxes. */
public final class Reductions {
  private Reductions() {}

  static void addTo(Operators table) {
    add(table, "ReduceSum", Value::sum);
    add(table, "ReduceMean", Value::mean);
    add(table, "ReduceMax", (x, axes) -> x.reduce(Fn.MAX, axes));
    add(table, "ReduceMin", (x, axes) -> x.reduce(Fn.MIN, axes));
    add(table, "ReduceProd", (x, axes) -> x.reduce(Fn.MUL, axes));
    add(table, "ReduceL1", (x, axes) -> x.map(Fn.ABS).sum(axes));
    add(table, "ReduceSumSquare", (x, axes) -> x.times(x).sum(axes));
    add(table, "ReduceL2", (x, axes) -> x.times(x).sum(axes).map(Fn.SQRT));
    add(table, "ReduceLogSum", (x, axes) -> x.sum(axes).map(Fn.LOG));
    add(table, "ReduceLogSumExp", Reductions::logSumExp);
    table.add("ArgMax", call -> search(call, Fn.MAX));
    table.add("ArgMin", call -> search(call, Fn.MIN));
    table.addSeveral("TopK", Reductions::top);
    table.add("CumSum", call -> running(call, Fn.ADD));
    table.add("CumProd", call -> running(call, Fn.MUL));
    table.add("Softmax", call -> call.in(0).softmax(false, softmaxAxes(call)));
    table.add("LogSoftmax", call -> call.in(0).softmax(true, softmaxAxes(call)));
    table.add("Hardmax", Reductions::hardmax);
  }

  private static void add(Operators table, String name, BiFunction<Value, int[], Value> reduce) {
    table.add(
        name,
        call -> {
          int[] axes = reduced(call);
          Value result = reduce.apply(call.in(0), axes);
          return call.flag("keepdims", true) ? result : Axes.drop(result, axes);
        });
  }

  /** The axes that a reduction works along. */
  public static int[] reduced(Call call) {
    List<Long> axes = call.integers("axes", 1);
    int rank = call.in(0).rank();
    return call.flag("noop_with_empty_axes", false) ? Axes.of(axes, rank) : Axes.orAll(axes, rank);
  }

  private static Value logSumExp(Value x, int[] axes) {
    Value max = x.reduce(Fn.MAX, axes).map(Fn.STOP);
    Value shift = max.map(Fn.ABS).less(x.like(Double.POSITIVE_INFINITY)).select(max, x.like(0));
    return x.minus(shift).map(Fn.EXP).sum(axes).map(Fn.LOG).plus(shift);
  }

  private static Value search(Call call, Fn fn) {
    Value x = call.in(0);
    int axis = call.axis(0);
    call.graph().requireAtMost(Size.ONE, x.size(axis), () -> "it searches an empty axis");
    Value place = place(extremes(x, fn, axis), axis, call.flag("select_last_index", false));
    return call.flag("keepdims", true) ? place : place.squeeze(axis);
  }

  /** The place of the first greatest value along an axis, which stays with a size of 1. */
  static Value argMax(Value x, int axis) {
    return place(extremes(x, Fn.MAX, axis), axis, false);
  }

  /** Where the least or greatest values are. A NaN outdoes all others, as in NumPy. */
  private static Value extremes(Value x, Fn fn, int axis) {
    Value best = x.equal(x.reduce(fn, axis));
    return x.type().isReal() ? best.map(Fn.OR, Functions.isNan(x)) : best;
  }

  /** The first or last place that is marked. Floats count in vectors, and exactly up to 2²⁴. */
  private static Value place(Value marks, int axis, boolean last) {
    Value places =
        Axes.positions(marks, axis, marks.size(axis).most() <= 1 << 24 ? Type.FLOAT : Type.INT64);
    return marks
        .select(places, places.like(last ? -1 : Integer.MAX_VALUE))
        .reduce(last ? Fn.MAX : Fn.MIN, axis)
        .cast(Type.INT64);
  }

  /** Each round takes the first best value of those that are left. */
  private static List<Value> top(Call call) {
    Value x = call.in(0);
    Graph graph = call.graph();
    int axis = call.axis(-1);
    Size count = call.sizes("k", 1).get(0);
    Fn fn = call.flag("largest", true) ? Fn.MAX : Fn.MIN;
    call.ignore("sorted");
    graph.requireAtMost(count, x.size(axis), () -> "k = " + count + " exceeds " + x.size(axis));
    Value worst = graph.constant(Meanings.identity(fn, x.type()));
    List<Value> rounds =
        graph.loop(
            count,
            false,
            List.of(graph.filled(Type.BOOL, x.shape(), 1)),
            (round, states) -> {
              Value left = states.get(0);
              Value best = extremes(left.select(x.map(Fn.STOP), worst), fn, axis).map(Fn.AND, left);
              Value place = place(best, axis, false);
              Value others = Axes.positions(x, axis, Type.INT64).equal(place).not();
              return List.of(left.map(Fn.AND, others), place.squeeze(axis));
            });
    Value places = Axes.move(rounds.get(1), 0, axis);
    return List.of(x.gather(0, Indexing.elements(places, axis)), places);
  }

  private static Value running(Call call, Fn fn) {
    Value x = call.in(0);
    int axis = x.axis((int) call.real("axis", 1, 0));
    boolean exclusive = call.flag("exclusive", false);
    Value start =
        call.graph()
            .constant(Meanings.identity(fn, x.type()))
            .broadcast(Axes.spliced(x.shape(), axis, axis + 1, List.of()));
    List<Value> results =
        call.graph()
            .loop(
                x.size(axis),
                call.flag("reverse", false),
                List.of(start),
                (at, states) -> {
                  Value next = states.get(0).map(fn, x.at(axis, at));
                  return List.of(next, exclusive ? states.get(0) : next);
                });
    return Axes.move(results.get(1), 0, axis);
  }

  /** Before opset 13, a softmax runs from its axis to the last. */
  public static int[] softmaxAxes(Call call) {
    return call.opset() < 13
        ? Axes.range(call.axis(1), call.in(0).rank())
        : new int[] {call.axis(-1)};
  }

  private static Value hardmax(Call call) {
    int[] axes = softmaxAxes(call);
    Value rows = Axes.merge(call.in(0), axes[0], axes[0] + axes.length);
    return Axes.positions(rows, axes[0], Type.INT64)
        .equal(argMax(rows, axes[0]))
        .cast(rows.type())
        .reshape(call.in(0).shape());
  }
}
