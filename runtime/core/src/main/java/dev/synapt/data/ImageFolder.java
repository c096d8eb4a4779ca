package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.data.Bytes;
import dev.synapt.internal.data.Labels;
import dev.synapt.internal.data.Warnings;
import dev.synapt.internal.image.Desktop;
import dev.synapt.internal.image.ImageCoding;
import dev.synapt.internal.image.ImageFile;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A folder with one subfolder of images for each class.
 *
 * <pre>{@code
 * Dataset photos = ImageFolder.open(Path.of("pets/train")).read(3, 64, 64);
 * Dataset train = Preprocessing.perChannel(photos).applyTo(photos);
 * Dataset test = ImageFolder.open(Path.of("pets/test")).readLike(train);
 * }</pre>
 *
 * <p>Classes and files are in the order of their names' code points, as in Python. Each image is
 * decoded once, into a temporary file, so a folder may be far larger than the heap.
 */
public final class ImageFolder {
  private static final Pattern IMAGE =
      Pattern.compile("(?is).*\\.(png|jpe?g|jpe|jfif|bmp|gif|tiff?|webp)");
  private static final Pattern CLUTTER =
      Pattern.compile("(?is)\\..*|__MACOSX|__pycache__|@eaDir|Thumbs\\.db|desktop\\.ini");
  private static final Comparator<Path> BY_NAME =
      Comparator.comparing(path -> name(path).codePoints().toArray(), Arrays::compare);
  private static final int PROBES = 32;
  private static final int BYTES_AT_ONCE = 1 << 22;

  private final Path folder;
  private final List<String> classNames = new ArrayList<>();
  private final List<Path> files = new ArrayList<>();
  private final List<Path> skipped = new ArrayList<>();
  private final int[] labels;

  private ImageFolder(Path folder, Consumer<String> warnings) throws IOException {
    this.folder = folder;
    List<String> lost = new ArrayList<>();
    IntStream.Builder found = IntStream.builder();
    for (Path child : children(folder)) {
      int before = files.size();
      int strays = skipped.size();
      if (Files.isDirectory(child)) {
        collect(child, new HashSet<>(Set.of(folder.toRealPath())), files::add, skipped::add);
      } else {
        skipped.add(child);
      }
      if (files.size() > before) {
        IntStream.range(before, files.size()).forEach(file -> found.add(classNames.size()));
        classNames.add(name(child));
      } else if (Files.isDirectory(child)) {
        lost.add(
            "\""
                + name(child)
                + "\" is no class, as its folder "
                + (skipped.size() == strays
                    ? "is empty."
                    : "holds no "
                        + ImageFile.FORMATS
                        + " image, only files such as \""
                        + name(skipped.get(strays))
                        + "\"."));
      }
    }
    if (files.isEmpty()) {
      throw new IOException(
          "no subfolder holds a "
              + ImageFile.FORMATS
              + " image. Put each class's images in a"
              + " subfolder named after it.");
    }
    labels = found.build().toArray();
    lost.forEach(warnings);
    if (!skipped.isEmpty()) {
      warnings.accept(
          "Passing over "
              + skipped.get(0)
              + (skipped.size() > 1 ? " and " + (skipped.size() - 1) + " more" : "")
              + ": not a "
              + ImageFile.FORMATS
              + " file in a class's folder.");
    }
  }

  /**
   * Lists the classes and their files, at any depth. It decodes nothing yet. Subfolders without
   * images, and files that are passed over, are logged to the {@link System.Logger}
   * dev.synapt.data.
   */
  public static ImageFolder open(Path folder) {
    return open(folder, warning -> Warnings.log(folder, warning));
  }

  /** As {@link #open(Path)}, but passes the warnings on. */
  public static ImageFolder open(Path folder, Consumer<String> warnings) {
    Desktop.require();
    try {
      return new ImageFolder(folder, warnings);
    } catch (IOException e) {
      throw BadFile.of(folder, e);
    }
  }

  /**
   * The images in a folder to predict, at any depth and in order. Other files go to {@code strays}.
   */
  public static List<Path> list(Path folder, Consumer<Path> strays) {
    Desktop.require();
    List<Path> images = new ArrayList<>();
    try {
      collect(folder, new HashSet<>(), images::add, strays);
    } catch (IOException e) {
      throw BadFile.of(folder, e);
    }
    return List.copyOf(images);
  }

  /** The names of the subfolders that hold images. */
  public List<String> classNames() {
    return List.copyOf(classNames);
  }

  /** The image files, in the order of the samples. */
  public List<Path> files() {
    return List.copyOf(files);
  }

