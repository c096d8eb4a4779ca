package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.data.Bytes;
import dev.synapt.internal.data.Limits;
import dev.synapt.internal.data.Zips;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * An array from a NumPy {@code .npy} or {@code .npz} file. It stays on disk, and its first
 * dimension counts the samples.
 *
 * <pre>{@code
 * Path file = Path.of("mnist.npz");
 * Dataset train = Npy.read(file, "x_train").withLabels(Npy.read(file, "y_train"));
 * }</pre>
 */
public final class Npy {
  private static final Pattern OUTSIDE =
      Pattern.compile("^[/\\\\]|^\\w:|(^|[/\\\\])\\.\\.([/\\\\]|$)");

  private final StoredArray array;

  /** The strings of an array of text. Then {@code array} has only their shape. */
  private final @Nullable NpyText text;

  private Npy(StoredArray array, @Nullable NpyText text) {
    this.array = array;
    this.text = text;
  }

  private StoredArray numbers() {
    if (text != null) {
      throw BadFile.of(
          array.source(), "it holds text, not numbers. Text can only be labels (withLabels).");
    }
    return array;
  }

  /** Reads a {@code .npy} file. */
  public static Npy read(Path file) {
    try {
      return parse(file.toString(), Bytes.of(file, true));
    } catch (IOException e) {
      throw BadFile.of(file, e);
    }
  }

  /** Reads one array of a {@code .npz} file, compressed or not. */
  public static Npy read(Path archive, String name) {
    String source = archive + " (" + name + ")";
    try (ZipFile zip = open(archive)) {
      Map<String, ZipEntry> entries = entries(zip);
      ZipEntry entry = entries.get(name);
      if (entry == null) {
        throw new IOException("there is no such array, only " + entries.keySet() + ".");
      }
      long packed = Math.min(entry.getCompressedSize(), archive.toFile().length());
      Limits.requireRatio(packed, entry.getSize());
      return parse(source, Bytes.spool(out -> Zips.copy(zip, entry, out)));
    } catch (IOException e) {
      throw BadFile.of(source, e);
    }
  }

  /** The names of the arrays in a {@code .npz} file. */
  public static List<String> names(Path archive) {
    try (ZipFile zip = open(archive)) {
      return List.copyOf(entries(zip).keySet());
    } catch (IOException e) {
      throw BadFile.of(archive, e);
    }
  }

  /** The size of each dimension. */
  public int[] shape() {
    return array.shape();
  }

  /** All values in row-major order, whatever the file's order was. */
  public float[] toFloats() {
    Limits.requireHeap(numbers().source(), (long) array.count() * array.sampleSize() * Float.BYTES);
    float[] values = new float[array.count() * array.sampleSize()];
    for (int sample = 0; values.length > 0 && sample < array.count(); sample++) {
      array.rows().read(sample, values, sample * array.sampleSize());
    }
    return values;
  }

  /** Moves the last dimension to second place, as images saved by Keras or OpenCV need. */
  public Npy channelsFirst() {
    int last = shape().length - 1;
    if (last < 2) {
      throw new IllegalArgumentException(
          "An array of shape " + Arrays.toString(shape()) + " has no channels to move.");
    }
    int[] axes =
        IntStream.rangeClosed(0, last).map(i -> i == 1 ? last : Math.max(0, i - 1)).toArray();
    return new Npy(numbers().transposed(axes), null);
  }

  /**
   * These inputs, with one class for each sample: an index, which also names it, or a text. Classes
   * of text are numbered as {@code np.unique} orders them.
   */
  public Dataset withLabels(Npy labels) {
    if (labels.text == null) {
      return numbers().labelledBy(labels.array);
    }
    numbers().requireLabels(labels.array);
    return array.labelledBy(labels.text.labels(array.count()));
  }

  /** These inputs, with targets taken as they are: numbers to predict, or one-hot classes. */
  public Dataset withTargets(Npy targets) {
    numbers().requireSameCount(targets.numbers());
    return new PairedDataset(
        array.rows(), targets.array.rows(), array.count(), array.sampleShape(), array.coding());
  }

  private static Npy parse(String source, Bytes bytes) throws IOException {
    NpyHeader header = NpyHeader.read(bytes);
    StoredArray array =
        StoredArray.of(
            source, bytes, header.length(), header.type(), header.order(), header.shape());
    return header.textBytes() > 0
        ? new Npy(array, new NpyText(source, bytes, header))
        : new Npy(array.fromOrder(header.fortran()), null);
  }

  private static ZipFile open(Path archive) throws IOException {
    try {
      return new ZipFile(archive.toFile());
    } catch (ZipException e) {
      throw new IOException("it is not a whole .npz archive: " + e.getMessage() + ".", e);
    }
  }

  private static Map<String, ZipEntry> entries(ZipFile zip) throws IOException {
    Map<String, ZipEntry> entries = new LinkedHashMap<>();
    for (ZipEntry entry : Zips.entries(zip)) {
      if (OUTSIDE.matcher(entry.getName()).find()) {
        throw new IOException("its entry \"" + entry.getName() + "\" points outside the archive.");
      }
      entries.put(entry.getName().replaceFirst("\\.npy$", ""), entry);
    }
    return entries;
  }
}
