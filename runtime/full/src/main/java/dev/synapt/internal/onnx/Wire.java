package dev.synapt.internal.onnx;

import dev.synapt.internal.file.AtomicFile.Content;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** A Protocol Buffers message being built. It refers to arrays of weights without copying them. */
public final class Wire implements Content {
  private static final int VARINT = 0;
  private static final int DELIMITED = 2;
  private static final int FIXED32 = 5;
  private static final int FLOATS_AT_ONCE = 4096;

  private final List<Content> parts = new ArrayList<>();
  private long length;

  /** Its length in bytes. */
  public long length() {
    return length;
  }

  /** Adds an integer. */
  public Wire number(int field, long value) {
    return tag(field, VARINT).varint(value);
  }

  /** Adds a float. */
  public Wire real(int field, float value) {
    return tag(field, FIXED32).raw(littleEndian(Float.BYTES).putFloat(value).array());
  }

  /** Adds a string. */
  public Wire text(int field, String value) {
    byte[] bytes = value.getBytes(StandardCharsets.UTF_8);
    return tag(field, DELIMITED).varint(bytes.length).raw(bytes);
  }

  /** Adds a finished message. */
  public Wire message(int field, Wire message) {
    return tag(field, DELIMITED).varint(message.length).add(message, message.length);
  }

  /** Adds floats as one run of bytes. */
  public Wire floats(int field, float[] values) {
    long bytes = (long) Float.BYTES * values.length;
    return tag(field, DELIMITED).varint(bytes).add(out -> write(values, out), bytes);
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    for (Content part : parts) {
      part.writeTo(out);
    }
  }

  private static void write(float[] values, OutputStream out) throws IOException {
    ByteBuffer buffer = littleEndian(Float.BYTES * Math.min(FLOATS_AT_ONCE, values.length));
    for (int start = 0; start < values.length; start += FLOATS_AT_ONCE) {
      int count = Math.min(FLOATS_AT_ONCE, values.length - start);
      buffer.asFloatBuffer().put(values, start, count);
      out.write(buffer.array(), 0, Float.BYTES * count);
    }
  }

  private static ByteBuffer littleEndian(int capacity) {
    return ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN);
  }

  private Wire tag(int field, int type) {
    return varint(field << 3 | type);
  }

  private Wire varint(long value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    long rest = value;
    for (; (rest & ~0x7f) != 0; rest >>>= 7) {
      bytes.write((int) rest | 0x80);
    }
    bytes.write((int) rest);
    return raw(bytes.toByteArray());
  }

  private Wire raw(byte[] bytes) {
    return add(out -> out.write(bytes), bytes.length);
  }

  private Wire add(Content part, long bytes) {
    parts.add(part);
    length += bytes;
    return this;
  }
}
