package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxNode;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Slices at places that only a call knows. The result has the shape that the file declares for it,
 * and a call whose places give another is an error. A Pad of that kind has no shape at all, so it
 * hands on its input, and the Shape and Slice nodes that read it add its margins.
 */
final class Crops {
  private Crops() {}

  /** Whether a Pad is left to its readers. */
  static boolean isDeferred(Call pad) {
    List<OnnxNode> readers = pad.context().readers(pad.node().outputs().get(0));
    return !isKnown(pad, 1)
        && pad.choice("mode", "constant", "edge", "reflect", "wrap").equals("constant")
        && !readers.isEmpty()
        && readers.stream()
            .allMatch(
                node ->
                    Set.of("Shape", "Slice").contains(node.operator())
                        && node.inputs().lastIndexOf(pad.node().outputs().get(0)) == 0);
  }

  /** The deferred Pad that gives a node its first input, if one does. */
  static @Nullable Call padBefore(Call call) {
    Call pad = call.context().producer(call.node().inputs().get(0));
    return pad != null && pad.operator().equals("Pad") && isDeferred(pad) ? pad : null;
  }

  /** Whether an input is absent or follows from the shapes. */
  static boolean isKnown(Call call, int input) {
    return !call.has(input) || call.in(input).isConstant() || call.in(input).asSizes().isPresent();
  }

  /** The sizes of a deferred Pad's result. */
  static Value shape(Call pad, Value x) {
    return x.graph()
        .concat(
            0, IntStream.range(0, x.rank()).mapToObj(a -> size(pad, x, a).unsqueeze(0)).toList());
  }

  private static Value size(@Nullable Call pad, Value x, int axis) {
    Value size = x.graph().size(Type.INT64, x.size(axis));
    return pad == null ? size : size.plus(margin(pad, axis, 0)).plus(margin(pad, axis, 1));
  }

  private static Value margin(Call pad, int axis, int side) {
    List<Integer> axes = IntStream.of(Slices.padded(pad)).boxed().toList();
    Value pads = pad.in(1).reshape(Size.list(2, axes.size()));
    return axes.contains(axis)
        ? pads.at(0, Size.of(side)).at(0, Size.of(axes.indexOf(axis)))
        : pads.like(0);
  }

  /** A Slice along these axes, with these steps. */
  static Value slice(Call call, int[] axes, int[] steps) {
    Call pad = padBefore(call);
    Graph graph = call.graph();
    Value y = call.in(0);
    for (int axis = 0; axis < y.rank(); axis++) {
      int i = IntStream.of(axes).boxed().toList().indexOf(axis);
      Value size = size(pad, call.in(0), axis);
      if (i < 0 && size.asSizes().isPresent()) {
        continue;
      }
      int step = i < 0 ? 1 : steps[i];
      Value last = step > 0 ? size : size.plus(-1);
      Value start = i < 0 ? size.like(0) : position(call.in(1), i, size, 0, last);
      Value end = i < 0 ? size : position(call.in(2), i, size, step > 0 ? 0 : -1, last);
      Size count = declared(call, axis);
      Value span = end.minus(start).plus(step - Integer.signum(step));
      graph.guard(span.over(size.like(step)).map(Fn.MAX, size.like(0)), count, count);
      Value places = graph.iota(Type.INT64, count, 0, 1).times(step).plus(start);
      if (pad == null) {
        y = y.gather(axis, places);
      } else {
        Value inner = places.minus(margin(pad, axis, 0));
        Value inside = Axes.along(Sampling.isWithin(inner, y.size(axis)), axis, y.rank());
        y = inside.select(y.gather(axis, inner), Slices.filling(pad));
      }
    }
    return y;
  }

  private static Value position(Value given, int index, Value size, int least, Value most) {
    Misfit.unless(given.rank() == 1 && given.size(0).least() > index, "it lacks a start or an end");
    Value place = given.at(0, Size.of(index)).cast(Type.INT64);
    Value zero = size.like(0);
    Value forward = place.plus(place.less(zero).select(size, zero));
    return forward.map(Fn.MAX, size.like(least)).map(Fn.MIN, most);
  }

  private static Size declared(Call call, int axis) {
    List<Object> dims = call.context().declared(call.node().outputs().get(0));
    if (dims.size() != call.in(0).rank() || !(dims.get(axis) instanceof Long size)) {
      throw call.unknown(isKnown(call, 1) ? 2 : 1);
    }
    return Size.of(size);
  }
}
