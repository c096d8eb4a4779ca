package dev.synapt.internal.table;

import dev.synapt.internal.data.BadFile;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A table's file, with what the user has said of its form. */
public final class Source {
  private final Path file;
  final Content content;
  final @Nullable Boolean header;
  private final @Nullable Charset charset;
  private final @Nullable String sheetName;
  private volatile @Nullable Sheet opened;

  private Source(
      Path file,
      Content content,
      @Nullable Charset charset,
      @Nullable String sheetName,
      @Nullable Boolean header) {
    this.file = file;
    this.content = content;
    this.charset = charset;
    this.sheetName = sheetName;
    this.header = header;
  }

  /** Unpacks a file, and refuses it at once if no later choice could make it a table. */
  public static Source open(Path file, @Nullable Charset charset) {
    try {
      Source source = new Source(file, Content.of(file), charset, null, null);
      if (!source.content.isWorkbook()) {
        try {
          source.opened = source.read(null, "");
        } catch (Text.UnknownEncoding e) {
          // A model may know the encoding. Any other use reads the text again, and is refused.
          return source;
        }
      }
      return source;
    } catch (IOException e) {
      throw BadFile.of(file, e);
    }
  }

  /** The file. */
  public Path file() {
    return file;
  }

  /** With another sheet of a workbook. */
  public Source withSheet(String name) {
    if (!content.isWorkbook()) {
      throw BadFile.of(file, "it is no workbook, so it has no sheet " + Cells.quote(name) + ".");
    }
    return new Source(file, content, charset, name, header);
  }

  /** With or without a header. */
  public Source withHeader(boolean present) {
    return new Source(file, content, charset, sheetName, present);
  }

  /** The table, as its content shows it. */
  public Sheet sheet() {
    Sheet sheet = opened;
    if (sheet == null) {
      sheet = sheet(null, "");
      opened = sheet;
    }
    return sheet;
  }

  /** The table, in the encoding and on the sheet that training had, where its own are in doubt. */
  Sheet sheet(@Nullable Layout trained) {
    if (trained == null) {
      return sheet();
    }
    Charset likely = trained.charset();
    boolean plain =
        content.isWorkbook() ? sheetName != null || trained.sheet().isEmpty() : likely == null;
    return plain ? sheet() : sheet(likely, trained.sheet());
  }

  private Sheet sheet(@Nullable Charset likely, String preferredSheet) {
    try {
      return read(likely, preferredSheet);
    } catch (IOException e) {
      throw BadFile.of(file, e);
    }
  }

  private Sheet read(@Nullable Charset likely, String preferredSheet) throws IOException {
    if (content.isWorkbook()) {
      return new Sheet(
          this, null, new Head(Worksheet.of(content, sheetName, preferredSheet), 0).checked());
    }
    Text text = Text.of(content.bytes(), charset, likely);
    return new Sheet(this, text, Splitting.of(text));
  }
}
