package dev.synapt.internal.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A file's first rows, split in one way. */
final class Head {
  private static final int ROWS = 200;
  private static final int CHARACTERS = 1 << 20;
  private static final int MIN_ROWS = 4;

  final Records records;
  final List<Row> rows = new ArrayList<>();

  /** The number of lines at the top that say how to read the file. */
  final int skippedLines;

  /** What stopped the reading early. */
  @Nullable IOException failure;

  private int size;

  Head(Records records, int skippedLines) {
    this.records = records;
    this.skippedLines = skippedLines;
    try {
      records.read(
          row -> {
            if (row.line() > skippedLines && !row.isRule()) {
              rows.add(row);
              size += row.cells().stream().mapToInt(cell -> cell.length() + 4).sum();
            }
            return rows.size() < MIN_ROWS || (rows.size() < ROWS && size < CHARACTERS);
          });
    } catch (IOException e) {
      failure = e;
    }
  }

  /** This, if it was read whole and has a row. */
  Head checked() throws IOException {
    if (failure != null) {
      throw failure;
    }
    if (rows.isEmpty()) {
      throw new IOException("it is empty.");
    }
    return this;
  }

  /** The commonest number of cells, other than one. */
  int width() {
    return commonWidth().getKey();
  }

  /** The number of rows that have that many cells. */
  int evenRows() {
    return commonWidth().getValue();
  }

  private Map.Entry<Integer, Integer> commonWidth() {
    Map<Integer, Integer> widths = new TreeMap<>(Comparator.reverseOrder());
    rows.forEach(row -> widths.merge(row.cells().size(), 1, Integer::sum));
    widths.remove(1);
    return widths.entrySet().stream().max(Map.Entry.comparingByValue()).orElse(Map.entry(1, 0));
  }

  double numericShare() {
    return rows.stream()
        .flatMap(row -> row.cells().stream())
        .mapToInt(cell -> Numeral.parse(cell) == null ? 0 : 1)
        .average()
        .orElse(0);
  }
}
