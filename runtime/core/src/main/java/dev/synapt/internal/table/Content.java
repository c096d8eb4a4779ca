package dev.synapt.internal.table;

import dev.synapt.internal.data.Bytes;
import dev.synapt.internal.data.Limits;
import dev.synapt.internal.data.Zips;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/**
 * The bytes of a table, out of any archives around them.
 *
 * @param entry its name in the innermost archive, or ""
 * @param packed the size of the user's file, which bounds all that is unpacked from it
 */
record Content(Bytes bytes, boolean isWorkbook, String entry, long packed) {
  private static final int DEPTH = 4;
  private static final String UNPACK = " Unpack it first: only gzip, zip and tar are opened.";
  private static final String SAVE = " Save the table as CSV or .xlsx.";

  /** A byte-order mark and spaces. */
  private static final String OPENING = "(\\xef\\xbb\\xbf)?\\s*";

  /** Other formats, by how they start in Latin-1. */
  private static final Map<String, String> OTHERS =
      Map.ofEntries(
          Map.entry("BZh[1-9]1AY&SY", "compressed with bzip2." + UNPACK),
          Map.entry("\\xfd7zXZ\\x00", "compressed with xz." + UNPACK),
          Map.entry("\\x28\\xb5\\x2f\\xfd", "compressed with Zstandard." + UNPACK),
          Map.entry("\\x04\\x22\\x4d\\x18", "compressed with LZ4." + UNPACK),
          Map.entry("\\x1f\\x9d", "compressed with Unix compress (.Z)." + UNPACK),
          Map.entry("7z\\xbc\\xaf", "a 7-Zip archive." + UNPACK),
          Map.entry("Rar!\\x1a", "a RAR archive." + UNPACK),
          Map.entry("!<arch>\\n", "an ar archive." + UNPACK),
          Map.entry("07070[127][0-9A-Fa-f]{70}|\\xc7\\x71.{0,24}\\x00", "a cpio archive." + UNPACK),
          Map.entry("\\xd0\\xcf\\x11\\xe0", "an .xls workbook, or one with a password." + SAVE),
          Map.entry("PAR1\\x15", "a Parquet file." + SAVE),
          Map.entry("ARROW1\\x00", "an Arrow file." + SAVE),
          Map.entry("SQLite format 3\\x00", "an SQLite database." + SAVE),
          Map.entry(OPENING + "(\\[\\s*)?\\{\\s*\"[^\"]*\"\\s*:", "JSON." + SAVE),
          Map.entry(OPENING + "(?i)<(\\?xml|!doctype|html|table)[\\s>]", "HTML or XML." + SAVE),
          Map.entry("%PDF-\\d", "a PDF document." + SAVE),
          Map.entry("\\x93NUMPY", "a NumPy array, which Npy.read opens."));

  /** What lies beside a table in an archive, and is none. */
  private static final Pattern NO_TABLE =
      Pattern.compile(
          "(?is)(.*/)?(__MACOSX/.*|\\.[^/]*|index|thumbs\\.db|desktop\\.ini"
              + "|(read_?me|licen[cs]e|copying|notice|citation)(\\.(txt|rst|cff))?"
              + "|[^/]*\\.(names|info|md|pdf|html?|docx?|png|jpe?g|json|xml|npy|py|r))|.*/");

  /** Uses a file that is deleted afterwards. */
  interface FileUser<T> {
    T apply(Path file) throws IOException;
  }

  static Content of(Path file) throws IOException {
    Bytes bytes = Bytes.of(file, false);
    Content content = new Content(bytes, false, "", bytes.length());
    for (int depth = 0; depth <= DEPTH; depth++) {
      Content inner = content.unpacked();
      if (inner == content || inner.isWorkbook) {
        return inner;
      }
      Limits.requireRatio(inner.packed, inner.bytes.length());
      content = inner;
    }
    throw new IOException("it has archives over " + DEPTH + " deep." + UNPACK);
  }

