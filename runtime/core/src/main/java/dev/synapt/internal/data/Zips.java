package dev.synapt.internal.data;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Reads the entries of zip files without trusting what they declare. */
public final class Zips {
  private Zips() {}

  /** All entries, in the file's order. */
  public static List<? extends ZipEntry> entries(ZipFile zip) throws IOException {
    try {
      return zip.stream().toList();
    } catch (IllegalArgumentException e) {
      throw new IOException("its list of entries is damaged.", e);
    }
  }

  /** Copies no more than the entry declares, and checks it, which ZipFile does not. */
  public static void copy(ZipFile zip, ZipEntry entry, OutputStream out) throws IOException {
    CRC32 checksum = new CRC32();
    try (InputStream in = new CheckedInputStream(zip.getInputStream(entry), checksum)) {
      byte[] buffer = new byte[1 << 16];
      long left = entry.getSize();
      for (int n; left >= 0 && (n = in.read(buffer)) > 0; left -= n) {
        out.write(buffer, 0, n);
      }
      if (left != 0 || checksum.getValue() != entry.getCrc()) {
        throw new IOException("it is damaged: its size or checksum is not the one declared.");
      }
    }
  }
}
