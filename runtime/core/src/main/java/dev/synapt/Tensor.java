package dev.synapt;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Floats or longs in row-major order, with their sizes. Every integer type and bool of a model
 * crosses as longs, and every real type as floats. A scalar has no sizes.
 *
 * <p>A tensor wraps its array and copies nothing, so one tensor can be filled again for each call.
 */
public final class Tensor {
  private final float @Nullable [] floats;
  private final long @Nullable [] longs;
  private final int[] shape;

  private Tensor(float @Nullable [] floats, long @Nullable [] longs, int length, int[] shape) {
    this.floats = floats;
    this.longs = longs;
    this.shape = shape.clone();
    double cells = 1;
    for (int size : this.shape) {
      if (size < 0) {
        throw new IllegalArgumentException(
            "A tensor cannot have the shape " + Arrays.toString(shape) + ": a size is negative.");
      }
      cells *= size;
    }
    if (cells != length) {
      throw new IllegalArgumentException(
          "The shape "
              + Arrays.toString(shape)
              + " needs "
              + (long) cells
              + (cells == 1 ? " value" : " values")
              + ", but the array has "
              + length
              + ".");
    }
  }

  /** Real numbers with those sizes. */
  public static Tensor of(float[] values, int... shape) {
    return new Tensor(values, null, values.length, shape);
  }

  /** Integers, or bools as 0 and 1, with those sizes. */
  public static Tensor of(long[] values, int... shape) {
    return new Tensor(null, values, values.length, shape);
  }

  /** Whether it holds floats rather than longs. */
  public boolean holdsFloats() {
    return floats != null;
  }

  /**
   * The array of real numbers, not a copy.
   *
   * @throws IllegalStateException if it holds longs
   */
  public float[] floats() {
    if (floats == null) {
      throw new IllegalStateException("This tensor holds longs. Call longs().");
    }
    return floats;
  }

  /**
   * The array of integers, not a copy.
   *
   * @throws IllegalStateException if it holds floats
   */
  public long[] longs() {
    if (longs == null) {
      throw new IllegalStateException("This tensor holds floats. Call floats().");
    }
    return longs;
  }

  /** A copy of the sizes. */
  public int[] shape() {
    return shape.clone();
  }

  /** The number of sizes. */
  public int rank() {
    return shape.length;
  }

  /** The size along one axis. */
  public int size(int axis) {
    return shape[axis];
  }

  /** Its type and shape, as in {@code long[2, 17]}. */
  @Override
  public String toString() {
    return (holdsFloats() ? "float" : "long") + Arrays.toString(shape);
  }
}
