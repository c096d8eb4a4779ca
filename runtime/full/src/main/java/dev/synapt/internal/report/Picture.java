package dev.synapt.internal.report;

import java.util.Base64;
import java.util.List;

/** Pixels that the browser paints, so that the server needs no graphics library. */
record Picture(int width, int height, byte[] rgb) {
  private static final int LONGEST_SIDE = 128;

  /**
   * Stretches {@code [channels, height, width]} values from black to white. Three channels are red,
   * green and blue, and any other number is averaged to grey. A large picture is thinned.
   */
  static Picture of(float[] values, List<Integer> shape) {
    int channels = shape.get(0);
    int height = shape.get(1);
    int width = shape.get(2);
    int step = (Math.max(height, width) + LONGEST_SIDE - 1) / LONGEST_SIDE;
    int rows = (height + step - 1) / step;
    int columns = (width + step - 1) / step;
    int plane = height * width;
    float[] colours = new float[3 * rows * columns];
    for (int i = 0; i < colours.length; i++) {
      int pixel = i / 3 / columns * step * width + i / 3 % columns * step;
      if (channels == 3) {
        colours[i] = values[i % 3 * plane + pixel];
      } else {
        for (int channel = 0; channel < channels; channel++) {
          colours[i] += values[channel * plane + pixel];
        }
      }
    }
    return new Picture(columns, rows, stretch(colours));
  }

  private static byte[] stretch(float[] values) {
    float low = Float.POSITIVE_INFINITY;
    float high = Float.NEGATIVE_INFINITY;
    for (float value : values) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    byte[] bytes = new byte[values.length];
    for (int i = 0; i < values.length; i++) {
      bytes[i] = (byte) (high > low ? Math.round(255 * (values[i] - low) / (high - low)) : 128);
    }
    return bytes;
  }

  Html canvas(String description) {
    return Html.of(
        "<canvas role=\"img\" aria-label=\"%s\" width=\"%d\" height=\"%d\" data-pixels=\"%s\">"
            + "</canvas>",
        description, width, height, Base64.getEncoder().encodeToString(rgb));
  }
}
