package dev.synapt.internal.table;

import dev.synapt.internal.data.BadFile;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The profiles of a sheet's columns, and how each column writes its numbers and dates. */
final class Survey {
  private final Sheet sheet;
  private final Choices choices;
  private final Profile[] profiles;
  private final Conventions conventions;

  /** For each column, the number of cells that were taken as missing when they were coded. */
  final long[] unknown;

  /**
   * Makes one pass. Each column may remember as many different texts as {@code room} says.
   *
   * @param trained how the training file was read, if this is another
   */
  Survey(Sheet sheet, Choices choices, IntUnaryOperator room, @Nullable Layout trained) {
    this.sheet = sheet;
    this.choices = trained != null && trained.fill() ? choices.filling() : choices;
    profiles = new Profile[sheet.width()];
    unknown = new long[sheet.width()];
    Arrays.setAll(profiles, column -> new Profile(room.applyAsInt(column)));
    sheet.forEachRow(
        row -> {
          for (int column = 0; column < profiles.length; column++) {
            profiles[column].add(row.cell(column));
          }
        },
        choices);
    conventions = new Conventions(sheet, choices, profiles, trained);
  }

  /** What was decided about the file. {@code unused} says why a column is left out, or gives "". */
  Layout layout(IntFunction<String> unused) {
    return sheet.layout(
        IntStream.range(0, profiles.length)
            .mapToObj(
                column -> conventions.describe(column, sheet.name(column), unused.apply(column)))
            .toList(),
        choices.fill());
  }

  Sheet sheet() {
    return sheet;
  }

  Choices choices() {
    return choices;
  }

  Profile profile(int column) {
    return profiles[column];
  }

  void requireRows() {
    if (profiles[0].rows == 0) {
      throw BadFile.of(sheet.file(), "it has a header, but no rows below it.");
    }
  }

  Profile.Range range(int column) {
    Boolean comma = isStoredAsNumbers(column) ? Boolean.FALSE : conventions.decimalComma(column);
    return profiles[column].range(comma != null ? comma : sheet.separator() == ';');
  }

  /** Whether a workbook or an ARFF file has no text with a decimal comma in this column. */
  private boolean isStoredAsNumbers(int column) {
    return sheet.separator() == Records.TYPED && profiles[column].commaOnly == 0;
  }

  /** A cell's number, which is NaN if it is missing. */
  double number(Row row, int column, String unit) {
    String cell = row.cell(column);
    Numeral numeral = Numeral.parse(cell);
    if (numeral == null && Cells.isMissing(cell)) {
      return missing(row, column);
    }
    if (numeral == null || !numeral.fits(unit)) {
      throw sheet.problem(
          row,
          column,
          Cells.quote(cell)
              + " is not a number"
              + (unit.isEmpty() ? "" : " in " + unit)
              + ". Correct it, or take the column as categories (Table.withCategories).");
    }
    double value = numeral.value(readsWithComma(row, column, numeral));
    if (!Double.isFinite(value)) {
      throw sheet.problem(
          row,
          column,
          Cells.quote(cell)
              + (Double.isNaN(value)
                  ? " has another decimal mark than the rest."
                  : " is too large."));
    }
    return value;
  }

  private boolean readsWithComma(Row row, int column, Numeral numeral) {
    boolean stored = sheet.separator() == Records.TYPED && !row.cell(column).contains(",");
    if (stored && isStoredAsNumbers(column)) {
      return false;
    }
    Boolean comma = conventions.decimalComma(column);
    if (!numeral.isAmbiguous() || choices.decimalComma() != null) {
      return comma != null ? comma : Double.isNaN(numeral.point());
    }
    boolean showsComma = Math.abs(numeral.comma()) < Math.abs(numeral.point());
    if (comma == null && !stored) {
      // With nothing else to go by, the separator tells: commas go with points, semicolons with
      // commas.
      char separator = sheet.separator();
      if (separator == ';' ? showsComma : !showsComma || separator == ',') {
        return separator == ';';
      }
    } else if (comma != null && !(stored && comma)) {
      // Among small decimals, a lone "thousand" is as likely a decimal with the other mark.
      Profile profile = profiles[column];
      if (comma == showsComma
          || profile.commaOnly + profile.pointOnly == 0
          || profile.largestCertain >= 100) {
        return comma;
      }
    }
    throw sheet.problem(
        row,
        column,
        Cells.quote(row.cell(column))
            + " is ambiguous: it may be "
            + numeral.point()
            + " or "
            + numeral.comma()
            + ". Name the decimal mark (Table.withDecimalMark).");
  }

  /** A cell's date in days since 1970, which is NaN if it is missing. */
  double date(Row row, int column) {
    String cell = row.cell(column);
    DateText date = DateText.parse(cell);
    if (date == null) {
      if (Cells.isMissing(cell)) {
        return missing(row, column);
      }
      throw sheet.problem(
          row, column, Cells.quote(cell) + " is not a date. Write it as 2024-01-31.");
    }
    Boolean dayFirst = conventions.dayFirst(column);
    if (dayFirst == null && date.isAmbiguous()) {
      throw sheet.problem(
          row,
          column,
          Cells.quote(cell)
              + " is ambiguous. Say whether the day or the month is first (Table.withDayFirst).");
    }
    double days = dayFirst == null || dayFirst ? date.dayFirst() : date.monthFirst();
    if (Double.isNaN(days)) {
      throw sheet.problem(
          row, column, Cells.quote(cell) + " has day and month in another order than the rest.");
    }
    return days;
  }

  /** NaN, if missing values are accepted. */
  double missing(Row row, int column) {
    if (choices.fill()) {
      unknown[column]++;
      return Double.NaN;
    }
    String cell = row.cell(column);
    throw sheet.problem(
        row,
        column,
        "the value is missing"
            + (cell.isEmpty() ? "" : " (" + Cells.quote(cell) + ")")
            + ". Fill it in, leave the column out (Table.without), or accept gaps"
            + " (Table.fillingMissing).");
  }
}
