package dev.synapt.processor.graph;

/** The type of a tensor's elements. */
public enum Type {
  FLOAT(32),
  /** Constants fold in full precision. Kernels compute it as {@link #FLOAT}. */
  DOUBLE(64),
  FLOAT16(16),
  BFLOAT16(16),
  BOOL(1),
  INT8(8),
  INT16(16),
  INT32(32),
  INT64(64),
  UINT8(8),
  UINT16(16),
  UINT32(32),
  UINT64(64);

  private final int bits;

  Type(int bits) {
    this.bits = bits;
  }

  /** The width of an element. */
  public int bits() {
    return bits;
  }

  /** Whether it holds real numbers. */
  public boolean isReal() {
    return compareTo(BFLOAT16) <= 0;
  }

  /** Whether it holds integers, which bools are not. */
  public boolean isInteger() {
    return compareTo(INT8) >= 0;
  }

  /** Whether it holds integers that may be negative. */
  public boolean isSigned() {
    return isInteger() && compareTo(INT64) <= 0;
  }

  /** Whether kernels can compute with it. The other types are for constants. */
  public boolean runs() {
    return this != FLOAT16 && this != BFLOAT16 && this != UINT64;
  }

  /** The least value of a bool or an integer. */
  public long least() {
    return isSigned() ? -1L << (bits - 1) : 0;
  }

  /** The greatest value of a bool or an integer, as far as a long reaches. */
  public long greatest() {
    return bits == 64 ? Long.MAX_VALUE : isSigned() ? ~least() : (1L << bits) - 1;
  }

  /** The real number that storing this one gives. */
  public double round(double value) {
    return switch (this) {
      case FLOAT -> (float) value;
      case FLOAT16 -> keepBits(value, 10, -14, 0x1p16);
      case BFLOAT16 -> keepBits(value, 7, -126, 0x1p128);
      default -> value;
    };
  }

  /** The bool or integer that storing this one gives. */
  public long wrap(long value) {
    if (this == BOOL) {
      return value != 0 ? 1 : 0;
    }
    int spare = Long.SIZE - bits;
    return isSigned() ? value << spare >> spare : value << spare >>> spare;
  }

  private static double keepBits(double value, int bits, int leastExponent, double overflow) {
    double unit = Math.scalb(1.0, Math.max(Math.getExponent(value), leastExponent) - bits);
    double rounded = Math.rint(value / unit) * unit;
    return Math.abs(rounded) >= overflow ? rounded * Double.POSITIVE_INFINITY : rounded;
  }
}
