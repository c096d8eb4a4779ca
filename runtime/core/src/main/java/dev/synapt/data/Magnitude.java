package dev.synapt.data;

import dev.synapt.Dataset;

/** The root mean square of a few samples: enough to tell raw values from preprocessed ones. */
final class Magnitude {
  private static final int LOOKED_AT = 32;

  /** One guess must be nearer than another by this factor, so that chance decides nothing. */
  private static final double MARGIN = 1.5;

  private Magnitude() {}

  private interface Part {
    void read(int sample, float[] into, int offset);
  }

  static double ofInputs(Dataset data) {
    return of(data.size(), data.inputSize(), data::input);
  }

  static double ofTargets(Dataset data) {
    return of(data.size(), data.targetSize(), data::target);
  }

  /** Whether {@code one} is clearly nearer to the expected magnitude than {@code other} is. */
  static boolean isNearer(double one, double other, double expected) {
    return Math.abs(Math.log(one / expected)) + Math.log(MARGIN)
        < Math.abs(Math.log(other / expected));
  }

  private static double of(int samples, int size, Part part) {
    int count = Math.min(LOOKED_AT, samples);
    float[] values = new float[size];
    double squares = 0;
    for (int i = 0; i < count; i++) {
      part.read((int) ((long) i * samples / count), values, 0);
      for (float value : values) {
        squares += (double) value * value;
      }
    }
    return Math.sqrt(squares / count / size);
  }
}
