package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.plan.layout.Point;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A loop along each axis of a shape, and one over the samples. */
record Grid(Range samples, List<Range> axes) {
  private static final List<String> IMAGE = List.of("b", "c", "y", "x");
  private static final List<String> OTHER = List.of("i", "j", "l", "m", "p", "q");

  /** The loop along {@code lane}, unless that is −1, visits whole vectors. */
  static Grid of(Range samples, List<Size> shape, int lane) {
    return new Grid(
        samples,
        IntStream.range(0, shape.size())
            .mapToObj(
                axis ->
                    new Range(
                        name(axis, shape.size()),
                        axis == lane ? Kernel.pad(shape.get(axis)) : shape.get(axis)))
            .toList());
  }

  static String name(int axis, int rank) {
    return rank == IMAGE.size()
        ? IMAGE.get(axis)
        : axis < OTHER.size() ? OTHER.get(axis) : "i" + axis;
  }

  Point point() {
    return new Point(samples.index(), axes.stream().map(Range::index).toList());
  }

  /** The loops along some axes, in that order. */
  List<Range> along(List<Integer> order) {
    return order.stream().map(axes::get).toList();
  }

  /** The loop over the samples, and within it those along some axes. */
  List<Range> loops(List<Integer> order) {
    return Stream.concat(Stream.of(samples), along(order).stream()).toList();
  }
}