  /** Zip files are read from their end, which takes a real file. */
  <T> T asFile(FileUser<T> user) throws IOException {
    Path copy = Files.createTempFile("synapt", ".zip");
    try {
      try (OutputStream out = Files.newOutputStream(copy)) {
        bytes.stream(0).transferTo(out);
      }
      return user.apply(copy);
    } finally {
      Files.delete(copy);
    }
  }

  private Content unpacked() throws IOException {
    if (bytes.isGzip()) {
      return new Content(bytes.gunzipped(packed), false, entry, packed);
    }
    if (bytes.startsWith('P', 'K', 3, 4) || bytes.startsWith('P', 'K', 5, 6)) {
      return asFile(this::unzipped);
    }
    if (Tar.hasHeader(bytes, 0)) {
      Tar.Entry table = onlyTable("tar", Tar.entries(bytes), Tar.Entry::name);
      return new Content(Bytes.spool(out -> table.copy(bytes, out)), false, table.name(), packed);
    }
    byte[] first = bytes.slice(0, (int) Math.min(bytes.length(), 128)).array();
    String start = new String(first, StandardCharsets.ISO_8859_1);
    for (Map.Entry<String, String> other : OTHERS.entrySet()) {
      if (Pattern.compile(other.getKey(), Pattern.DOTALL).matcher(start).lookingAt()) {
        throw new IOException(
            (entry.isEmpty() ? "it" : Cells.quote(entry)) + " is " + other.getValue());
      }
    }
    return this;
  }

  private Content unzipped(Path file) throws IOException {
    // Names that are not marked as UTF-8 may be in any code page, and Latin-1 refuses none.
    try (ZipFile zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1)) {
      List<? extends ZipEntry> entries = Zips.entries(zip);
      if (zip.getEntry("xl/workbook.bin") != null || zip.getEntry("content.xml") != null) {
        throw new IOException("it is an .xlsb or OpenDocument file." + SAVE);
      }
      if (zip.getEntry("[Content_Types].xml") != null
          && entries.stream().anyMatch(e -> e.getName().startsWith("xl/"))) {
        checkWorkbook(zip, entries);
        return new Content(bytes, true, entry, packed);
      }
      ZipEntry table = onlyTable("zip", entries, ZipEntry::getName);
      Limits.requireRatio(packed, table.getSize());
      return new Content(
          Bytes.spool(out -> Zips.copy(zip, table, out)), false, table.getName(), packed);
    } catch (ZipException e) {
      throw new IOException(
          "it is a zip archive or a workbook that cannot be opened: " + e.getMessage() + ".", e);
    }
  }

  /** The workbook's reader has no limits of its own, and keeps the shared strings in the heap. */
  private void checkWorkbook(ZipFile zip, List<? extends ZipEntry> entries) throws IOException {
    long total = 0;
    for (ZipEntry part : entries) {
      Limits.requireRatio(packed, part.getSize());
      total += part.getSize();
      Limits.requireRatio(packed, total);
      if (part.getName().endsWith("sharedStrings.xml")) {
        Limits.requireHeap("The workbook's text", 3 * part.getSize());
      }
      Zips.copy(zip, part, OutputStream.nullOutputStream());
    }
  }

  private static <E> E onlyTable(String kind, List<? extends E> entries, Function<E, String> name)
      throws IOException {
    List<? extends E> tables =
        entries.stream().filter(entry -> !NO_TABLE.matcher(name.apply(entry)).matches()).toList();
    if (tables.size() == 1) {
      return tables.get(0);
    }
    List<String> names = (tables.isEmpty() ? entries : tables).stream().map(name).toList();
    throw new IOException(
        "it is a "
            + kind
            + " archive with "
            + (tables.isEmpty() ? "no table" : tables.size() + " files")
            + (names.isEmpty() ? "" : ": " + Cells.quote(names))
            + (tables.isEmpty() ? "." : ". Unpack it, and name the table."));
  }
}
