package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.List;

/** Evenly spaced positions along one axis, as Slice and Split keep them. */
public record Span(int axis, int start, int step, int count) {
  /** What a Slice keeps of a tensor of this shape, for each axis that it names. */
  public static List<Span> ofSlice(Operands node, List<Integer> dims) {
    List<Long> starts = node.integers("starts", 1);
    List<Long> ends = node.integers("ends", 2);
    List<Integer> axes = Operands.axes(node.integers("axes", 3), dims.size());
    List<Span> spans = new ArrayList<>();
    for (int i = 0; i < starts.size(); i++) {
      int axis = axes.isEmpty() ? i : axes.get(i);
      long step = node.has(4) ? node.constant(4).longs().get(i) : 1;
      Unsupported.unless(step != 0, "a step is 0");
      int size = dims.get(axis);
      int highest = step > 0 ? size : size - 1;
      int start = clamp(starts.get(i), size, 0, highest);
      int end = clamp(ends.get(i), size, step > 0 ? 0 : -1, highest);
      int count = size == 0 ? 0 : (int) Math.max(0, Math.ceil(((double) end - start) / step));
      spans.add(new Span(axis, start, count > 1 ? (int) step : 1, count));
    }
    return spans;
  }

  /** What each output of a Split takes from a tensor of this shape. */
  public static List<Span> ofSplit(Operands node, List<Integer> dims) {
    int axis = Operands.axis(node.integer("axis", 0), dims.size());
    int size = dims.get(axis);
    List<Long> sizes = node.integers("split", 1);
    int parts = node.integer("num_outputs", node.node().outputs().size());
    List<Span> spans = new ArrayList<>();
    int next = 0;
    for (int i = 0; i < node.node().outputs().size(); i++) {
      long count =
          sizes.isEmpty() ? Math.min((size + parts - 1L) / parts, size - next) : sizes.get(i);
      Unsupported.unless(count >= 0 && count <= size - next, "its parts do not fit " + dims);
      spans.add(new Span(axis, next, 1, (int) count));
      next += (int) count;
    }
    return spans;
  }

  /** A position that may count from the end, held within bounds. */
  static int clamp(long position, int size, int lowest, int highest) {
    return (int) Math.max(lowest, Math.min(highest, position < 0 ? position + size : position));
  }

  /** A position along an axis of this size, which may count from the end. */
  public static int position(double given, int size) {
    Unsupported.unless(given >= -size && given < size, "an index is out of range");
    return (int) (given < 0 ? given + size : given);
  }

  /** The position in the input of a cell of the result. */
  public int source(int at) {
    return start + at * step;
  }
}
