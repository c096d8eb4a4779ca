package dev.synapt.processor.onnx;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Parameter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** An imported network's weights. */
public record Weights(Map<Parameter, Data> tensors) {
  private static final int BUFFER = 1 << 16;

  /** Writes them as safetensors: the header's length, the header in JSON, and the values. */
  public void writeTo(OutputStream out) throws IOException {
    byte[] header = header();
    ByteBuffer buffer = ByteBuffer.allocate(BUFFER).order(ByteOrder.LITTLE_ENDIAN);
    drain(buffer.putLong(header.length), out);
    out.write(header);
    for (Data tensor : tensors.values()) {
      int size = tensor.size();
      for (int i = 0; i < size; i++) {
        if (!buffer.putFloat((float) tensor.real(i)).hasRemaining()) {
          drain(buffer, out);
        }
      }
    }
    drain(buffer, out);
  }

  private static void drain(ByteBuffer buffer, OutputStream out) throws IOException {
    out.write(buffer.array(), 0, buffer.position());
    buffer.clear();
  }

  private byte[] header() {
    StringJoiner json = new StringJoiner(",", "{", "}");
    long start = 0;
    for (Parameter parameter : tensors.keySet()) {
      long end = start + parameter.size() * Float.BYTES;
      json.add(
          String.format(
              Locale.ROOT,
              "\"%s\":{\"dtype\":\"F32\",\"shape\":%s,\"data_offsets\":[%d,%d]}",
              escape(parameter.name()),
              parameter.shape(),
              start,
              end));
      start = end;
    }
    String padding = " ".repeat(Math.floorMod(-json.length(), Long.BYTES));
    return (json + padding).getBytes(StandardCharsets.US_ASCII);
  }

  private static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
      escaped.append(plain ? String.valueOf(c) : String.format(Locale.ROOT, "\\u%04x", (int) c));
    }
    return escaped.toString();
  }
}
