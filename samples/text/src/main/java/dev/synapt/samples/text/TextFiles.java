package dev.synapt.samples.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;

/** The text files at any depth below a folder, told from others by their content. */
final class TextFiles extends SimpleFileVisitor<Path> {
  private static final int LARGEST_MEGABYTES = 64;

  private final Path root;
  private final SortedMap<Path, String> texts = new TreeMap<>();
  private final SortedMap<Path, String> skipped = new TreeMap<>();

  private TextFiles(Path root) {
    this.root = root;
  }

  /** Reads a folder, without its hidden files and folders, or one file. */
  static TextFiles read(Path root) {
    if (!Files.exists(root)) {
      throw new IllegalArgumentException(root + ": there is no such file or folder.");
    }
    TextFiles files = new TextFiles(root);
    try {
      Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, files);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + root + " (" + e + ").", e);
    }
    return files;
  }

  /** Each file's text, in the order of their paths. */
  Map<Path, String> texts() {
    return texts;
  }

  /** The other files, each with the reason. */
  Map<Path, String> skipped() {
    return skipped;
  }

  @Override
  public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
    return isHidden(folder) ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
  }

  @Override
  public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
    if (isHidden(file)) {
      return FileVisitResult.CONTINUE;
    }
    if (!attributes.isRegularFile()) {
      skipped.put(file, "it is not an ordinary file");
    } else if (attributes.size() > LARGEST_MEGABYTES << 20) {
      skipped.put(file, "it has over " + LARGEST_MEGABYTES + " MB");
    } else {
      try {
        String text = decode(file);
        if (looksLikeText(text)) {
          texts.put(file, text);
        } else {
          skipped.put(file, "it is not plain text");
        }
      } catch (IOException e) {
        return visitFileFailed(file, e);
      }
    }
    return FileVisitResult.CONTINUE;
  }

  @Override
  public FileVisitResult visitFileFailed(Path file, IOException failure) {
    skipped.put(file, "it cannot be read (" + failure.getClass().getSimpleName() + ")");
    return FileVisitResult.CONTINUE;
  }

  private boolean isHidden(Path path) {
    return !path.equals(root) && String.valueOf(path.getFileName()).startsWith(".");
  }

  private static boolean looksLikeText(String text) {
    long controls = text.chars().limit(4096).filter(c -> c < '\b').count();
    return !text.startsWith("%PDF-") && controls <= 1 + Math.min(text.length(), 4096) / 200;
  }

  private static String decode(Path file) throws IOException {
    try (InputStream raw = Files.newInputStream(file);
        BOMInputStream in =
            BOMInputStream.builder()
                .setInputStream(raw)
                .setByteOrderMarks(
                    ByteOrderMark.UTF_8,
                    ByteOrderMark.UTF_16LE,
                    ByteOrderMark.UTF_16BE,
                    ByteOrderMark.UTF_32LE,
                    ByteOrderMark.UTF_32BE)
                .get()) {
      String marked = in.getBOMCharsetName();
      byte[] bytes = in.readAllBytes();
      return marked == null ? unmarked(bytes) : new String(bytes, Charset.forName(marked));
    }
  }

  /** UTF-8, with Windows-1252 for each line that is not, as in a file joined from several. */
  private static String unmarked(byte[] bytes) {
    StringBuilder text = new StringBuilder(bytes.length);
    for (int start = 0, end = 1; end <= bytes.length; end++) {
      if (end == bytes.length || bytes[end - 1] == '\n') {
        ByteBuffer line = ByteBuffer.wrap(bytes, start, end - start);
        try {
          text.append(StandardCharsets.UTF_8.newDecoder().decode(line));
        } catch (CharacterCodingException e) {
          text.append(new String(bytes, start, end - start, Charset.forName("windows-1252")));
        }
        start = end;
      }
    }
    return text.toString();
  }
}
