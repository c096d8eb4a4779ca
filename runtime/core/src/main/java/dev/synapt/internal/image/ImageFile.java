package dev.synapt.internal.image;

import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.data.Limits;
import java.awt.image.BufferedImage;
import java.awt.image.Raster;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** Decodes image files with ImageIO, within the limits. */
public final class ImageFile {
  /** The formats that are read, for messages. */
  public static final String FORMATS = "PNG, JPEG, BMP, GIF, TIFF or WebP";

  private static final int MAX_SIDE = 65_535;
  private static final long MAX_PIXELS = 250_000_000;

  /** The JPEG decoder only warns of these, and fills the rest of the image with grey. */
  private static final Pattern DATA_LOST =
      Pattern.compile("(?i)truncated|premature end|bad huffman");

  /** Megabytes for images being decoded, so that large photos wait for each other. */
  private static final Semaphore MEMORY =
      new Semaphore(
          (int) Math.min(1 << 20, (Runtime.getRuntime().maxMemory() / 2 >> 20) + 1), true);

  private ImageFile() {}

  /**
   * An image's channels (1 if all its pixels are grey, else 3), and its upright height and width.
   */
  public static int[] shape(Path file) {
    return read(file, image -> new int[] {image.isGrey() ? 1 : 3, image.height(), image.width()});
  }

  static <T> T read(Path file, Function<Picture, T> use) {
    try {
      Limits.requireHeap(file, 2 * Files.size(file));
      byte[] content = Files.readAllBytes(file);
      Markers markers = new Markers(content);
      markers.hideProfile();
      try (ImageInputStream in =
          new MemoryCacheImageInputStream(new ByteArrayInputStream(content))) {
        Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
        if (!readers.hasNext()) {
          throw BadFile.of(file, whyUnread(markers));
        }
        ImageReader reader = readers.next();
        try {
          reader.setInput(in, true, true);
          return decode(file, reader, content, markers, use);
        } catch (UncheckedIOException e) {
          throw e;
        } catch (IOException | RuntimeException e) {
          // ImageIO's decoders answer damaged files with all kinds of unchecked exception.
          throw BadFile.of(file, new IOException("the image is broken: " + e.getMessage(), e));
        } finally {
          reader.dispose();
        }
      }
    } catch (IOException e) {
      throw BadFile.of(file, e);
    }
  }

  private static String whyUnread(Markers markers) {
    if (markers.isWebp()) {
      return "it is a WebP image. Add the artifact dev.synapt:synapt-runtime, and keep its"
          + " META-INF/services if you repackage it.";
    }
    return markers.isBigTiff()
        ? "it is a BigTIFF image. Save it as an ordinary TIFF or as PNG."
        : "it is not a " + FORMATS + " image.";
  }

  private static <T> T decode(
      Path file, ImageReader reader, byte[] content, Markers markers, Function<Picture, T> use)
      throws IOException {
    int width = reader.getWidth(0);
    int height = reader.getHeight(0);
    if (Math.max(width, height) > MAX_SIDE || (long) width * height > MAX_PIXELS) {
      throw BadFile.of(
          file,
          String.format(
              Locale.ROOT,
              "it has %d×%d pixels. The limits are %,d a side and %,d in all.",
              width,
              height,
              MAX_SIDE,
              MAX_PIXELS));
    }
    boolean jpeg = reader.getFormatName().equalsIgnoreCase("jpeg") && reader.canReadRaster();
    Tiff tiff = markers.isTiff() ? new Tiff(reader, content) : null;
    int bits =
        jpeg
            ? 32
            : tiff != null && tiff.isSpecial()
                ? tiff.bitsPerPixel()
                : reader.getImageTypes(0).next().getColorModel().getPixelSize();
    long bytes = (long) width * height * ((bits + 7) / 8);
    Limits.requireHeap(file, bytes);
    int megabytes = (int) Math.max(0, bytes >> 20);
    MEMORY.acquireUninterruptibly(megabytes);
    try {
      if (tiff != null && tiff.isSpecial()) {
        return use.apply(tiff.picture(markers.orientation()));
      }
      return use.apply(jpeg ? jpeg(reader, markers) : other(reader, markers));
    } finally {
      MEMORY.release(megabytes);
    }
  }

  private static Picture jpeg(ImageReader reader, Markers markers) throws IOException {
    Raster raster = jpegSamples(reader);
    return new Picture(raster, markers.jpegColours(raster.getNumBands()), markers.orientation());
  }

  /** Takes the samples as stored, since ImageIO would apply a profile, or refuse CMYK. */
  static Raster jpegSamples(ImageReader reader) throws IOException {
    List<String> warnings = new ArrayList<>();
    reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
    Raster raster = reader.readRaster(0, null);
    for (String warning : warnings) {
      if (DATA_LOST.matcher(warning).find()) {
        throw new IOException(warning);
      }
    }
    return raster;
  }

  private static Picture other(ImageReader reader, Markers markers) throws IOException {
    BufferedImage image = reader.read(0);
    return new Picture(image.getRaster(), Colours.of(image.getColorModel()), markers.orientation());
  }
}
