package dev.synapt.internal.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Text whose cells are parted by runs of spaces and tabs, and quoted as R does it. */
record Spaced(Text text) implements Records {
  @Override
  public char separator() {
    return ' ';
  }

  @Override
  public boolean allowsShortRows() {
    return false;
  }

  @Override
  public void read(Predicate<Row> action) throws IOException {
    Lines.read(
        text,
        (number, line) -> {
          Row row = new Row(number, split(number, Cells.trim(line)));
          return row.extent() == 0 || action.test(row);
        });
  }

  private static List<String> split(long number, String line) throws IOException {
    if (line.startsWith("#")) {
      return List.of(line);
    }
    List<String> cells = new ArrayList<>();
    for (int at = 0; at < line.length(); at++) {
      if (line.charAt(at) > ' ') {
        StringBuilder cell = new StringBuilder();
        if (line.charAt(at) == '"') {
          at = unquote(number, line, at + 1, cell);
        }
        for (; at < line.length() && line.charAt(at) > ' '; at++) {
          cell.append(line.charAt(at));
        }
        cells.add(Cells.trim(cell.toString()));
      }
    }
    if (cells.size() > MAX_COLUMNS) {
      throw new IOException("line " + number + TOO_LONG + ".");
    }
    return cells;
  }

  /** Returns the place after the closing quote. One inside is doubled, or follows a backslash. */
  private static int unquote(long number, String line, int start, StringBuilder cell)
      throws IOException {
    for (int at = start; at < line.length(); at++) {
      if (line.startsWith("\"\"", at) || line.startsWith("\\\"", at)) {
        at++;
      } else if (line.charAt(at) == '"') {
        return at + 1;
      }
      cell.append(line.charAt(at));
    }
    throw new IOException("line " + number + " opens a quote that it does not close.");
  }
}
