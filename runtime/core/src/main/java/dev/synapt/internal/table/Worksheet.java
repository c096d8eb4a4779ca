package dev.synapt.internal.table;

import dev.synapt.internal.data.Bytes;
import dev.synapt.internal.data.Limits;
import dev.synapt.internal.data.Workbooks;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One sheet of a workbook. Its XML is parsed once, into a temporary file of cells. */
final class Worksheet implements Records {
  final String name;
  final List<String> warnings = new ArrayList<>();

  /** The names of all the workbook's sheets. */
  final List<String> all;

  private final Bytes cells;
  private long rows;
  private long written;
  private int width;

  private Worksheet(Workbooks reader, Path file, String name, List<String> all, long packed)
      throws IOException {
    this.name = name;
    this.all = all;
    cells =
        Bytes.spool(
            spool -> {
              DataOutputStream out = new DataOutputStream(spool);
              reader.read(
                  file,
                  name,
                  (number, row) -> {
                    write(new Row(number, row.stream().map(Cells::trim).toList()), out);
                    Limits.requireRatio(packed, written);
                  },
                  warnings::add);
            });
  }

  /** Opens the sheet asked for, else the preferred one if it is there, else the first with rows. */
  static Worksheet of(Content content, @Nullable String asked, String preferred)
      throws IOException {
    Workbooks reader =
        ServiceLoader.load(Workbooks.class, Worksheet.class.getClassLoader())
            .findFirst()
            .orElseThrow(
                () ->
                    new IOException(
                        "it is an Excel workbook. Add the artifacts dev.synapt:synapt-runtime and"
                            + " org.dhatim:fastexcel-reader, or save the sheet as CSV."));
    return content.asFile(
        file -> {
          List<String> all = reader.sheets(file);
          String key = Cells.caseKey(asked == null ? preferred : asked);
          List<String> named =
              all.stream().filter(name -> Cells.caseKey(name).equals(key)).toList();
          if (asked != null && named.isEmpty()) {
            throw new IOException(
                "no sheet is named " + Cells.quote(asked) + ". It has " + Cells.quote(all) + ".");
          }
          Worksheet best = null;
          for (String name : named.isEmpty() ? all : named) {
            Worksheet sheet = new Worksheet(reader, file, name, all, content.packed());
            if (sheet.rows > 1 && sheet.width > 1) {
              return sheet;
            }
            best = best == null || sheet.rows > best.rows ? sheet : best;
          }
          if (best == null) {
            throw new IOException("it has no sheet.");
          }
          return best;
        });
  }

  private void write(Row row, DataOutputStream out) throws IOException {
    int extent = row.extent();
    if (extent > MAX_COLUMNS || row.cells().stream().mapToLong(String::length).sum() > MAX_ROW) {
      throw new IOException("row " + row.line() + TOO_LONG + ".");
    }
    if (extent > 0) {
      rows++;
      width = Math.max(width, extent);
      out.writeLong(row.line());
      out.writeInt(extent);
      for (String cell : row.cells().subList(0, extent)) {
        byte[] text = cell.getBytes(StandardCharsets.UTF_8);
        out.writeInt(text.length);
        out.write(text);
        written += text.length + 1;
      }
    }
  }

  @Override
  public char separator() {
    return TYPED;
  }

  @Override
  public void read(Predicate<Row> action) throws IOException {
    DataInputStream in = new DataInputStream(new BufferedInputStream(cells.stream(0)));
    for (long row = 0; row < rows; row++) {
      long number = in.readLong();
      int extent = in.readInt();
      List<String> texts = new ArrayList<>(width);
      while (texts.size() < width) {
        texts.add(
            texts.size() < extent
                ? new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8)
                : "");
      }
      if (!action.test(new Row(number, texts))) {
        return;
      }
    }
  }
}
