package dev.synapt.internal.spec;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The tensors that a network's kernels read and that are no parameters. They lie in a resource
 * beside the generated class. Each is loaded when first asked for, and shared by all models.
 *
 * <p>The resource is big-endian: the network's fingerprint, and then for each constant whether it
 * holds longs, whether it is narrow, and its size. A narrow one goes on with a long and an unsigned
 * byte to add to that for each value; any other with its floats or longs.
 */
public final class Constants {
  /** Kernels may read this far past an array's last value. */
  public static final int SLACK = 32;

  /** For a network that has none. */
  public static final Constants NONE = new Constants(null, "", 0);

  private static final int RUN = 8192;

  /** Opens resources. On the module path only the generated class's own module may. */
  public interface Source {
    /** A resource beside the generated class, or null. */
    @Nullable InputStream open(String resource);
  }

  private final @Nullable Source source;
  private final String resource;
  private final long fingerprint;
  private final Map<Integer, Object> loaded = new HashMap<>();

  /** Those in a resource that was written for the network with that fingerprint. */
  public Constants(@Nullable Source source, String resource, long fingerprint) {
    this.source = source;
    this.resource = resource;
    this.fingerprint = fingerprint;
  }

  /**
   * A {@code float[]} or {@code long[]} for each number, with {@link #SLACK} more cells than
   * values. Nobody may change them.
   */
  public synchronized Object[] load(List<Integer> numbers) {
    int last = -1;
    for (int number : numbers) {
      last = loaded.containsKey(number) ? last : Math.max(last, number);
    }
    if (last >= 0) {
      readThrough(last, numbers);
    }
    Object[] arrays = new Object[numbers.size()];
    for (int i = 0; i < arrays.length; i++) {
      arrays[i] = Objects.requireNonNull(loaded.get(numbers.get(i)));
    }
    return arrays;
  }

  private void readThrough(int last, List<Integer> wanted) {
    InputStream stream = source == null ? null : source.open(resource);
    if (stream == null) {
      throw new IllegalStateException(
          "The resource "
              + resource
              + " is not beside the generated class. The processor writes it among the class"
              + " files; package it with those.");
    }
    try (DataInputStream in = new DataInputStream(new BufferedInputStream(stream))) {
      if (in.readLong() != fingerprint) {
        throw new IllegalStateException(
            "The resource "
                + resource
                + " was generated for another version of the network. Clean and compile again.");
      }
      for (int number = 0; number <= last; number++) {
        boolean whole = in.readBoolean();
        boolean narrow = in.readBoolean();
        int size = in.readInt();
        long base = narrow ? in.readLong() : 0;
        int width = narrow ? 1 : whole ? Long.BYTES : Float.BYTES;
        if (wanted.contains(number) && !loaded.containsKey(number)) {
          loaded.put(number, read(in, whole, size, width, base));
        } else {
          in.skipNBytes((long) size * width);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + resource + ".", e);
    }
  }

  private static Object read(DataInputStream in, boolean whole, int size, int width, long base)
      throws IOException {
    float[] floats = new float[whole ? 0 : size + SLACK];
    long[] longs = new long[whole ? size + SLACK : 0];
    byte[] bytes = new byte[Math.min(size, RUN) * width];
    for (int done = 0; done < size; done += RUN) {
      int count = Math.min(RUN, size - done);
      in.readFully(bytes, 0, count * width);
      if (width == Float.BYTES) {
        ByteBuffer.wrap(bytes).asFloatBuffer().get(floats, done, count);
      } else if (width == Long.BYTES) {
        ByteBuffer.wrap(bytes).asLongBuffer().get(longs, done, count);
      } else if (whole) {
        for (int i = 0; i < count; i++) {
          longs[done + i] = base + (bytes[i] & 0xFF);
        }
      } else {
        for (int i = 0; i < count; i++) {
          floats[done + i] = (float) (base + (bytes[i] & 0xFF));
        }
      }
    }
    return whole ? longs : floats;
  }
}
