package dev.synapt.processor.plan.layout;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Kernel;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The order of a value's axes in memory.
 *
 * @param order every axis, outermost first; the last lies in the lanes
 * @param padded whether that last one is rounded up to whole vectors. The padding may hold
 *     anything.
 * @param border the zeros around axes 2 and 3 of an image
 */
public record Arrangement(List<Integer> order, boolean padded, Border border) {
  /** The order in which windows read an image. */
  public static final List<Integer> CHANNELS_LAST = List.of(0, 2, 3, 1);

  /** PyTorch's order, without gaps. */
  public static Arrangement rowMajor(int rank) {
    return new Arrangement(IntStream.range(0, rank).boxed().toList(), false, Border.NONE);
  }

  /** Whole vectors along one axis, with the others in that order around it. */
  public static Arrangement along(int lane, List<Integer> order) {
    return new Arrangement(
        Stream.concat(order.stream().filter(axis -> axis != lane), Stream.of(lane)).toList(),
        true,
        Border.NONE);
  }

  /** The axis in the lanes, or −1 for a scalar. */
  public int lane() {
    return order.isEmpty() ? -1 : order.get(order.size() - 1);
  }

  /** The columns in a contraction's panel along an axis of that size. */
  public static int columns(Size size) {
    int two = 2 * Kernel.ALIGNMENT;
    return (size.isLiteral() ? Kernel.pad(size).isMultipleOf(two) : size.most() > Kernel.ALIGNMENT)
        ? two
        : Kernel.ALIGNMENT;
  }

  /**
   * The cells that an axis takes up. Within a loop, there is room for the largest of its rounds.
   */
  Size extent(int axis, Size size) {
    boolean counted = size.symbols().stream().anyMatch(symbol -> symbol.loop() > 0);
    Size most = counted ? Size.of(size.bound()) : size;
    if (axis == lane() && padded) {
      // Lengths are often powers of two. One vector more keeps their rows in different cache sets.
      return size.isLiteral()
          ? Kernel.pad(size)
          : most.ceilOver(columns(size)).times(columns(size)).plus(Kernel.ALIGNMENT);
    }
    return most.plus(
        axis == 2
            ? border.top() + border.bottom()
            : axis == 3 ? border.left() + border.right() : 0);
  }
}
