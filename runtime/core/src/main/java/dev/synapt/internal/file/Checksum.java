package dev.synapt.internal.file;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;

/** A CRC-32 of what a model file says, whatever the order in which a writer laid it out. */
public final class Checksum {
  /** Its key in the metadata. */
  public static final String KEY = "synapt.checksum";

  private Checksum() {}

  /** The checksum of every tensor, and of all metadata but the checksum itself. */
  public static String of(Safetensors contents) {
    CRC32 crc = new CRC32();
    try (OutputStream out = new CheckedOutputStream(OutputStream.nullOutputStream(), crc)) {
      for (Map.Entry<String, String> item : new TreeMap<>(contents.metadata()).entrySet()) {
        if (!item.getKey().equals(KEY)) {
          write(item.getKey(), out);
          write(item.getValue(), out);
        }
      }
      for (Map.Entry<String, Tensor> item : new TreeMap<>(contents.tensors()).entrySet()) {
        Tensor tensor = item.getValue();
        write(item.getKey(), out);
        write(tensor.type().name(), out);
        write(tensor.shape().size(), out);
        for (int size : tensor.shape()) {
          write(size, out);
        }
        Safetensors.writeFloats(tensor.values(), out);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return "crc32:".concat(HexFormat.of().toHexDigits((int) crc.getValue()));
  }

  private static void write(String text, OutputStream out) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    write(bytes.length, out);
    out.write(bytes);
  }

  private static void write(int number, OutputStream out) throws IOException {
    out.write(Safetensors.littleEndian(new byte[Integer.BYTES]).putInt(number).array());
  }
}
