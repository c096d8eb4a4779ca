package dev.synapt.processor.plan.autodiff;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes gradients back through views, and adds up the shares of a value that several slices read.
 */
public final class Views {
  private Views() {}

  /**
   * The gradient of a view's operand, which has that shape: 0 at the cells that the view passes
   * over.
   */
  static Value undo(Op.View view, Value g, List<Size> shape) {
    List<Op.View.Axis> axes = view.axes();
    Value summed =
        g.sum(
            IntStream.range(0, axes.size()).filter(axis -> axes.get(axis).source() < 0).toArray());
    List<Op.View.Axis> back =
        new ArrayList<>(Collections.nCopies(shape.size(), new Op.View.Axis(Size.ONE, -1, 0)));
    int[] steps = new int[shape.size()];
    for (int axis = 0; axis < axes.size(); axis++) {
      int source = axes.get(axis).source();
      if (source >= 0) {
        back.set(source, new Op.View.Axis(g.size(axis), axis, 1));
        steps[source] = axes.get(axis).step();
      }
    }
    Value result =
        g.graph()
            .apply(
                new Op.View(List.copyOf(back), Collections.nCopies(axes.size(), Size.ZERO)),
                summed);
    for (int axis = 0; axis < shape.size(); axis++) {
      Size start = view.starts().get(axis);
      Size last = result.size(axis).plus(-1);
      if (steps[axis] < 0) {
        result = result.slice(axis, last, result.size(axis), -1);
        start = start.plus(last.times(steps[axis]));
      }
      result = spaced(result, axis, Math.abs(steps[axis]));
      if (!result.size(axis).equals(shape.get(axis))) {
        result =
            result.pad(
                axis, start, shape.get(axis).minus(start).minus(result.size(axis)), g.like(0));
      }
    }
    return result;
  }

  /** The sum of shares. Two that are zero in each other's places are joined instead. */
  static Value sum(List<Value> shares) {
    List<Value> terms = new ArrayList<>();
    for (Value share : shares) {
      Value joined = terms.isEmpty() ? null : join(terms.get(terms.size() - 1), share);
      if (joined == null) {
        terms.add(share);
      } else {
        terms.set(terms.size() - 1, joined);
      }
    }
    return terms.stream().reduce(Value::plus).orElseThrow();
  }

  private static Value spaced(Value g, int axis, int step) {
    if (step <= 1) {
      return g;
    }
    List<Size> shape = new ArrayList<>(g.shape());
    shape.set(axis, g.size(axis).times(step));
    return g.unsqueeze(axis + 1)
        .pad(axis + 1, Size.ZERO, Size.of(step - 1), g.like(0))
        .reshape(shape)
        .slice(axis, Size.ZERO, shape.get(axis).plus(1 - step), 1);
  }

  private static @Nullable Value join(Value left, Value right) {
    if (!(left.op() instanceof Op.Concat concat) || !concat.equals(right.op())) {
      return null;
    }
    int axis = concat.axis();
    TreeMap<Long, Value> parts = new TreeMap<>();
    for (Value whole : List.of(left, right)) {
      long start = 0;
      for (Value part : whole.inputs()) {
        if (!part.size(axis).isLiteral() || (!isZero(part) && parts.put(start, part) != null)) {
          return null;
        }
        start += part.size(axis).literal();
      }
    }
    List<Value> joined = new ArrayList<>();
    long end = 0;
    for (Map.Entry<Long, Value> part : parts.entrySet()) {
      if (part.getKey() < end) {
        return null;
      }
      joined.addAll(List.of(zeros(left, axis, part.getKey() - end), part.getValue()));
      end = part.getKey() + part.getValue().size(axis).literal();
    }
    joined.add(zeros(left, axis, left.size(axis).literal() - end));
    return left.graph().concat(axis, joined);
  }

  private static Value zeros(Value like, int axis, long count) {
    List<Size> shape = new ArrayList<>(like.shape());
    shape.set(axis, Size.of(count));
    return like.graph().filled(like.type(), shape, 0);
  }

  /** Whether it is the number 0, broadcast. */
  public static boolean isZero(Value value) {
    return value.op() instanceof Op.View && value.input(0) == value.like(0);
  }
}
