package dev.synapt.internal.table;

import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;

/** What one pass over a table learns about a column. */
final class Profile {
  private static final int UNITS = 16;
  private static final int OTHERS = 16;

  final Tally texts;

  /** The cells that are neither missing, nor numbers, nor dates. */
  final Tally others = new Tally(OTHERS);

  long rows;
  long empty;

  /** Empty cells, and those like "n/a". */
  long missing;

  long dates;
  long spaces;
  boolean leadingZeros;
  boolean timed;

  /** Whether any number reads both ways, as 1.234 does. */
  boolean ambiguous;

  /** Whether the cells count the rows, from 0 or 1. */
  boolean counter = true;

  /** Whether they do so if the count may start again, as it does in joined files. */
  boolean restartingCounter = true;

  /** Cells that read only with a decimal point, and only with a decimal comma. */
  long pointOnly;

  long commaOnly;

  /** The largest magnitude among the numbers that read only one way. */
  double largestCertain;

  long dayFirstOnly;
  long monthFirstOnly;

  private final Map<String, Long> units = new HashMap<>();
  private final Range withPoint = new Range();
  private final Range withComma = new Range();
  private double previous;

  /** The finite values of one reading. */
  static final class Range {
    final DoubleSummaryStatistics values = new DoubleSummaryStatistics();
    boolean whole = true;

    double largest() {
      return values.getCount() == 0 ? 0 : Math.max(-values.getMin(), values.getMax());
    }

    void add(double value) {
      if (Double.isFinite(value)) {
        values.accept(value);
        whole &= value == Math.rint(value);
      }
    }
  }

  Profile(int room) {
    texts = new Tally(room);
  }

  void add(String cell) {
    rows++;
    texts.add(cell);
    Numeral numeral = Numeral.parse(cell);
    boolean starts = numeral != null && (numeral.point() == 0 || numeral.point() == 1);
    boolean follows = numeral != null && numeral.point() == previous + 1;
    counter &= rows == 1 ? starts : follows;
    restartingCounter &= starts || (rows > 1 && follows);
    if (numeral != null) {
      add(numeral, cell);
    } else if (Cells.isMissing(cell)) {
      missing++;
      empty += cell.isEmpty() ? 1 : 0;
    } else {
      DateText date = DateText.parse(cell);
      if (date != null) {
        add(date);
      } else {
        others.add(cell);
        spaces += cell.chars().filter(Character::isSpaceChar).count();
      }
    }
  }

  private void add(Numeral numeral, String cell) {
    previous = numeral.point();
    if (units.size() < UNITS || units.containsKey(numeral.unit())) {
      units.merge(numeral.unit(), 1L, Long::sum);
    }
    withPoint.add(numeral.point());
    withComma.add(numeral.comma());
    pointOnly += Double.isNaN(numeral.comma()) ? 1 : 0;
    commaOnly += Double.isNaN(numeral.point()) ? 1 : 0;
    ambiguous |= numeral.isAmbiguous();
    if (!numeral.isAmbiguous()) {
      largestCertain =
          Math.max(largestCertain, Math.abs(numeral.value(Double.isNaN(numeral.point()))));
    }
    leadingZeros |=
        cell.length() > 1 && cell.charAt(0) == '0' && cell.chars().allMatch(Character::isDigit);
  }

  private void add(DateText date) {
    dates++;
    dayFirstOnly += Double.isNaN(date.monthFirst()) ? 1 : 0;
    monthFirstOnly += Double.isNaN(date.dayFirst()) ? 1 : 0;
    double day = Double.isNaN(date.dayFirst()) ? date.monthFirst() : date.dayFirst();
    timed |= day != Math.rint(day);
  }

  boolean isMostlyNumbersOrDates() {
    return 2 * (numbers() + dates) > rows - missing;
  }

  /** The commonest unit. */
  String unit() {
    return units.entrySet().stream()
        .max(Map.Entry.<String, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .orElse("");
  }

  /** The number of cells that are numbers in the commonest unit. */
  long numbers() {
    String unit = unit();
    return units.entrySet().stream()
        .filter(entry -> new Numeral(0, 0, entry.getKey()).fits(unit))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  /** The number of cells that are numbers, in whatever unit. */
  long numerals() {
    return units.values().stream().mapToLong(count -> count).sum();
  }

  Range range(boolean decimalComma) {
    return decimalComma ? withComma : withPoint;
  }
}
