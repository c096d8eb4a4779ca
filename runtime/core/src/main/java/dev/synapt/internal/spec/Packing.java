package dev.synapt.internal.spec;

import java.util.Arrays;
import java.util.List;

/**
 * Maps a tensor between PyTorch's order and the array that kernels read, whose other cells are 0.
 *
 * @param length the length of the kernels' array
 * @param shape the sizes in which it groups the tensor's row-major values
 * @param digits the terms whose sum is a value's place in that array
 */
public record Packing(int length, List<Integer> shape, List<Digit> digits) {
  /** The term {@code (index[axis] / divisor % modulus) · stride}. */
  public record Digit(int axis, int divisor, int modulus, int stride) {}

  /** Copies {@code values} into the kernels' array. */
  public void pack(float[] values, float[] packed) {
    if (isPlain()) {
      System.arraycopy(values, 0, packed, 0, shape.get(0));
    } else {
      copy(offsets(), 0, 0, 0, values, packed, true);
    }
  }

  /** Returns the values in PyTorch's order. */
  public float[] unpack(float[] packed) {
    if (isPlain()) {
      return Arrays.copyOf(packed, shape.get(0));
    }
    float[] values = new float[NetSpec.size(shape)];
    copy(offsets(), 0, 0, 0, values, packed, false);
    return values;
  }

  /** Whether the order stays, as in an embedding, whose offsets would be as large as it is. */
  private boolean isPlain() {
    if (shape.size() != 1 || digits.size() != 1) {
      return false;
    }
    Digit digit = digits.get(0);
    return digit.divisor == 1 && digit.modulus >= shape.get(0) && digit.stride == 1;
  }

  /** The offsets along each axis. Trailing axes of size 1 are left out, but for the first. */
  private int[][] offsets() {
    int rank = shape.size();
    while (rank > 1 && shape.get(rank - 1) == 1) {
      rank--;
    }
    int[][] offsets = new int[Math.max(1, rank)][];
    for (int axis = 0; axis < offsets.length; axis++) {
      offsets[axis] = new int[rank == 0 ? 1 : shape.get(axis)];
    }
    for (Digit digit : digits) {
      int[] axis = digit.axis < rank ? offsets[digit.axis] : new int[0];
      for (int i = 0; i < axis.length; i++) {
        axis[i] += i / digit.divisor % digit.modulus * digit.stride;
      }
    }
    return offsets;
  }

  private static int copy(
      int[][] offsets, int axis, int next, int base, float[] values, float[] packed, boolean pack) {
    int[] along = offsets[axis];
    if (axis < offsets.length - 1) {
      for (int offset : along) {
        next = copy(offsets, axis + 1, next, base + offset, values, packed, pack);
      }
    } else if (pack) {
      for (int offset : along) {
        packed[base + offset] = values[next++];
      }
    } else {
      for (int offset : along) {
        values[next++] = packed[base + offset];
      }
    }
    return next;
  }
}
