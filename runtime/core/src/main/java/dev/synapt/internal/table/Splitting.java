package dev.synapt.internal.table;

import dev.synapt.internal.table.Delimited.Quotes;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds how a text's lines are split into cells. */
final class Splitting {
  /** In order of preference: a comma is the likeliest to stand inside cells. */
  private static final String SEPARATORS = "\t;|,";

  private static final Pattern SEP_LINE =
      Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[,;\t ]*[\r\n]");

  private Splitting() {}

  static Head of(Text text) throws IOException {
    Arff arff = Arff.of(text);
    if (arff != null) {
      return new Head(arff, 0).checked();
    }
    char[] start = new char[256];
    int length = text.reader("\n").read(start);
    Matcher declared = SEP_LINE.matcher(new String(start, 0, Math.max(0, length)));
    if (declared.lookingAt() && declared.group(1).charAt(0) != '\uffff') {
      return new Head(new Delimited(text, declared.group(1).charAt(0), Quotes.ENCLOSE), 1)
          .checked();
    }
    Head delimited = delimited(text);
    Head spaced = spaced(text);
    if (spaced != null && (delimited == null || spacesWin(spaced, delimited))) {
      return spaced;
    }
    return (delimited != null ? delimited : oneColumn(text)).checked();
  }

  static Head oneColumn(Text text) {
    return new Head(new Delimited(text, Records.NONE, Quotes.ENCLOSE), 0);
  }

  /** The split that gives most rows one width, and of those the one that gives most numbers. */
  private static @Nullable Head delimited(Text text) {
    Comparator<Head> order =
        Comparator.comparingInt(Head::evenRows).thenComparingDouble(Head::numericShare);
    Head best = null;
    for (char separator : SEPARATORS.toCharArray()) {
      Head head = new Head(new Delimited(text, separator, Quotes.ENCLOSE), 0);
      if (head.failure != null) {
        Quotes other = separator == '\t' ? Quotes.TEXT : Quotes.LOOSE;
        Head retried = new Head(new Delimited(text, separator, other), 0);
        head = retried.evenRows() > head.rows.size() ? retried : head;
      }
      boolean splits = head.evenRows() > 0 || head.failure != null;
      if (splits && (best == null || (order.compare(head, best) > 0 && !cutsNumbers(head, best)))) {
        best = head;
      }
    }
    return best == null || isOneColumn(best) ? null : best;
  }

  /** Whether it splits at commas that the other, which is as even, finds only inside numbers. */
  private static boolean cutsNumbers(Head head, Head other) {
    return head.records.separator() == ','
        && other.evenRows() >= head.evenRows()
        && other.rows.stream()
            .filter(row -> row.cells().size() == other.width())
            .flatMap(row -> row.cells().stream())
            .allMatch(cell -> !cell.contains(",") || Numeral.parse(cell) != null);
  }

  /**
   * Whether one name stands over rows that seldom have the separator, or only as a decimal mark.
   */
  private static boolean isOneColumn(Head head) {
    List<Row> rows = head.rows;
    return head.failure == null
        && rows.get(0).cells().size() == 1
        && (3 * head.evenRows() < rows.size()
            || (head.records.separator() == ','
                && rows.stream()
                    .skip(1)
                    .allMatch(row -> Numeral.parse(String.join(",", row.cells())) != null)));
  }

  /** The split at spaces, if the text can be such a table. */
  private static @Nullable Head spaced(Text text) throws IOException {
    Head head = new Head(new Spaced(text), 0);
    List<Row> rows = head.rows.stream().filter(row -> !row.isComment()).toList();
    if (head.failure != null || rows.isEmpty()) {
      return null;
    }
    long dates =
        rows.stream().filter(row -> DateText.parse(String.join(" ", row.cells())) != null).count();
    boolean oneName = rows.get(0).cells().size() == 1;
    if (2 * dates >= rows.size()) {
      return null;
    }
    if (head.evenRows() < rows.size()) {
      Aligned aligned = Aligned.of(text);
      Head columns = aligned == null ? null : new Head(aligned, 0);
      // Fewer columns with no more rows to show for it are cells that ran into each other.
      if (columns != null
          && columns.failure == null
          && (columns.evenRows() > head.evenRows() || columns.evenRows() == rows.size())
          && (columns.width() >= head.width()
              || columns.rows.stream().noneMatch(Splitting::isPacked))) {
        return columns;
      }
    }
    // Under one name, "5 kg" and "New York" are single cells, unless R's row names stand first.
    boolean cells =
        !oneName
            || (head.width() > 2 && head.numericShare() > 0.25)
            || (head.width() == 2 && text.reader("\n").read() == '"');
    return cells && 2 * head.evenRows() >= rows.size() ? head : null;
  }

  /** Whether the other separator turns up only by chance, or beside spaces that do its job too. */
  private static boolean spacesWin(Head spaced, Head other) {
    if (spaced.evenRows() < other.evenRows()) {
      return false;
    }
    char separator = other.records.separator();
    boolean misquoted =
        other.failure != null || ((Delimited) other.records).quotes() != Quotes.ENCLOSE;
    if (2 * other.rows.stream().filter(Splitting::isPacked).count() > other.rows.size()) {
      return separator == '\t' || !partsCells(spaced, separator) || misquoted;
    }
    if (misquoted && spaced.numericShare() > other.numericShare()) {
      return separator != '\t' || other.failure != null;
    }
    boolean doubledTabs =
        separator == '\t'
            && spaced.evenRows() == spaced.rows.size()
            && spaced.width() == other.width();
    return spaced.evenRows() > other.evenRows()
        && (doubledTabs
            || 2 * other.evenRows() <= other.rows.size()
            || (separator != '\t' && !partsCells(spaced, separator)));
  }

  /** Whether most rows have the separator elsewhere than inside a number. */
  private static boolean partsCells(Head spaced, char separator) {
    String mark = String.valueOf(separator);
    long rows =
        spaced.rows.stream()
            .filter(
                row ->
                    row.cells().stream()
                        .anyMatch(
                            cell ->
                                cell.endsWith(mark)
                                    || (cell.contains(mark) && Numeral.parse(cell) == null)))
            .count();
    return 2 * rows >= spaced.rows.size();
  }

  /** Whether a cell holds several numbers. */
  private static boolean isPacked(Row row) {
    for (int column = 0; column < row.cells().size(); column++) {
      String cell = row.cell(column);
      if (cell.contains(" ")
          && !row.hasNumber(column)
          && Arrays.stream(cell.split(" +")).filter(part -> Numeral.parse(part) != null).count()
              > 1) {
        return true;
      }
    }
    return false;
  }
}
