package dev.synapt.internal.file;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * The contents of a safetensors file: an eight-byte length, a JSON header of that length, and the
 * tensors' bytes. Failures are {@link java.io.UncheckedIOException}s that name the file.
 *
 * @param tensors the tensors by name, in file order
 */
public record Safetensors(Map<String, Tensor> tensors, Map<String, String> metadata) {
  private static final int CHUNK_BYTES = 1 << 16;
  private static final long UNKNOWN_SIZE = -1;

  /** Reads a file. */
  public static Safetensors read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, Files.isRegularFile(file) ? Files.size(file) : UNKNOWN_SIZE);
    } catch (IOException e) {
      throw FileErrors.reading(file.toString(), e);
    }
  }

  /** Reads a stream to its end, and leaves it open. Errors call it {@code name}. */
  public static Safetensors read(InputStream in, String name) {
    try {
      return read(in, UNKNOWN_SIZE);
    } catch (IOException e) {
      throw FileErrors.reading(name, e);
    }
  }

  /**
   * Reads a stream's tensors one by one into one array, whose start holds the values of each until
   * the next is read. Errors call the stream {@code name}.
   */
  public static void readEach(InputStream in, String name, BiConsumer<String, Tensor> reader) {
    try {
      Header header = Header.parse(readHeader(in));
      int longest = 0;
      for (Header.Entry entry : header.entries()) {
        longest = Math.max(longest, entry.count());
      }
      float[] room = new float[longest];
      ByteBuffer chunk = littleEndian(new byte[CHUNK_BYTES]);
      for (Header.Entry entry : header.entries()) {
        float[] values = readValues(in, entry, chunk, room);
        reader.accept(entry.name(), new Tensor(entry.type(), entry.shape(), values));
      }
    } catch (IOException e) {
      throw FileErrors.reading(name, e);
    }
  }

  /** The values of a tensor that must be there. */
  public float[] values(String name) {
    Tensor tensor = tensors.get(name);
    if (tensor == null) {
      throw new IllegalArgumentException("No tensor " + name + " among " + tensors.keySet() + ".");
    }
    return tensor.values();
  }

  /** Writes a file of F32 tensors. An earlier file stays whole if this fails. */
  public void write(Path file) {
    AtomicFile.write(file, this::write);
  }

  /** Writes the tensors as F32, in the order of the map, and leaves the stream open. */
  public void write(OutputStream out) throws IOException {
    List<Header.Entry> entries = new ArrayList<>();
    long end = 0;
    for (Map.Entry<String, Tensor> item : tensors.entrySet()) {
      long begin = end;
      end += (long) Float.BYTES * item.getValue().values().length;
      entries.add(
          new Header.Entry(item.getKey(), DataType.F32, item.getValue().shape(), begin, end));
    }
    byte[] header = new Header(metadata, entries).toBytes();
    out.write(littleEndian(new byte[Long.BYTES]).putLong(header.length).array());
    out.write(header);
    for (Tensor tensor : tensors.values()) {
      writeFloats(tensor.values(), out);
    }
  }

  static void writeFloats(float[] values, OutputStream out) throws IOException {
    int most = Math.min(values.length, CHUNK_BYTES / Float.BYTES);
    ByteBuffer chunk = littleEndian(new byte[most * Float.BYTES]);
    for (int done = 0; done < values.length; ) {
      int count = Math.min(most, values.length - done);
      chunk.asFloatBuffer().put(values, done, count);
      out.write(chunk.array(), 0, count * Float.BYTES);
      done += count;
    }
  }

  static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static Safetensors read(InputStream in, long size) throws IOException {
    byte[] json = readHeader(in);
    Header header = Header.parse(json);
    long expected = Long.BYTES + json.length + header.dataBytes();
    if (size != UNKNOWN_SIZE && size < expected) {
      throw new IOException(
          "it is truncated: it has " + size + " of the " + expected + " bytes its header claims");
    }
    checkFitsHeap(header);
    Map<String, Tensor> tensors = new LinkedHashMap<>();
    ByteBuffer chunk = littleEndian(new byte[CHUNK_BYTES]);
    for (Header.Entry entry : header.entries()) {
      // Unless the bytes are known to be there, the array grows only as they arrive.
      int room = size != UNKNOWN_SIZE ? entry.count() : Math.min(entry.count(), CHUNK_BYTES);
      float[] values = readValues(in, entry, chunk, new float[entry.type().decoded() ? room : 0]);
      tensors.put(entry.name(), new Tensor(entry.type(), entry.shape(), values));
    }
    if (in.read() >= 0) {
      throw new IOException("it is damaged: more bytes follow its last tensor");
    }
    return new Safetensors(tensors, header.metadata());
  }

  private static byte[] readHeader(InputStream in) throws IOException {
    byte[] start = in.readNBytes(Long.BYTES);
    if (start.length < Long.BYTES) {
      throw new IOException(
          start.length == 0 ? "it is empty" : "it is truncated before its header");
    }
    long length = littleEndian(start).getLong();
    if (length < 0 || length > Header.MAX_BYTES) {
      throw new IOException(otherFormat(new String(start, StandardCharsets.ISO_8859_1), length));
    }
    byte[] json = in.readNBytes((int) length);
    if (json.length < length) {
      throw new IOException("it is truncated inside its header");
    }
    return json;
  }

  /** Says what a file is whose first eight bytes are no header's length. */
  private static String otherFormat(String start, long length) {
    boolean pickle = start.charAt(0) == 0x80 && start.charAt(1) >= 2 && start.charAt(1) <= 5;
    if (pickle || start.startsWith("PK\3\4")) {
      return (pickle ? "it is a Python pickle" : "it is a zip archive, like a pickled PyTorch file")
          + ", not safetensors. Convert a .pt file in Python with: import torch, safetensors.torch;"
          + " safetensors.torch.save_file(torch.load(\"model.pt\", map_location=\"cpu\","
          + " weights_only=True), \"model.safetensors\")";
    }
    if (start.equals("version ")) {
      return "it looks like a Git LFS pointer. Fetch the file itself with git lfs pull";
    }
    if (start.charAt(0) == 0x1f && start.charAt(1) == 0x8b) {
      return "it is compressed with gzip. Unpack it first";
    }
    return "it is not safetensors, or is damaged: it claims a header of "
        + Long.toUnsignedString(length)
        + " bytes, and the limit is 16 MiB";
  }

  private static void checkFitsHeap(Header header) throws IOException {
    long needed = 0;
    for (Header.Entry entry : header.entries()) {
      needed += (long) Float.BYTES * entry.count();
    }
    long heap = Runtime.getRuntime().maxMemory();
    if (needed > heap / 2) {
      throw new IOException(
          "it claims "
              + (needed >> 20)
              + " MiB of tensors, over half of the "
              + (heap >> 20)
              + " MiB heap. If it really is that large, raise -Xmx");
    }
  }

  /** Reads into {@code room}, or into a longer array where that is too short. */
  private static float[] readValues(
      InputStream in, Header.Entry entry, ByteBuffer chunk, float[] room) throws IOException {
    DataType type = entry.type();
    int total = entry.count();
    float[] values = room;
    for (int done = 0; done < total; ) {
      int count = Math.min(total - done, CHUNK_BYTES / type.bytes);
      if (in.readNBytes(chunk.array(), 0, count * type.bytes) < count * type.bytes) {
        throw new IOException("it is truncated inside " + entry.name());
      }
      if (type.decoded()) {
        if (done + count > values.length) {
          values = Arrays.copyOf(values, (int) Math.min(total, 4L * values.length));
        }
        type.decode(chunk, values, done, count);
      }
      done += count;
    }
    return values;
  }
}
