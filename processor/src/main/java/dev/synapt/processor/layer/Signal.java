package dev.synapt.processor.layer;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.graph.Window;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One sample's output of a layer.
 *
 * @param value {@code [1, channels, height, width]}. Where samples are filled up, the width is that
 *     of the longest in the chunk, and past a sample's own end lie finite values that mean nothing.
 * @param length the sample's own width as a float of rank 0, or null if all have the whole width
 */
record Signal(Value value, @Nullable Value length) {
  Size width() {
    return value.size(3);
  }

  /** Bools {@code [1, 1, 1, width]}: true within the sample. */
  Value within() {
    return value.graph().iota(Type.FLOAT, width(), 3, 4).less(Objects.requireNonNull(length));
  }

  /** The value, with a number in place of whatever lies past the sample's end. */
  Value masked(double filling) {
    return length == null ? value : within().select(value, value.like(filling));
  }

  /** The sample followed by zeros, up to the declared width. */
  Value padded(int declared) {
    return length == null
        ? value
        : masked(0).pad(3, Size.ZERO, Size.of(declared).minus(width()), value.like(0));
  }

  /** What a convolution reads. One that looks only backward never meets the filling. */
  Value under(Window window) {
    Window.Axis axis = window.x();
    return axis.after() == 0 && axis.before() >= axis.span() - 1 ? value : masked(0);
  }

  /** The largest of the sample's own cells in each window. */
  Value maxPool(Window window, Size height, Size width) {
    Value pooled = Composites.maxPool(masked(-Float.MAX_VALUE), window, height, width);
    return length == null
        ? pooled
        : pooled.map(Fn.LESS_EQUAL, value.like(-Float.MAX_VALUE)).select(value.like(0), pooled);
  }

  /** The mean of the sample's own cells in each window. */
  Value averagePool(Window window, Size height, Size width) {
    if (length == null) {
      return Composites.averagePool(value, window, height, width, false);
    }
    Window.Axis axis = window.x();
    if (width.is(1) && axis.size() - axis.before() >= width().bound()) {
      return masked(0).sum(3).over(length);
    }
    Value start =
        value.graph().iota(Type.FLOAT, width, 3, 4).times(axis.stride()).plus(-axis.before());
    Value cells =
        start.plus(axis.size()).map(Fn.MIN, length).minus(start.map(Fn.MAX, value.like(0)));
    return Composites.sumPool(masked(0), window, height, width)
        .over(cells.map(Fn.MAX, value.like(1)));
  }
}
