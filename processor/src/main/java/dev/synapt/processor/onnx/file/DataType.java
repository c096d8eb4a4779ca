package dev.synapt.processor.onnx.file;

import java.nio.ByteBuffer;

/** The element types that a constant may have, with ONNX's code and their width in bytes. */
public enum DataType {
  FLOAT(1, 4),
  UINT8(2, 1),
  INT8(3, 1),
  UINT16(4, 2),
  INT16(5, 2),
  INT32(6, 4),
  INT64(7, 8),
  BOOL(9, 1),
  FLOAT16(10, 2),
  DOUBLE(11, 8),
  UINT32(12, 4),
  UINT64(13, 8),
  BFLOAT16(16, 2);

  private final int code;
  private final int width;

  DataType(int code, int width) {
    this.code = code;
    this.width = width;
  }

  /** The type with this code. */
  public static DataType of(long code) {
    for (DataType type : values()) {
      if (type.code == code) {
        return type;
      }
    }
    throw new Unsupported("ONNX's data type number " + code + " is not supported");
  }

  /** The name of the type with this code, known or not. */
  public static String describe(long code) {
    try {
      return of(code).name();
    } catch (Unsupported unknown) {
      return "data type " + code;
    }
  }

  int width() {
    return width;
  }

  /** The least value of this type. */
  public double least() {
    return switch (this) {
      case BOOL, UINT8, UINT16, UINT32, UINT64 -> 0;
      default -> -greatest() - 1;
    };
  }

  /** The greatest value of this type. */
  public double greatest() {
    return switch (this) {
      case BOOL -> 1;
      case UINT8, UINT16, UINT32, UINT64 -> Math.scalb(1.0, Byte.SIZE * width) - 1;
      case INT8, INT16, INT32, INT64 -> Math.scalb(1.0, Byte.SIZE * width - 1) - 1;
      case FLOAT, FLOAT16, BFLOAT16, DOUBLE -> Double.POSITIVE_INFINITY;
    };
  }

  /** The value that storing this one gives. */
  public double round(double value) {
    return switch (this) {
      case DOUBLE -> value;
      case FLOAT -> (float) value;
      case FLOAT16 -> keepBits(value, 10, -14);
      case BFLOAT16 -> keepBits(value, 7, -126);
      case BOOL -> value != 0 ? 1 : 0;
      case UINT64 -> value >= 0x1p63 ? value : fromBits((long) value);
      default -> fromBits((long) value);
    };
  }

  private static double keepBits(double value, int bits, int leastExponent) {
    double unit = Math.scalb(1.0, Math.max(Math.getExponent(value), leastExponent) - bits);
    return Math.rint(value / unit) * unit;
  }

  /** Element {@code i} of little-endian bytes. */
  double read(ByteBuffer bytes, int i) {
    return fromBits(
        switch (width) {
          case 1 -> bytes.get(i);
          case 2 -> bytes.getShort(2 * i);
          case 4 -> bytes.getInt(4 * i);
          default -> bytes.getLong(8 * i);
        });
  }

  double fromBits(long bits) {
    return switch (this) {
      case FLOAT -> Float.intBitsToFloat((int) bits);
      case DOUBLE -> Double.longBitsToDouble(bits);
      case BFLOAT16 -> Float.intBitsToFloat((int) bits << 16);
      case FLOAT16 -> half((int) bits);
      case UINT8, BOOL -> bits & 0xff;
      case UINT16 -> bits & 0xffff;
      case UINT32 -> (double) (bits & 0xffffffffL);
      case UINT64 -> bits < 0 ? (double) bits + 0x1p64 : (double) bits;
      case INT8 -> (byte) bits;
      case INT16 -> (short) bits;
      case INT32 -> (int) bits;
      case INT64 -> (double) bits;
    };
  }

  private static double half(int bits) {
    int exponent = bits >> 10 & 0x1f;
    int fraction = bits & 0x3ff;
    double magnitude =
        switch (exponent) {
          case 0 -> Math.scalb((double) fraction, -24);
          case 0x1f -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
          default -> Math.scalb((double) (fraction | 0x400), exponent - 25);
        };
    return (bits & 0x8000) == 0 ? magnitude : -magnitude;
  }
}
