package dev.synapt.internal.file;

import java.io.IOException;
import java.nio.ByteBuffer;

/** The element types of safetensors. Only the four that weights come in are decoded. */
public enum DataType {
  F64(8),
  F32(4),
  F16(2),
  BF16(2),
  F8_E4M3(1),
  F8_E5M2(1),
  I64(8),
  I32(4),
  I16(2),
  I8(1),
  U64(8),
  U32(4),
  U16(2),
  U8(1),
  BOOL(1);

  final int bytes;

  DataType(int bytes) {
    this.bytes = bytes;
  }

  /** Whether values of this type are read, and not merely passed over. */
  public boolean decoded() {
    return this == F64 || this == F32 || this == F16 || this == BF16;
  }

  /** Converts the first {@code count} elements of a little-endian buffer. */
  void decode(ByteBuffer from, float[] into, int offset, int count) throws IOException {
    if (this == F32) {
      from.asFloatBuffer().get(into, offset, count);
      return;
    }
    for (int i = 0; i < count; i++) {
      into[offset + i] =
          switch (this) {
            case F64 -> narrow(from.getDouble(8 * i));
            case F16 -> half(from.getShort(2 * i));
            case BF16 -> Float.intBitsToFloat(from.getShort(2 * i) << 16);
            default -> throw new IllegalStateException(name());
          };
    }
  }

  private static float narrow(double value) throws IOException {
    if (Float.isInfinite((float) value) && Double.isFinite(value)) {
      throw new IOException("it holds the value " + value + ", which is too large for a float");
    }
    return (float) value;
  }

  private static float half(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    float magnitude =
        switch (exponent) {
          case 0 -> fraction * 0x1p-24f;
          case 31 -> fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN;
          default -> Float.intBitsToFloat(((exponent + 127 - 15) << 23) | (fraction << 13));
        };
    return bits < 0 ? -magnitude : magnitude;
  }
}
