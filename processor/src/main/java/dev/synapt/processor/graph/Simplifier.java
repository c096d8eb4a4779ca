package dev.synapt.processor.graph;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The simplifications that change no bit of any result, made as each value is. */
final class Simplifier {
  private Simplifier() {}

  /** A simpler value that equals the operation's result, or null. */
  static @Nullable Value simpler(Graph graph, Op op, List<Value> in, Type type, List<Size> shape) {
    Value folded = SizeFolding.fold(graph, op, in, type, shape);
    if (folded != null) {
      return folded;
    }
    return switch (op.kind()) {
      case MAP -> map((Op.Map) op, in, shape);
      case REDUCE -> reduce(graph, (Op.Reduce) op, in.get(0));
      case VIEW -> view(graph, (Op.View) op, in.get(0));
      case RESHAPE -> reshape(graph, op, in.get(0), shape);
      case CONCAT -> concat(graph, (Op.Concat) op, in);
      case GATHER -> gather((Op.Gather) op, in);
      case VARIANT -> in.get(0) == in.get(1) ? in.get(0) : null;
      default -> null;
    };
  }

  private static @Nullable Value map(Op.Map map, List<Value> in, List<Size> shape) {
    Value first = in.get(0);
    return switch (map.fn()) {
      case CAST -> first.type() == map.type() ? first : null;
      case MUL -> isScalar(in.get(1), 1) ? first : isScalar(first, 1) ? in.get(1) : null;
      case DIV, POW -> isScalar(in.get(1), 1) ? first : null;
      case SELECT ->
          first.isConstant() && first.count().is(1)
              ? in.get(first.data().integer(0) != 0 ? 1 : 2).broadcast(shape)
              : null;
      default -> null;
    };
  }

  private static boolean isScalar(Value value, double number) {
    return value.isConstant() && value.rank() == 0 && value.data().real(0) == number;
  }

  private static @Nullable Value reduce(Graph graph, Op.Reduce reduce, Value operand) {
    List<Integer> axes = reduce.axes().stream().filter(axis -> !operand.size(axis).is(1)).toList();
    if (axes.isEmpty()) {
      return operand;
    }
    return axes.equals(reduce.axes())
        ? null
        : graph.apply(new Op.Reduce(reduce.fn(), axes), operand);
  }

  /** An axis of size 1 moves along nothing, and a view of a view is one view. */
  private static @Nullable Value view(Graph graph, Op.View view, Value operand) {
    List<Op.View.Axis> axes = new ArrayList<>();
    boolean whole =
        view.axes().size() == operand.rank()
            && view.starts().stream().allMatch(start -> start.is(0));
    for (Op.View.Axis axis : view.axes()) {
      boolean still = axis.size().is(1) || axis.source() < 0;
      whole =
          whole
              && axis.size().equals(operand.size(axes.size()))
              && (axis.size().is(1) || (axis.source() == axes.size() && axis.step() == 1));
      axes.add(still ? new Op.View.Axis(axis.size(), -1, 0) : axis);
    }
    if (whole) {
      return operand;
    }
    if (operand.op() instanceof Op.View inner) {
      List<Size> starts = new ArrayList<>(inner.starts());
      for (int i = 0; i < operand.rank(); i++) {
        Op.View.Axis axis = inner.axes().get(i);
        if (axis.source() >= 0) {
          starts.set(
              axis.source(),
              starts.get(axis.source()).plus(view.starts().get(i).times(axis.step())));
        }
      }
      axes.replaceAll(
          axis ->
              axis.source() < 0
                  ? axis
                  : new Op.View.Axis(
                      axis.size(),
                      inner.axes().get(axis.source()).source(),
                      axis.step() * inner.axes().get(axis.source()).step()));
      return graph.apply(new Op.View(List.copyOf(axes), List.copyOf(starts)), operand.input(0));
    }
    return axes.equals(view.axes())
        ? null
        : graph.apply(new Op.View(List.copyOf(axes), view.starts()), operand);
  }

  /** A reshape that only adds and drops axes of size 1 is a view. */
  private static @Nullable Value reshape(Graph graph, Op op, Value operand, List<Size> shape) {
    if (operand.op() instanceof Op.Reshape) {
      return graph.apply(op, operand.input(0));
    }
    List<Integer> sources =
        IntStream.range(0, operand.rank())
            .filter(axis -> !operand.size(axis).is(1))
            .boxed()
            .toList();
    if (!sources.stream()
        .map(operand::size)
        .toList()
        .equals(shape.stream().filter(size -> !size.is(1)).toList())) {
      boolean keepsOrder =
          operand.op() instanceof Op.View view && keepsOrder(view, operand.input(0));
      return keepsOrder ? graph.apply(op, operand.input(0)) : null;
    }
    Iterator<Integer> next = sources.iterator();
    List<Op.View.Axis> axes = new ArrayList<>();
    shape.forEach(
        size ->
            axes.add(
                size.is(1)
                    ? new Op.View.Axis(size, -1, 0)
                    : new Op.View.Axis(size, next.next(), 1)));
    return graph.apply(
        new Op.View(List.copyOf(axes), Collections.nCopies(operand.rank(), Size.ZERO)), operand);
  }

  private static boolean keepsOrder(Op.View view, Value source) {
    List<Op.View.Axis> whole =
        IntStream.range(0, source.rank())
            .filter(axis -> !source.size(axis).is(1))
            .mapToObj(axis -> new Op.View.Axis(source.size(axis), axis, 1))
            .toList();
    return view.starts().stream().allMatch(start -> start.is(0))
        && whole.equals(view.axes().stream().filter(axis -> !axis.size().is(1)).toList());
  }

  private static @Nullable Value concat(Graph graph, Op.Concat concat, List<Value> parts) {
    List<Value> filled = parts.stream().filter(part -> !part.size(concat.axis()).is(0)).toList();
    if (filled.size() <= 1) {
      return filled.isEmpty() ? parts.get(0) : filled.get(0);
    }
    return filled.size() < parts.size() ? graph.apply(concat, filled) : null;
  }

  /** Indices that are known and evenly spaced make a view. */
  private static @Nullable Value gather(Op.Gather gather, List<Value> in) {
    List<Size> places =
        in.size() == 2 && in.get(1).rank() <= 1 ? SizeFolding.elements(in.get(1)) : null;
    if (places == null || places.isEmpty()) {
      return null;
    }
    Value data = in.get(0);
    Size last = data.size(gather.axis()).plus(-1);
    Size first = places.get(0);
    if (in.get(1).rank() == 0) {
      return data.at(gather.axis(), first.min(last).max(Size.ZERO));
    }
    Size step = places.size() == 1 ? Size.ONE : places.get(1).minus(first);
    boolean even =
        step.isLiteral()
            && !step.is(0)
            && IntStream.range(0, places.size())
                .allMatch(
                    i ->
                        places.get(i).equals(first.plus(step.times(i)))
                            && places.get(i).least() >= 0
                            && places.get(i).atMost(last));
    return even ? data.slice(gather.axis(), first, Size.of(places.size()), step.literal()) : null;
  }
}
