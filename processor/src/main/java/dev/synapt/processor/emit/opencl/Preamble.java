package dev.synapt.processor.emit.opencl;

/** The macros and functions that kernels may use. A file gets those that it does. */
final class Preamble {
  private static final String VECTORS =
      """

      // The host sets LANES to the device's vector width, and ROWS to what its registers hold.
      #define PASTE(a, b) a##b
      #define JOIN(a, b) PASTE(a, b)
      #define floatN JOIN(float, LANES)
      #define intN JOIN(int, LANES)
      #define uintN JOIN(uint, LANES)
      #define as_floatN JOIN(as_float, LANES)
      #define as_intN JOIN(as_int, LANES)
      #define as_uintN JOIN(as_uint, LANES)
      #define convert_floatN JOIN(convert_float, LANES)
      #define vloadN JOIN(vload, LANES)
      #define vstoreN JOIN(vstore, LANES)
      """;

  private static final String LANE_NUMBERS =
      """

      constant int LANE_NUMBERS[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
      """;

  /** {@code Expr.Random}, for the vector width that replaces {@code @}. */
  private static final String NOISE =
      """

      // Dropout's numbers in [0, 1): a hash of the sample's key and each cell's index.
      float@ noise@(float key, int@ index) {
        uint@ h = as_uint(key) ^ (as_uint@(index) * 0x9E3779B1u);
        h = (h ^ (h >> 16)) * 0x85EBCA6Bu;
        h = (h ^ (h >> 13)) * 0xC2B2AE35u;
        h ^= h >> 16;
        return as_float@((h >> 9) | 0x3F800000u) - 1.0f;
      }
      """;

  private static final String[][] FUNCTIONS = {
    {
      "floorDiv(",
      """

      // The quotient by a positive number, rounded down.
      int floorDiv(int a, int b) {
        return (a < 0 ? a - b + 1 : a) / b;
      }
      """
    },
    {
      "quotientOf(",
      """

      // The quotient, rounded towards zero. No divisor makes it trap.
      long quotientOf(long a, long b) {
        return b == 0 ? 0 : b == -1 ? as_long(-as_ulong(a)) : a / b;
      }
      """
    },
    {
      "remainderOf(",
      """

      // The remainder, with the sign of a. No divisor makes it trap.
      long remainderOf(long a, long b) {
        return b == 0 || b == -1 ? 0 : a % b;
      }
      """
    },
    {
      "powerOf(",
      """

      // The power, rounded towards zero. It stops at the largest and the least long.
      long powerOf(long a, long b) {
        long sign = a < 0 && (b & 1) != 0 ? -1 : 1;
        if (b == 0 || a == 1 || a == -1) return sign;
        if (a == 0 || b < 0) return a == 0 && b < 0 ? LONG_MAX : 0;
        long power = 1;
        for (long i = 0; i < b; i++) {
          if (mul_hi(power, a) != as_long(as_ulong(power) * as_ulong(a)) >> 63) return sign < 0 ? LONG_MIN : LONG_MAX;
          power *= a;
        }
        return power;
      }
      """
    },
    {
      "toLong(",
      """

      // The whole part. NaN gives 0, and what is out of range the nearest long.
      long toLong(float x) {
        return isnan(x) ? 0 : x >= 0x1p63f ? LONG_MAX : x <= -0x1p63f ? LONG_MIN : (long) x;
      }
      """
    }
  };

  private Preamble() {}

  /** What these kernels need before them. */
  static String of(String kernels) {
    StringBuilder text = new StringBuilder(kernels.contains("LANES") ? VECTORS : "");
    text.append(kernels.contains("LANE_NUMBERS") ? LANE_NUMBERS : "");
    for (String width : new String[] {"", "4", "N"}) {
      text.append(kernels.contains("noise" + width + "(") ? NOISE.replace("@", width) : "");
    }
    for (String[] function : FUNCTIONS) {
      text.append(kernels.contains(function[0]) ? function[1] : "");
    }
    return text.toString();
  }
}
