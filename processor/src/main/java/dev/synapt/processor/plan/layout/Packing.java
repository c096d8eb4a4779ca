package dev.synapt.processor.plan.layout;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Kernel;
import java.util.List;

/**
 * Where kernels keep the values of some weights.
 *
 * @param length the length of the array, whose other cells are 0
 * @param shape the sizes that the digits speak of. It may group a saved tensor's values otherwise
 *     than its file does.
 * @param digits the terms whose sum is a value's place
 */
public record Packing(int length, List<Integer> shape, List<Digit> digits) {
  /** The term {@code (index[axis] / divisor % modulus) · stride}. */
  public record Digit(int axis, int divisor, int modulus, int stride) {}

  /** Drops the digits that are always 0. */
  public Packing {
    digits = digits.stream().filter(digit -> digit.modulus > 1).toList();
  }

  /** Row-major order, with room for a vector that is read past the end. */
  public static Packing plain(int size) {
    return new Packing(
        Kernel.pad(Size.of(size)).plus(Buffer.SLACK).literal(),
        List.of(size),
        List.of(new Digit(0, 1, size, 1)));
  }

  /** The place of the value at an index. */
  public Affine place(Body body, List<Affine> index) {
    Affine place = Affine.ZERO;
    for (Digit digit : digits) {
      place =
          place.plus(
              body.digit(index.get(digit.axis), shape.get(digit.axis), digit.divisor, digit.modulus)
                  .times(digit.stride));
    }
    return place;
  }
}
