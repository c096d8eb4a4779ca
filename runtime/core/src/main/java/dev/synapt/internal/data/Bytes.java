package dev.synapt.internal.data;

import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.zip.GZIPInputStream;

/**
 * Read-only bytes of any length, mapped from a file. They take no heap, and the operating system
 * keeps as many in memory as it has room for. Many threads may read at once, and an interrupt does
 * not close them, as it would a channel.
 */
public final class Bytes {
  private static final int SEGMENT_BITS = 30;
  private static final int SEGMENT = 1 << SEGMENT_BITS;

  /** Up to this length, bytes are copied to the heap, which leaves their file free to change. */
  private static final int SMALL = 1 << 20;

  private final ByteBuffer[] segments;
  private final long length;

  /** Writes the bytes to be kept. */
  public interface Source {
    void writeTo(OutputStream out) throws IOException;
  }

  private Bytes(FileChannel channel) throws IOException {
    length = channel.size();
    segments = new ByteBuffer[(int) ((length + SEGMENT - 1) >>> SEGMENT_BITS)];
    for (int i = 0; i < segments.length; i++) {
      long start = (long) i << SEGMENT_BITS;
      segments[i] =
          length <= SMALL
              ? ByteBuffer.wrap(Channels.newInputStream(channel.position(0)).readAllBytes())
              : channel.map(
                  FileChannel.MapMode.READ_ONLY, start, Math.min(SEGMENT, length - start));
    }
  }

  /** A file's content, unpacked if it starts as gzip does and {@code mayBeGzip}. */
  public static Bytes of(Path file, boolean mayBeGzip) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException("it is a folder, not a file.");
    }
    Bytes bytes;
    if (Files.isRegularFile(file)) {
      try (FileChannel channel = FileChannel.open(file)) {
        bytes = new Bytes(channel);
      }
    } else {
      bytes = spool(out -> Files.copy(file, out));
    }
    return mayBeGzip && bytes.isGzip() ? bytes.gunzipped(bytes.length) : bytes;
  }

  public boolean isGzip() {
    return startsWith(0x1f, 0x8b, 8);
  }

  /** Unpacks these bytes, which came out of a file of {@code fileSize} bytes. */
  public Bytes gunzipped(long fileSize) throws IOException {
    return spool(out -> gunzip(out, fileSize));
  }

  /** The limit follows what has been read so far, so that a bomb of any size stops early. */
  private void gunzip(OutputStream out, long fileSize) throws IOException {
    Cursor packed = new Cursor(0);
    byte[] buffer = new byte[1 << 16];
    try (InputStream in = new GZIPInputStream(packed, buffer.length)) {
      long total = 0;
      for (int n; (n = in.readNBytes(buffer, 0, buffer.length)) > 0; ) {
        total += n;
        Limits.requireRatio(Math.min(packed.position, fileSize), total);
        out.write(buffer, 0, n);
      }
    }
  }

  /** Keeps bytes in a temporary file that is gone once they are no longer used. */
  public static Bytes spool(Source source) throws IOException {
    try (FileChannel channel =
        FileChannel.open(
            Files.createTempFile("synapt", ".data"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE)) {
      OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
      source.writeTo(out);
      out.flush();
      return new Bytes(channel);
    }
  }

  public long length() {
    return length;
  }

  /** The unsigned byte at a position. */
  public int at(long position) {
    return segments[(int) (position >>> SEGMENT_BITS)].get((int) position & (SEGMENT - 1)) & 0xff;
  }

  public boolean startsWith(int... magic) {
    for (int i = 0; i < magic.length; i++) {
      if (i >= length || at(i) != magic[i]) {
        return false;
      }
    }
    return true;
  }

  /** Copies bytes, and allocates nothing. */
  public void read(long position, byte[] into, int offset, int count) {
    for (int done = 0; done < count; ) {
      int start = (int) (position + done) & (SEGMENT - 1);
      int part = Math.min(count - done, SEGMENT - start);
      segments[(int) ((position + done) >>> SEGMENT_BITS)].get(start, into, offset + done, part);
      done += part;
    }
  }

  /** A copy of part of a header. */
  public ByteBuffer slice(long position, int count) throws EOFException {
    if (position + count > length) {
      throw new EOFException();
    }
    byte[] copy = new byte[count];
    read(position, copy, 0, count);
    return ByteBuffer.wrap(copy);
  }

  /** The bytes from a position on. The stream need not be closed. */
  public InputStream stream(long position) {
    return new Cursor(position);
  }

  private final class Cursor extends InputStream {
    private long position;

    Cursor(long position) {
      this.position = position;
    }

    @Override
    public int read() {
      return position < length ? at(position++) : -1;
    }

    @Override
    public int read(byte[] into, int offset, int wanted) {
      int count = Math.min(wanted, available());
      Bytes.this.read(position, into, offset, count);
      position += count;
      return count == 0 && wanted > 0 ? -1 : count;
    }

    @Override
    public int available() {
      return (int) Math.min(Integer.MAX_VALUE, length - position);
    }
  }
}
