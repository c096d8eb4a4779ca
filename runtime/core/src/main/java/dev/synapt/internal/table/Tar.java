package dev.synapt.internal.table;

import dev.synapt.internal.data.Bytes;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Lists the plain files in a tar archive. */
final class Tar {
  private static final int BLOCK = 512;
  private static final int CHECKSUM = 148;

  private Tar() {}

  /** A file, whose name may be cut short. */
  record Entry(String name, long start, long length) {
    void copy(Bytes archive, OutputStream out) throws IOException {
      for (long done = 0; done < length; done += 1 << 16) {
        out.write(archive.slice(start + done, (int) Math.min(1 << 16, length - done)).array());
      }
    }
  }

  /** Whether a header stands here. Its checksum tells, since the oldest form has no magic. */
  static boolean hasHeader(Bytes bytes, long at) throws IOException {
    if (at + BLOCK > bytes.length()) {
      return false;
    }
    long sum = 0;
    for (int i = 0; i < BLOCK; i++) {
      sum += i >= CHECKSUM && i < CHECKSUM + 8 ? ' ' : bytes.at(at + i);
    }
    return sum == octal(bytes, at + CHECKSUM, 8);
  }

  static List<Entry> entries(Bytes bytes) throws IOException {
    List<Entry> entries = new ArrayList<>();
    String longName = "";
    for (long at = 0; at < bytes.length() && bytes.at(at) != 0; ) {
      long length = hasHeader(bytes, at) ? octal(bytes, at + 124, 12) : -1;
      if (length < 0) {
        throw new IOException("it is a tar archive that is damaged, or has an entry over 8 GB.");
      }
      if (at + BLOCK + length > bytes.length()) {
        throw new EOFException();
      }
      int type = bytes.at(at + 156);
      if (type == '0' || type == 0) {
        entries.add(
            new Entry(longName.isEmpty() ? text(bytes, at, 100) : longName, at + BLOCK, length));
      }
      String extra =
          type == 'L' || type == 'x' ? text(bytes, at + BLOCK, (int) Math.min(length, 4096)) : "";
      int path = extra.indexOf(" path=");
      longName =
          type == 'L'
              ? extra
              : path < 0 ? "" : extra.substring(path + 6).lines().findFirst().orElse("");
      at += BLOCK + (length + BLOCK - 1) / BLOCK * BLOCK;
    }
    return entries;
  }

  private static long octal(Bytes bytes, long at, int length) throws IOException {
    String digits = text(bytes, at, length).strip();
    return digits.matches("[0-7]+") ? Long.parseLong(digits, 8) : -1;
  }

  private static String text(Bytes bytes, long at, int length) throws IOException {
    return new String(bytes.slice(at, length).array(), StandardCharsets.UTF_8).split("\0", -1)[0];
  }
}