  /** The files that are passed over, apart from hidden ones and the operating system's own. */
  public List<Path> skipped() {
    return List.copyOf(skipped);
  }

  /**
   * Channels, height and width, judged by some images from all over the folder: their median size,
   * and one channel if they are all grey.
   */
  public int[] typicalShape() {
    int count = Math.min(PROBES, files.size());
    List<int[]> shapes =
        IntStream.range(0, count)
            .mapToObj(i -> ImageFile.shape(files.get((int) ((long) i * files.size() / count))))
            .toList();
    int[] shape = new int[3];
    Arrays.setAll(
        shape,
        axis ->
            shapes.stream()
                .mapToInt(s -> s[axis])
                .sorted()
                .toArray()[axis == 0 ? count - 1 : count / 2]);
    return shape;
  }

  /** Reads every image as grey (1 channel) or RGB (3) of this size, with values from 0 to 255. */
  public Dataset read(int channels, int height, int width) {
    return read(channels, height, width, Resize.BICUBIC);
  }

  /** As {@link #read(int, int, int)}, with a choice of filter. */
  public Dataset read(int channels, int height, int width, Resize resize) {
    return read(new ImageCoding(channels, height, width, resize), new Labels(labels, classNames));
  }

  /**
   * Reads every image with another data set's size, preprocessing and numbering of classes. This
   * folder may lack some of those classes.
   */
  public Dataset readLike(Dataset train) {
    if (!(train.preprocessing().coding() instanceof ImageCoding coding)) {
      throw new IllegalArgumentException("The data set to follow was not read from images.");
    }
    Map<String, Integer> numbers = new HashMap<>();
    List<String> known = train.classNames();
    IntStream.range(0, known.size()).forEach(i -> numbers.put(known.get(i), i));
    int[] renumbered = new int[labels.length];
    for (int i = 0; i < labels.length; i++) {
      String name = classNames.get(labels[i]);
      Integer number = numbers.get(name);
      if (number == null) {
        throw BadFile.of(folder, "the class \"" + name + "\" is not one of " + known + ".");
      }
      renumbered[i] = number;
    }
    return train.preprocessing().applyTo(read(coding, new Labels(renumbered, known)));
  }

  private Dataset read(ImageCoding coding, Labels classes) {
    try {
      Bytes pixels = Bytes.spool(out -> decode(coding, out));
      Rows rows = Rows.ofBytes(pixels, 0, coding.size(), coding.size());
      return new StoredDataset(List.of(rows), new int[] {0}, classes, coding.shape(), coding);
    } catch (IOException e) {
      throw BadFile.of(folder, e);
    }
  }

  /** Decodes on all cores, and goes on past a broken image so that one error can name many. */
  private void decode(ImageCoding coding, OutputStream out) throws IOException {
    List<String> broken = new ArrayList<>();
    int group = Math.max(1, BYTES_AT_ONCE / coding.size());
    for (int first = 0; first < files.size() && broken.size() < 20; first += group) {
      List<Path> some = files.subList(first, Math.min(files.size(), first + group));
      for (Decoded image : some.parallelStream().map(file -> Decoded.of(coding, file)).toList()) {
        out.write(image.pixels());
        if (!image.problem().isEmpty() && broken.size() < 20) {
          broken.add(image.problem());
        }
      }
    }
    if (!broken.isEmpty()) {
      throw new IOException("remove or repair what cannot be read:\n" + String.join("\n", broken));
    }
  }

  private record Decoded(byte[] pixels, String problem) {
    static Decoded of(ImageCoding coding, Path file) {
      try {
        return new Decoded(coding.read(file), "");
      } catch (UncheckedIOException e) {
        return new Decoded(new byte[0], String.valueOf(e.getMessage()));
      }
    }
  }

  private static void collect(
      Path directory, Set<Path> seen, Consumer<Path> images, Consumer<Path> strays)
      throws IOException {
    if (!seen.add(directory.toRealPath())) {
      return;
    }
    for (Path child : children(directory)) {
      if (Files.isDirectory(child)) {
        collect(child, seen, images, strays);
      } else {
        (IMAGE.matcher(name(child)).matches() ? images : strays).accept(child);
      }
    }
  }

  private static List<Path> children(Path directory) {
    try (Stream<Path> children = Files.list(directory)) {
      return children
          .filter(path -> !CLUTTER.matcher(name(path)).matches())
          .sorted(BY_NAME)
          .toList();
    } catch (IOException e) {
      throw BadFile.of(directory, e);
    }
  }

  /** macOS stores an accent apart from its letter, and other systems do not. */
  private static String name(Path path) {
    return Normalizer.normalize(String.valueOf(path.getFileName()), Normalizer.Form.NFC);
  }
}
