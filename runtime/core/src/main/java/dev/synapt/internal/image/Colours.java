package dev.synapt.internal.image;

import java.awt.color.ColorSpace;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;

/**
 * Turns one pixel's stored samples into 0xRRGGBB. Like Pillow, and unlike Java 2D, it ignores
 * alpha, gamma and colour profiles.
 */
interface Colours {
  Colours GREY = (s, at) -> pack(s[at], s[at], s[at]);
  Colours RGB = (s, at) -> pack(s[at], s[at + 1], s[at + 2]);

  /** JFIF's luma and chroma, in 16-bit fixed point. */
  Colours YCBCR =
      (s, at) -> {
        int blue = s[at + 1] - 128;
        int red = s[at + 2] - 128;
        return pack(
            clip(s[at] + ((91_881 * red + 0x8000) >> 16)),
            clip(s[at] + ((-22_554 * blue - 46_802 * red + 0x8000) >> 16)),
            clip(s[at] + ((116_130 * blue + 0x8000) >> 16)));
      };

  /** Inks, where 0 is none. */
  Colours CMYK = (s, at) -> inked(RGB.rgb(s, at), 255 - s[at + 3]);

  /** Inks as JPEG files store them: 255 is no ink. */
  Colours INVERTED_CMYK = (s, at) -> inked(~RGB.rgb(s, at), s[at + 3]);

  /** Adobe's luma and chroma of the inks, with inverted black. */
  Colours YCCK = (s, at) -> inked(YCBCR.rgb(s, at), s[at + 3]);

  int rgb(int[] samples, int at);

  static Colours of(ColorModel model) {
    if (model instanceof IndexColorModel palette) {
      return (s, at) -> palette.getRGB(s[at]);
    }
    Colours colours =
        switch (model.getColorSpace().getType()) {
          case ColorSpace.TYPE_GRAY -> GREY;
          case ColorSpace.TYPE_RGB -> RGB;
          case ColorSpace.TYPE_CMYK -> CMYK;
          default -> throw new IllegalArgumentException("it is not grey, RGB or CMYK.");
        };
    int[] bits = model.getComponentSize();
    if (bits[0] > 16) {
      throw new IllegalArgumentException("it has more than 16 bits in a channel.");
    }
    boolean premultiplied = model.isAlphaPremultiplied();
    if (model.getPixelSize() == 8 * bits.length && bits[0] == 8 && !premultiplied) {
      return colours;
    }
    return (s, at) -> {
      for (int i = 0; i < bits.length; i++) {
        s[at + i] =
            bits[i] >= 8 ? s[at + i] >> (bits[i] - 8) : s[at + i] * 255 / ((1 << bits[i]) - 1);
      }
      for (int i = 0; premultiplied && i < bits.length - 1; i++) {
        s[at + i] = clip(s[at + i] * 255 / Math.max(1, s[at + bits.length - 1]));
      }
      return colours.rgb(s, at);
    };
  }

  /** ITU-R 601 luma, in 16-bit fixed point. */
  static int luma(int rgb) {
    return ((rgb >> 16 & 0xff) * 19_595
            + (rgb >> 8 & 0xff) * 38_470
            + (rgb & 0xff) * 7_471
            + 0x8000)
        >> 16;
  }

  static int clip(int value) {
    return Math.max(0, Math.min(255, value));
  }

  /** What packed cyan, magenta and yellow leave of the light that black leaves. */
  private static int inked(int inks, int light) {
    return pack(
        dim(light, inks >> 16 & 0xff), dim(light, inks >> 8 & 0xff), dim(light, inks & 0xff));
  }

  private static int dim(int light, int ink) {
    return light - (light * ink + 127) / 255;
  }

  private static int pack(int red, int green, int blue) {
    return red << 16 | green << 8 | blue;
  }
}
