package dev.synapt.processor.onnx.file;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Type;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Decodes a {@code TensorProto}, whose values may lie in another file of the model's folder. */
final class Tensors {
  private static final int DIMS = 1;
  private static final int DATA_TYPE = 2;
  private static final int FLOAT_DATA = 4;
  private static final int INT32_DATA = 5;
  private static final int INT64_DATA = 7;
  private static final int NAME = 8;
  private static final int RAW_DATA = 9;
  private static final int DOUBLE_DATA = 10;
  private static final int UINT64_DATA = 11;
  private static final int EXTERNAL_DATA = 13;
  private static final int DATA_LOCATION = 14;

  private final Path folder;

  Tensors(Path folder) {
    this.folder = folder;
  }

  static String name(Proto tensor) {
    return tensor.text(NAME);
  }

  Data read(Proto tensor) {
    Type type = DataType.of(tensor.number(DATA_TYPE));
    List<Integer> dims =
        Arrays.stream(tensor.numbers(DIMS))
            .mapToObj(dim -> dim == (int) dim ? (int) dim : -1)
            .toList();
    long size = Data.sizeOf(dims);
    String name = "the tensor " + OnnxFile.quote(name(tensor));
    for (int field : List.of(INT32_DATA, INT64_DATA, UINT64_DATA)) {
      if (tensor.has(field)) {
        long[] bits = tensor.numbers(field);
        checkLength(name, dims, bits.length, size, "values");
        return DataType.fromBits(type, dims, i -> bits[i]);
      }
    }
    int typed = type == Type.DOUBLE ? DOUBLE_DATA : FLOAT_DATA;
    ByteBuffer bytes =
        tensor.number(DATA_LOCATION) == 1
            ? external(tensor, name, dims, size * DataType.width(type))
            : tensor.bytes(tensor.has(typed) ? typed : RAW_DATA);
    checkLength(name, dims, bytes.remaining(), size * DataType.width(type), "bytes");
    return DataType.read(type, dims, bytes);
  }

  private static void checkLength(
      String name, List<Integer> dims, long actual, long needed, String unit) {
    if (actual != needed) {
      throw new Unreadable(
          name + " has " + actual + " " + unit + ", but its shape " + dims + " needs " + needed);
    }
  }

  private ByteBuffer external(Proto tensor, String name, List<Integer> dims, long length) {
    Map<String, String> entries = new HashMap<>();
    tensor.messages(EXTERNAL_DATA).forEach(entry -> entries.put(entry.text(1), entry.text(2)));
    String location = entries.getOrDefault("location", "");
    String file = "its data file " + OnnxFile.quote(location);
    long offset = count(entries.getOrDefault("offset", "0"), name);
    if (entries.containsKey("length")) {
      checkLength(name, dims, count(entries.get("length"), name), length, "bytes");
    }
    Misfit.unless(length < Integer.MAX_VALUE - 8, "%s is larger than 2 GB", name);
    try (SeekableByteChannel channel = Files.newByteChannel(inFolder(location, file))) {
      if (OnnxFile.isLfsPointer(readAt(channel, 0, (int) Math.min(64, channel.size())).array())) {
        throw new Unreadable(file + " " + OnnxFile.LFS_POINTER);
      }
      if (length > channel.size() - offset) {
        throw new Unreadable(file + " is truncated: it ends before " + name + " does");
      }
      return readAt(channel, offset, (int) length);
    } catch (NoSuchFileException e) {
      throw new Unreadable(file + " is missing. Put it beside the model");
    } catch (IOException e) {
      throw new Unreadable(file + " gives " + e);
    }
  }

  private static ByteBuffer readAt(SeekableByteChannel channel, long offset, int length)
      throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    channel.position(offset);
    int read = 0;
    while (bytes.hasRemaining() && read >= 0) {
      read = channel.read(bytes);
    }
    return bytes.flip();
  }

  /** Checks the name before it touches the disk, and again when links have been followed. */
  private Path inFolder(String location, String file) throws IOException {
    Path root = folder.toRealPath();
    Path path;
    try {
      path = root.resolve(location).normalize();
    } catch (InvalidPathException e) {
      throw new Unreadable(file + " is not a file's name");
    }
    if (!path.startsWith(root) || !path.toRealPath().startsWith(root)) {
      throw new Unreadable(file + " lies outside the model's folder");
    }
    if (!Files.isRegularFile(path)) {
      throw new Unreadable(file + " is not a file");
    }
    return path;
  }

  private static long count(String text, String name) {
    if (!text.matches("[0-9]{1,18}")) {
      throw new Unreadable(name + " has " + OnnxFile.quote(text) + " as its offset or length");
    }
    return Long.parseLong(text);
  }
}
