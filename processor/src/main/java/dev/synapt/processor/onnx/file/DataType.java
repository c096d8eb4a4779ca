package dev.synapt.processor.onnx.file;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Type;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.Stream;

/** ONNX's codes for the types of elements, and how it stores each. */
public final class DataType {
  /** The names, in the order of their codes. */
  private static final List<String> NAMES =
      List.of(
          ("UNDEFINED FLOAT UINT8 INT8 UINT16 INT16 INT32 INT64 STRING BOOL FLOAT16 DOUBLE UINT32"
                  + " UINT64 COMPLEX64 COMPLEX128 BFLOAT16 FLOAT8E4M3FN FLOAT8E4M3FNUZ FLOAT8E5M2"
                  + " FLOAT8E5M2FNUZ UINT4 INT4 FLOAT4E2M1")
              .split(" "));

  private DataType() {}

  /** The type with this code. */
  public static Type of(long code) {
    String name = code >= 0 && code < NAMES.size() ? NAMES.get((int) code) : "number " + code;
    return Stream.of(Type.values())
        .filter(type -> type.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new Misfit("the data type " + name + " is not supported"));
  }

  static int code(Type type) {
    return NAMES.indexOf(type.name());
  }

  /** The bytes of one element. */
  static int width(Type type) {
    return Math.max(1, type.bits() / Byte.SIZE);
  }

  /** A tensor in little-endian bytes. */
  static Data read(Type type, List<Integer> shape, ByteBuffer bytes) {
    return fromBits(
        type,
        shape,
        switch (width(type)) {
          case 1 -> bytes::get;
          case 2 -> i -> bytes.getShort(2 * i);
          case 4 -> i -> bytes.getInt(4 * i);
          default -> i -> bytes.getLong(8 * i);
        });
  }

  static Data fromBits(Type type, List<Integer> shape, IntToLongFunction bits) {
    return switch (type) {
      case FLOAT -> Data.reals(type, shape, i -> Float.intBitsToFloat((int) bits.applyAsLong(i)));
      case DOUBLE -> Data.reals(type, shape, i -> Double.longBitsToDouble(bits.applyAsLong(i)));
      case BFLOAT16 ->
          Data.reals(type, shape, i -> Float.intBitsToFloat((int) bits.applyAsLong(i) << 16));
      case FLOAT16 -> Data.reals(type, shape, i -> half((int) bits.applyAsLong(i)));
      default -> Data.integers(type, shape, i -> type.wrap(bits.applyAsLong(i)));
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
