package dev.synapt.internal.table;

import dev.synapt.internal.data.BadFile;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One pass over a sheet, which picks the rows of data out and keeps count of the others. */
final class Body implements Predicate<Row> {
  private static final Pattern TOTAL =
      Pattern.compile("(?i)((grand )?totals?|sum|summe|gesamt(summe|ergebnis)?|totaal|totale):?");

  /** What psql and SQL Server print right below a result. */
  private static final Pattern ROW_COUNT = Pattern.compile("\\(\\d+ rows?( affected)?\\)");

  private static final int FOOTNOTES = 20;

  private final Sheet sheet;
  private final Heading heading;
  private final Consumer<Row> action;

  /** The header, and the titles above it, which joined files bring again. */
  private final Set<List<String>> tops = new HashSet<>();

  /** The header's names, in any order. */
  private final Set<String> names = new HashSet<>();

  /** All their cells, so that one look at a first cell clears most rows. */
  private final Set<String> starts = new HashSet<>();

  private long repeats;
  private long firstRepeat;

  /** The first row that starts with "Total" is held back, until another shows it to be data. */
  private @Nullable Row totals;

  private boolean totalIsData;

  /** Prose after an empty line is held back in the same way. */
  private final List<Row> footnotes = new ArrayList<>();

  /** The line of the last row of data, or 0. */
  private long last;

  private long units;

  /** The comments that have a word for each column, and the line of the first. */
  private long hashed;

  private long firstHashed;

  Body(Sheet sheet, Consumer<Row> action) {
    this.sheet = sheet;
    this.heading = sheet.heading;
    this.action = action;
  }

  @Override
  public boolean test(Row row) {
    int width = sheet.width();
    if (row.line() <= heading.line()) {
      boolean header = row.line() == heading.line() && sheet.hasHeader();
      if (width > 1 && (header || !sheet.headers.hasNumbers(row))) {
        tops.add(Cells.rowKey(row));
        starts.addAll(Cells.rowKey(row));
        if (header && !sheet.headers.hasNumbers(row)) {
          names.addAll(Cells.rowKey(row));
        }
      }
      return true;
    }
    if ((width > 1 && isAside(row)) || isRepeat(row)) {
      return true;
    }
    if (isFootnote(row)) {
      footnotes.add(row);
      return true;
    }
    last = row.line();
    if (row.extent() > width) {
      throw misfit(
          row,
          ", column " + row.extent(),
          "only "
              + width
              + " columns. "
              + (sheet.hasHeader() ? "Name each column, and put" : "Put")
              + " cells that hold the separator in quotes.");
    }
    if (row.cells().size() < width && !sheet.head.records.allowsShortRows()) {
      throw misfit(
          row,
          " has " + row.cells().size() + " cells between its spaces",
          width + " columns. Write NA for a value that is missing.");
    }
    if (totals != null) {
      action.accept(totals);
      totals = null;
      totalIsData = true;
    }
    footnotes.forEach(action);
    footnotes.clear();
    if (!totalIsData && row.line() > heading.line() + 2 && TOTAL.matcher(row.cell(0)).matches()) {
      totals = row;
    } else {
      totalIsData |= TOTAL.matcher(row.cell(0)).matches();
      action.accept(row);
    }
    return true;
  }

  /** Whether it is a comment, a drawn line, or the units under the header. */
  private boolean isAside(Row row) {
    if (row.isComment()) {
      if (sheet.separator() == ' ' && row.cell(0).split("\\s+").length == sheet.width()) {
        firstHashed = hashed++ == 0 ? row.line() : firstHashed;
      }
      return true;
    }
    if (row.line() == heading.line() + 1
        && sheet.hasHeader()
        && sheet.declared(0) == null
        && sheet.headers.isUnits(row)) {
      units = row.line();
      tops.add(Cells.rowKey(row));
      starts.addAll(Cells.rowKey(row));
      return true;
    }
    return row.isRule();
  }

  private boolean isFootnote(Row row) {
    if (row.extent() != 1 || last == 0 || footnotes.size() == FOOTNOTES) {
      return false;
    }
    boolean prose = row.line() > last + 1 && row.cell(0).contains(" ") && !row.hasNumber(0);
    return (prose && sheet.width() > 2) || ROW_COUNT.matcher(row.cell(0)).matches();
  }

  private boolean isRepeat(Row row) {
    if (!starts.contains(Cells.cellKey(row.cell(0)))) {
      return false;
    }
    List<String> key = Cells.rowKey(row);
    if (tops.contains(key)) {
      firstRepeat = repeats++ == 0 ? row.line() : firstRepeat;
      return true;
    }
    if (names.size() > 1 && key.size() >= names.size() && names.equals(new HashSet<>(key))) {
      throw BadFile.of(
          sheet.file(),
          "line "
              + row.line()
              + " is the header again, but with its columns in another order. Give"
              + " the joined files one order.");
    }
    return false;
  }

  private RuntimeException misfit(Row row, String place, String problem) {
    String above =
        sheet.hasHeader()
            ? "the header, on line " + heading.line() + ", names "
            : "the first rows have ";
    return BadFile.of(sheet.file(), "line " + row.line() + place + ": " + above + problem);
  }

  private static String lines(long first, long count) {
    return "Line " + first + (count == 1 ? " is" : " and " + (count - 1) + " more are");
  }

  /** Tells of the rows below the header that were left out. */
  void report(Consumer<String> warnings) {
    if (repeats > 0) {
      warnings.accept(
          lines(firstRepeat, repeats)
              + (repeats == 1 ? " left out: it repeats" : " left out: they repeat")
              + " the header or a title.");
    }
    if (units > 0) {
      warnings.accept("Line " + units + " is left out, as a row of units.");
    }
    if (hashed > 0) {
      warnings.accept(
          lines(firstHashed, hashed)
              + " left out for starting with #. Put such a cell in quotes if it is data.");
    }
    if (!footnotes.isEmpty()) {
      warnings.accept(
          lines(footnotes.get(0).line(), footnotes.size())
              + " left out, as standing below the table.");
    }
    if (totals != null) {
      warnings.accept("Line " + totals.line() + " is left out, as a row of totals.");
    }
  }
}
