package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Range;
import dev.synapt.processor.layer.Shape;
import java.util.List;

/** The loops that visit every value of a shape. */
record Grid(Range samples, Range y, Range x, Range channels) {
  /** Visits the padded channels too, so that it can go a vector at a time. */
  static Grid padded(Range samples, Shape shape) {
    return of(samples, shape, Tensor.pad(shape.channels()));
  }

  /** Visits only the real channels. */
  static Grid exact(Range samples, Shape shape) {
    return of(samples, shape, shape.channels());
  }

  private static Grid of(Range samples, Shape shape, int channels) {
    return new Grid(
        samples,
        Range.of("y", shape.height()),
        Range.of("x", shape.width()),
        Range.of("c", channels));
  }

  Point point() {
    return new Point(samples.index(), y.index(), x.index(), channels.index());
  }

  List<Range> all() {
    return List.of(samples, y, x, channels);
  }

  List<Range> pixels() {
    return List.of(y, x);
  }

  /** The loops left over when pixels are summed. */
  List<Range> planes() {
    return List.of(samples, channels);
  }
}
