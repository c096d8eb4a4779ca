package dev.synapt.processor.plan.layout;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A value's cells in a buffer, with the strides that find each.
 *
 * @param offset the place of the first cell of the call's first sample
 * @param sampleStride 0 where all samples share it
 * @param paddedAxis the axis along which whole vectors may be stored past its end, or −1
 * @param entire whether it is all of a buffer that has a vector's room after each sample
 */
public record Tensor(
    Buffer buffer,
    List<Size> shape,
    Size offset,
    Size sampleStride,
    List<Size> strides,
    Border border,
    int paddedAxis,
    boolean entire) {
  /** All of a buffer in row-major order, without gaps. */
  public static Tensor dense(Buffer buffer, List<Size> shape, List<Size> extents) {
    Size sampleStride = buffer.perSample() ? buffer.length() : Size.ZERO;
    List<Size> strides =
        IntStream.range(0, shape.size())
            .mapToObj(axis -> Size.product(extents.subList(axis + 1, extents.size())))
            .toList();
    return new Tensor(
        buffer,
        shape,
        Kernel.FROM.size().times(sampleStride),
        sampleStride,
        strides,
        Border.NONE,
        -1,
        false);
  }

  /** Another way through a buffer's cells, for reading. */
  public static Tensor view(
      Buffer buffer, List<Size> shape, Size offset, Size sampleStride, List<Size> strides) {
    return new Tensor(buffer, shape, offset, sampleStride, strides, Border.NONE, -1, false);
  }

  /** A cell. */
  public Expr.Load at(Point point) {
    Affine place = point.sample().times(sampleStride);
    for (int axis : order()) {
      place = place.plus(point.along(axis).times(strides.get(axis)));
    }
    return buffer.at(place.plus(offset));
  }

  /** The axes by their strides, outermost first. Those of size 1 lead, unless one is padded. */
  public List<Integer> order() {
    return IntStream.range(0, shape.size())
        .boxed()
        .sorted(
            Comparator.comparingLong(
                axis ->
                    axis == paddedAxis
                        ? 0
                        : shape.get(axis).is(1)
                            ? Long.MIN_VALUE
                            : -Math.abs(Kernel.typical(strides.get(axis)))))
        .toList();
  }

  /** Whether neighbours along an axis are neighbours in the buffer. */
  public boolean runsAlong(int axis) {
    return strides.get(axis).is(1);
  }

  /** Whether a contraction can store whole panels along an axis. */
  public boolean takesPanels(int axis) {
    return runsAlong(axis)
        && (axis == paddedAxis
            || shape.get(axis).isMultipleOf(Arrangement.columns(shape.get(axis))));
  }

  /**
   * The cells from {@code start} on along an axis. A vector that is stored past its end lands in
   * the cells after it, so parts are written in rising order.
   */
  public Tensor part(int axis, Size start, Size count) {
    List<Size> sizes = new ArrayList<>(shape);
    Size all = sizes.set(axis, count);
    boolean room =
        axis != paddedAxis
            || (start.isLiteral()
                && count.isLiteral()
                && all.isLiteral()
                && start.plus(Kernel.pad(count)).atMost(Kernel.pad(all)));
    return new Tensor(
        buffer,
        sizes,
        offset.plus(start.times(strides.get(axis))),
        sampleStride,
        strides,
        Border.NONE,
        room ? paddedAxis : -1,
        false);
  }

  /** The cells at one place along the first axis, or as many of them as that shape has. */
  public Tensor row(Size place, List<Size> sizes) {
    return new Tensor(
        buffer,
        sizes,
        offset.plus(place.times(strides.get(0))),
        sampleStride,
        strides.subList(1, strides.size()),
        Border.NONE,
        Math.max(-1, paddedAxis - 1),
        false);
  }

  /** The sides of its border. */
  public List<Tensor> frame() {
    Tensor wide =
        part(3, Size.of(-border.left()), shape.get(3).plus(border.left() + border.right()));
    return Stream.of(
            wide.part(2, Size.of(-border.top()), Size.of(border.top())),
            wide.part(2, shape.get(2), Size.of(border.bottom())),
            part(3, Size.of(-border.left()), Size.of(border.left())),
            part(3, shape.get(3), Size.of(border.right())))
        .filter(side -> !Size.product(side.shape).is(0))
        .toList();
  }
}
