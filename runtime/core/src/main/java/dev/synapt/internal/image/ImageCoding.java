package dev.synapt.internal.image;

import dev.synapt.data.Resize;
import dev.synapt.internal.data.Coding;
import dev.synapt.internal.data.Json;
import dev.synapt.internal.data.Limits;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An image is turned upright, converted to grey or RGB, and resized, in that order.
 *
 * <p>Every model of images holds one, also where java.desktop is absent. So it only passes that
 * module's objects on: converting one to a supertype would make the verifier load both classes.
 */
public record ImageCoding(int channels, int height, int width, Resize resize) implements Coding {
  /** Checks the shape. */
  public ImageCoding {
    if (channels != 1 && channels != 3) {
      throw new IllegalArgumentException(
          "An image has 1 channel (grey) or 3 (RGB), not " + channels + ".");
    }
    if (height < 1 || width < 1 || (long) height * width > Limits.SAMPLE_VALUES / channels) {
      throw new IllegalArgumentException(
          "An input image must hold from 1 to "
              + Limits.SAMPLE_VALUES
              + " values, which "
              + height
              + "×"
              + width
              + " does not.");
    }
  }

  /** The coding for inputs of this shape, if they can be images. */
  public static @Nullable ImageCoding forShape(int[] shape) {
    return shape.length == 3 && (shape[0] == 1 || shape[0] == 3)
        ? new ImageCoding(shape[0], shape[1], shape[2], Resize.BICUBIC)
        : null;
  }

  /** Reads what {@link #toJson} wrote. */
  public static ImageCoding fromJson(Json json) {
    return new ImageCoding(
        (int) json.get("channels").number(),
        (int) json.get("height").number(),
        (int) json.get("width").number(),
        Resize.valueOf(json.get("resize").text().toUpperCase(Locale.ROOT)));
  }

  @Override
  public Map<String, Object> toJson() {
    String filter = resize.name().toLowerCase(Locale.ROOT);
    return Map.of(
        "kind", "image", "channels", channels, "height", height, "width", width, "resize", filter);
  }

  @Override
  public int size() {
    return channels * height * width;
  }

  /** Channels, height and width. */
  public int[] shape() {
    return new int[] {channels, height, width};
  }

  /** A file's pixels as unsigned bytes, channel by channel. */
  public byte[] read(Path file) {
    return ImageFile.read(file, this::resized);
  }

  /** An image's pixels as unsigned bytes, channel by channel. */
  public byte[] read(BufferedImage image) {
    return resized(Picture.of(image));
  }

  /** Resizes each line as it is converted, so that no second copy of a large image is made. */
  private byte[] resized(Picture picture) {
    Resampler across = new Resampler(picture.width(), width, resize);
    Resampler down = new Resampler(picture.height(), height, resize);
    int lines = picture.height();
    Limits.requireHeap("the image", (long) channels * lines * width);
    byte[] line = new byte[channels * picture.width()];
    byte[] narrow = new byte[channels * lines * width];
    for (int y = 0; y < lines; y++) {
      picture.line(y, channels, line);
      for (int c = 0; c < channels; c++) {
        across.resample(line, c * picture.width(), narrow, (c * lines + y) * width, 1);
      }
    }
    byte[] result = new byte[size()];
    for (int c = 0; c < channels; c++) {
      for (int x = 0; x < width; x++) {
        down.resample(narrow, c * lines * width + x, result, c * height * width + x, width);
      }
    }
    return result;
  }
}
