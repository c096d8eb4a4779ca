package dev.synapt.internal.image;

import java.awt.image.DataBuffer;
import java.awt.image.Raster;
import java.awt.image.WritableRaster;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.plugins.tiff.BaselineTIFFTagSet;
import javax.imageio.plugins.tiff.TIFFDirectory;
import javax.imageio.plugins.tiff.TIFFField;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** A TIFF file's samples as they are stored, in the forms whose colours ImageIO gets wrong. */
final class Tiff {
  private final ImageReader reader;
  private final byte[] content;
  private final TIFFDirectory tags;

  Tiff(ImageReader reader, byte[] content) throws IOException {
    this.reader = reader;
    this.content = content;
    this.tags = TIFFDirectory.createFromMetadata(reader.getImageMetadata(0));
  }

  /** Whether this class should read the file. */
  boolean isSpecial() {
    return isInks() || isJpeg() || hasPalette();
  }

  int bitsPerPixel() {
    return number(BaselineTIFFTagSet.TAG_SAMPLES_PER_PIXEL, 1)
        * Math.max(8, number(BaselineTIFFTagSet.TAG_BITS_PER_SAMPLE, 1));
  }

  Picture picture(int orientation) throws IOException {
    if (isJpeg()) {
      Raster raster = jpegPieces();
      Colours colours =
          isInks()
              ? Colours.CMYK
              : photometric() == BaselineTIFFTagSet.PHOTOMETRIC_INTERPRETATION_Y_CB_CR
                  ? Colours.YCBCR
                  : raster.getNumBands() < 3 ? Colours.GREY : Colours.RGB;
      return new Picture(raster, colours, orientation);
    }
    Raster raster = reader.read(0).getRaster();
    if (hasPalette()) {
      // Pillow keeps the high byte of each colour, where ImageIO rescales it.
      int[] map = tags.getTIFFField(BaselineTIFFTagSet.TAG_COLOR_MAP).getAsInts();
      int size = map.length / 3;
      return new Picture(
          raster,
          (s, at) ->
              map[s[at]] >> 8 << 16 | map[size + s[at]] >> 8 << 8 | map[2 * size + s[at]] >> 8,
          orientation);
    }
    int bits = number(BaselineTIFFTagSet.TAG_BITS_PER_SAMPLE, 1);
    if (raster.getNumBands() < 4
        || (bits != 8 && bits != 16)
        || number(BaselineTIFFTagSet.TAG_INK_SET, 1) != 1) {
      throw new IOException("its inks are not CMYK of 8 or 16 bits.");
    }
    Colours colours =
        (s, at) -> {
          for (int ink = 0; ink < 4; ink++) {
            s[at + ink] >>= bits - 8;
          }
          return Colours.CMYK.rgb(s, at);
        };
    return new Picture(raster, colours, orientation);
  }

  private int photometric() {
    return number(BaselineTIFFTagSet.TAG_PHOTOMETRIC_INTERPRETATION, -1);
  }

  private boolean hasPalette() {
    return photometric() == BaselineTIFFTagSet.PHOTOMETRIC_INTERPRETATION_PALETTE_COLOR
        && tags.containsTIFFField(BaselineTIFFTagSet.TAG_COLOR_MAP);
  }

  private boolean isInks() {
    return photometric() == BaselineTIFFTagSet.PHOTOMETRIC_INTERPRETATION_CMYK;
  }

  private boolean isJpeg() {
    return number(BaselineTIFFTagSet.TAG_COMPRESSION, 1) == BaselineTIFFTagSet.COMPRESSION_JPEG
        && photometric() != BaselineTIFFTagSet.PHOTOMETRIC_INTERPRETATION_WHITE_IS_ZERO;
  }

  private int number(int tag, int otherwise) {
    TIFFField field = tags.getTIFFField(tag);
    return field == null ? otherwise : field.getAsInt(0);
  }

  /** Each strip or tile is a JPEG stream, which may leave its tables to a tag. */
  private Raster jpegPieces() throws IOException {
    int width = reader.getWidth(0);
    int height = reader.getHeight(0);
    int bands = number(BaselineTIFFTagSet.TAG_SAMPLES_PER_PIXEL, 1);
    boolean tiled = tags.containsTIFFField(BaselineTIFFTagSet.TAG_TILE_OFFSETS);
    TIFFField starts =
        tags.getTIFFField(
            tiled ? BaselineTIFFTagSet.TAG_TILE_OFFSETS : BaselineTIFFTagSet.TAG_STRIP_OFFSETS);
    TIFFField lengths =
        tags.getTIFFField(
            tiled
                ? BaselineTIFFTagSet.TAG_TILE_BYTE_COUNTS
                : BaselineTIFFTagSet.TAG_STRIP_BYTE_COUNTS);
    int across = reader.getTileWidth(0);
    int down = reader.getTileHeight(0);
    if (bands > 4 || across < 1 || down < 1) {
      throw new IOException("it has over four channels, or empty tiles.");
    }
    int planes = number(BaselineTIFFTagSet.TAG_PLANAR_CONFIGURATION, 1) == 2 ? bands : 1;
    WritableRaster whole =
        Raster.createBandedRaster(DataBuffer.TYPE_BYTE, width, height, bands, null);
    int piece = 0;
    for (int plane = 0; plane < planes; plane++) {
      WritableRaster into =
          planes == 1
              ? whole
              : whole.createWritableChild(0, 0, width, height, 0, 0, new int[] {plane});
      for (long y = 0; y < height; y += down) {
        for (long x = 0; x < width; x += across, piece++) {
          Raster part =
              jpeg(
                  starts.getAsInt(piece),
                  lengths.getAsInt(piece),
                  (long) (width + 1024) * (height + 1024));
          int w = (int) Math.min(across, width - x);
          for (int line = 0; line < Math.min(down, height - y); line++) {
            into.setPixels(
                (int) x, (int) y + line, w, 1, part.getPixels(0, line, w, 1, (int[]) null));
          }
        }
      }
    }
    return whole;
  }

  private Raster jpeg(int start, int length, long mostPixels) throws IOException {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    TIFFField tables = tags.getTIFFField(BaselineTIFFTagSet.TAG_JPEG_TABLES);
    // The tables' end marker and the piece's start marker go.
    int marker = tables == null ? 0 : 2;
    if (tables != null) {
      stream.write(tables.getAsBytes(), 0, tables.getCount() - marker);
    }
    stream.write(content, start + marker, length - marker);
    ImageReader decoder = ImageIO.getImageReadersByFormatName("jpeg").next();
    try (ImageInputStream in =
        new MemoryCacheImageInputStream(new ByteArrayInputStream(stream.toByteArray()))) {
      decoder.setInput(in, true, true);
      if ((long) decoder.getWidth(0) * decoder.getHeight(0) > mostPixels) {
        throw new IOException("a tile is far larger than the image.");
      }
      return ImageFile.jpegSamples(decoder);
    } finally {
      decoder.dispose();
    }
  }
}
