package dev.synapt.processor.plan.layout;

import dev.synapt.processor.ir.Affine;
import java.util.ArrayList;
import java.util.List;

/** The place of a cell in a value. {@code sample} counts from the first sample of the call. */
public record Point(Affine sample, List<Affine> index) {
  /** A cell of an image. */
  public static Point of(Affine sample, Affine image, Affine channel, Affine y, Affine x) {
    return new Point(sample, List.of(image, channel, y, x));
  }

  /** The index along an axis. */
  public Affine along(int axis) {
    return index.get(axis);
  }

  /** The same sample's cell at another index. */
  public Point at(List<Affine> other) {
    return new Point(sample, other);
  }

  /** The cell with one index changed. */
  public Point with(int axis, Affine place) {
    List<Affine> changed = new ArrayList<>(index);
    changed.set(axis, place);
    return at(changed);
  }

  /** In an image, the same channel at another position. */
  public Point at(Affine y, Affine x) {
    return of(sample, along(0), along(1), y, x);
  }

  /** In an image, the same position in another channel. */
  public Point withChannel(Affine channel) {
    return with(1, channel);
  }
}
