package dev.synapt.internal.image;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/**
 * What ImageIO does not tell about a file: its EXIF orientation, how a JPEG stores colour, and
 * where a colour profile is. Damaged metadata counts as absent, since the pixels may still be good.
 */
public final class Markers {
  private static final int ORIENTATION_TAG = 0x112;
  private static final int PROFILE_TAG = 0x8773;

  private final ByteBuffer file;
  private int orientation = 1;
  private int adobeTransform = -1;
  private boolean jfif;

  /** The place of the byte that makes a decoder see the colour profile, or −1. */
  private int profile = -1;

  private boolean namedRgb;

  /** Reads a whole file's markers. */
  public Markers(byte[] content) {
    file = ByteBuffer.wrap(content);
    if (has(0, "\u00ff\u00d8")) {
      readJpeg();
    } else if (has(1, "PNG")) {
      readPng();
    } else if (isTiff()) {
      readExif(0, file.limit());
    } else if (isWebp()) {
      readWebp();
    }
  }

  boolean isTiff() {
    return has(0, "II*\0") || has(0, "MM\0*");
  }

  boolean isBigTiff() {
    return has(0, "II+\0") || has(0, "MM\0+");
  }

  boolean isWebp() {
    return has(0, "RIFF") && has(8, "WEBP");
  }

  /**
   * Changes the content so that it has no colour profile, which the decoders of TIFF and WebP would
   * apply. TIFF's tag becomes an unknown one, and WebP's flag is cleared: one bit does either.
   */
  void hideProfile() {
    if (profile >= 0) {
      file.put(profile, (byte) (file.get(profile) & ~0x20));
    }
  }

  /** From 1 (upright) to 8. */
  public int orientation() {
    return orientation;
  }

  /** The meaning of a JPEG's components. */
  Colours jpegColours(int components) {
    return switch (components) {
      case 1 -> Colours.GREY;
      case 3 ->
          !jfif && (adobeTransform == 0 || (adobeTransform < 0 && namedRgb))
              ? Colours.RGB
              : Colours.YCBCR;
      case 4 -> adobeTransform > 0 ? Colours.YCCK : Colours.INVERTED_CMYK;
      default -> throw new IllegalArgumentException("it has " + components + " components.");
    };
  }

  private void readJpeg() {
    int at = 2;
    while (at + 4 <= file.limit() && file.get(at + 1) != (byte) 0xda) {
      int marker = file.get(at + 1) & 0xff;
      if (file.get(at) != (byte) 0xff || marker == 0xff) {
        at++;
        continue;
      }
      int start = at + 4;
      at = Math.min(file.limit(), at + 2 + file.getChar(at + 2));
      if (marker == 0xe0 && has(start, "JFIF\0")) {
        jfif = true;
      } else if (marker == 0xe1 && has(start, "Exif\0\0")) {
        readExif(start + 6, at);
      } else if (marker == 0xee && has(start, "Adobe") && start + 11 < at) {
        adobeTransform = file.get(start + 11) & 0xff;
      } else if (marker >= 0xc0 && marker <= 0xc2) {
        namedRgb = has(start + 6, "R") && has(start + 9, "G") && has(start + 12, "B");
      }
    }
  }

  private void readPng() {
    for (long at = 8; at + 12 <= file.limit(); ) {
      int start = (int) at + 8;
      at += 12 + Integer.toUnsignedLong(file.getInt((int) at));
      if (has(start - 4, "eXIf") && at <= file.limit()) {
        readExif(start, (int) at - 4);
      }
    }
  }

  private void readWebp() {
    for (long at = 12; at + 8 < file.limit(); ) {
      int start = (int) at + 8;
      long length = Integer.toUnsignedLong(Integer.reverseBytes(file.getInt(start - 4)));
      if (has(start - 8, "VP8X")) {
        profile = start;
      } else if (has(start - 8, "EXIF") && start + length <= file.limit()) {
        readExif(has(start, "Exif\0\0") ? start + 6 : start, (int) (start + length));
      }
      at = start + length + length % 2;
    }
  }

  /** Looks through the first directory of a TIFF structure. */
  private void readExif(int start, int end) {
    if (end - start < 8) {
      return;
    }
    ByteBuffer tiff = file.slice(start, end - start);
    tiff.order(has(start, "II") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    int directory = tiff.getInt(4);
    if (directory < 0 || directory > tiff.limit() - 2) {
      return;
    }
    int entries = Math.min(tiff.getChar(directory), (tiff.limit() - directory - 2) / 12);
    for (int i = 0, at = directory + 2; i < entries; i++, at += 12) {
      int value = tiff.getChar(at + 2) == 4 ? tiff.getInt(at + 8) : tiff.getChar(at + 8);
      if (tiff.getChar(at) == ORIENTATION_TAG && value >= 1 && value <= 8) {
        orientation = value;
      } else if (tiff.getChar(at) == PROFILE_TAG && start == 0) {
        profile = has(0, "II") ? at : at + 1;
      }
    }
  }

  private boolean has(int at, String text) {
    return at + text.length() <= file.limit()
        && text.equals(new String(file.array(), at, text.length(), StandardCharsets.ISO_8859_1));
  }
}
