package dev.synapt.internal.image;

import java.awt.image.BufferedImage;
import java.awt.image.Raster;

/** A decoded image, read upright and line by line, by one thread. */
final class Picture {
  private final Raster raster;
  private final Colours colours;
  private final boolean transposed;
  private final boolean backwards;
  private final boolean upwards;
  private final int[] samples;

  /** The orientation is EXIF's, from 1 (upright) to 8. */
  Picture(Raster raster, Colours colours, int orientation) {
    this.raster = raster;
    this.colours = colours;
    this.transposed = orientation >= 5;
    this.backwards = orientation == 2 || orientation == 3 || orientation == 6 || orientation == 7;
    this.upwards = orientation == 3 || orientation == 4 || orientation == 7 || orientation == 8;
    this.samples = new int[width() * raster.getNumBands()];
  }

  /** An image that is upright already. */
  static Picture of(BufferedImage image) {
    return new Picture(image.getRaster(), Colours.of(image.getColorModel()), 1);
  }

  int width() {
    return transposed ? raster.getHeight() : raster.getWidth();
  }

  int height() {
    return transposed ? raster.getWidth() : raster.getHeight();
  }

  /** Writes one line as grey, or as its reds, then its greens, then its blues. */
  void line(int y, int channels, byte[] into) {
    int width = width();
    int stored = upwards ? height() - 1 - y : y;
    if (transposed) {
      raster.getPixels(stored, 0, 1, width, samples);
    } else {
      raster.getPixels(0, stored, width, 1, samples);
    }
    int bands = raster.getNumBands();
    for (int x = 0; x < width; x++) {
      int rgb = colours.rgb(samples, (backwards ? width - 1 - x : x) * bands);
      if (channels == 1) {
        into[x] = (byte) Colours.luma(rgb);
      } else {
        into[x] = (byte) (rgb >> 16);
        into[width + x] = (byte) (rgb >> 8);
        into[2 * width + x] = (byte) rgb;
      }
    }
  }

  /** Whether every pixel is grey, however it is stored. */
  boolean isGrey() {
    int width = width();
    byte[] line = new byte[3 * width];
    for (int y = 0; y < height(); y++) {
      line(y, 3, line);
      for (int x = 0; x < width; x++) {
        if (line[x] != line[width + x] || line[x] != line[2 * width + x]) {
          return false;
        }
      }
    }
    return true;
  }
}
