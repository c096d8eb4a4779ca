package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** Small rearrangements of axes that many operators need. */
final class Axes {
  private Axes() {}

  static int[] range(int from, int to) {
    return IntStream.range(from, to).toArray();
  }

  /** Distinct axes, counted from the front. */
  static int[] of(List<Long> given, int rank) {
    for (long axis : given) {
      Misfit.unless(
          axis >= -rank && axis < rank, "axis %s is outside a tensor of rank %s", axis, rank);
    }
    int[] axes = given.stream().mapToInt(axis -> Math.floorMod(axis, rank)).distinct().toArray();
    Misfit.unless(axes.length == given.size(), "%s repeats an axis", given);
    return axes;
  }

  /** Those axes, or all if there are none. */
  static int[] orAll(List<Long> given, int rank) {
    return given.isEmpty() ? range(0, rank) : of(given, rank);
  }

  /** A shape with other sizes in place of those from {@code from} up to {@code to}. */
  static List<Size> spliced(List<Size> shape, int from, int to, List<Size> sizes) {
    List<Size> result = new ArrayList<>(shape.subList(0, from));
    result.addAll(sizes);
    result.addAll(shape.subList(to, shape.size()));
    return result;
  }

  /** The shape of x with another size along one axis. */
  static List<Size> resized(Value x, int axis, Size size) {
    return spliced(x.shape(), x.axis(axis), x.axis(axis) + 1, List.of(size));
  }

  /** The axes from {@code from} up to {@code to} as one. */
  static Value merge(Value x, int from, int to) {
    Size size = Size.product(x.shape().subList(from, to));
    return x.reshape(spliced(x.shape(), from, to, List.of(size)));
  }

  /** One axis as two. */
  static Value split(Value x, int axis, Size outer, Size inner) {
    return x.reshape(spliced(x.shape(), x.axis(axis), x.axis(axis) + 1, List.of(outer, inner)));
  }

  /** One axis as that many equal parts. */
  static Value split(Value x, int axis, int parts) {
    return split(x, axis, Size.of(parts), x.size(axis).over(parts));
  }

  /** Each cell along an axis, several times in a row. */
  static Value repeat(Value x, int axis, Size times) {
    Value column = x.unsqueeze(axis + 1);
    return merge(column.broadcast(resized(column, axis + 1, times)), axis, axis + 2);
  }

  /** One axis moved to another place. */
  static Value move(Value x, int from, int to) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, x.rank()).boxed().toList());
    order.add(x.axis(to), order.remove(x.axis(from)));
    return x.transpose(order.stream().mapToInt(axis -> axis).toArray());
  }

  /** Without some axes of size 1, which are counted from the front. */
  static Value drop(Value x, int... axes) {
    int[] sorted = IntStream.of(axes).sorted().toArray();
    for (int i = sorted.length - 1; i >= 0; i--) {
      x = x.squeeze(sorted[i]);
    }
    return x;
  }

  /** Values that broadcast over a tensor of that rank from one of its axes on. */
  static Value along(Value values, int axis, int rank) {
    List<Size> shape = new ArrayList<>(values.shape());
    shape.addAll(Collections.nCopies(Math.max(0, rank - axis - values.rank()), Size.ONE));
    return values.reshape(shape);
  }

  /** One value for each channel of x, ready to broadcast. */
  static Value perChannel(Value values, Value x) {
    Misfit.unless(
        values.count().equals(x.size(1)),
        "it has %s values in a parameter for %s channels",
        values.count(),
        x.size(1));
    return along(values.reshape(List.of(x.size(1))), 1, x.rank());
  }

  /** Each cell's position along an axis of x, ready to broadcast. */
  static Value positions(Value x, int axis, Type type) {
    return x.graph().iota(type, x.size(axis), x.axis(axis), x.rank());
  }
}
