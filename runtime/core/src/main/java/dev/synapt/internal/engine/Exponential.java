package dev.synapt.internal.engine;

/**
 * The exponential in float arithmetic, within two units in the last place. Unlike {@code Math.exp}
 * it is inlined, so the neurons of a layer overlap in the processor.
 */
public final class Exponential {
  /** Adding this to a small float leaves its nearest whole number in the low bits. */
  private static final float ROUNDER = 0x1.8p23f;

  private Exponential() {}

  /** {@code 2^k · e^r}, where {@code x = k ln 2 + r} and {@code |r| ≤ ln 2 / 2}. */
  public static float exp(float x) {
    if (!(Math.abs(x) < 86)) {
      return (float) Math.exp(x);
    }
    float rounded = x * 1.442695f + ROUNDER;
    float k = rounded - ROUNDER;
    float r = x - k * 0.6933594f + k * 2.1219444e-4f;
    float r2 = r * r;
    float high = (1 / 24f + r * (1 / 120f)) + r2 * (1 / 720f + r * (1 / 5040f));
    float series = 1 + (r + r2 * (0.5f + r * (1 / 6f)) + r2 * r2 * high);
    return series * Float.intBitsToFloat((Float.floatToRawIntBits(rounded) << 23) + 0x3F800000);
  }

  /** {@code 2^(k − 1)}, where {@code k} is the whole number in a float's low bits. */
  public static float halfPower(float rounded) {
    return Float.intBitsToFloat((Float.floatToRawIntBits(rounded) << 23) + 0x3F000000);
  }
}
