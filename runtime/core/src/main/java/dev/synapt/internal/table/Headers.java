package dev.synapt.internal.table;

import dev.synapt.internal.table.Heading.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the header among a file's first rows, or that there is none. */
final class Headers {
  /** The most rows of data that may stand above a header. */
  private static final int STRAYS = 10;

  /** Such as "kg", "[m/s]" or "g/cm3", but not "about 5". */
  private static final Pattern UNIT = Pattern.compile("(?:\\D|(?<=[\\p{L}^])[23]){1,20}");

  private final Head head;
  private final List<Row> rows;

  /** The lower half, which is taken to be data. */
  private final List<Row> body;

  private final int[] used;
  private final int[] numeric;

  Headers(Head head) {
    this.head = head;
    rows = head.rows;
    body = rows.subList(rows.size() / 2, rows.size());
    used =
        IntStream.range(0, head.width())
            .filter(c -> body.stream().anyMatch(row -> !row.cell(c).isEmpty()))
            .toArray();
    numeric =
        IntStream.of(used)
            .filter(
                c -> {
                  long numbers = body.stream().filter(row -> row.hasNumber(c)).count();
                  return 2 * numbers
                      > body.stream().filter(row -> !Cells.isMissing(row.cell(c))).count();
                })
            .toArray();
  }

  /** Follows the user, who may have said whether there is a header. */
  Heading find(@Nullable Boolean present) {
    if (head.records.declared(0) != null) {
      return Heading.of(rows.get(0), Kind.CERTAIN);
    }
    int top = top();
    if (Boolean.FALSE.equals(present)) {
      return absent(firstFull(top));
    }
    Heading rowNames = aboveRowNames();
    if (rowNames != null) {
      return rowNames;
    }
    Row row = rows.get(top);
    if (present != null || isAllWords(row)) {
      return Heading.of(row, Kind.CERTAIN);
    }
    if (!isData(row)) {
      return Heading.of(
          row, IntStream.of(numeric).anyMatch(row::hasNumber) ? Kind.DOUBTFUL : Kind.LIKELY);
    }
    for (int i = top + 1; i <= Math.min(top + STRAYS, rows.size() / 2) && numeric.length > 0; i++) {
      Row lower = rows.get(i);
      if (IntStream.of(used)
          .noneMatch(
              c -> lower.hasNumber(c) || Cells.isMissing(lower.cell(c)) || recurs(lower, c))) {
        return Heading.of(lower, Kind.CERTAIN);
      }
    }
    Heading commented = top == 0 ? null : commented(rows.get(top - 1));
    return commented != null ? commented : absent(firstFull(top));
  }

  /**
   * The first row that names most of the columns in use. A title can do that by chance, so a row
   * gives way to the next if that is no data and names more, or stands after an empty line.
   */
  private int top() {
    int at =
        IntStream.range(0, rows.size())
            .filter(i -> 2 * named(rows.get(i)) > used.length)
            .findFirst()
            .orElse(0);
    for (; at + 2 < rows.size() && numeric.length > 0; at++) {
      Row row = rows.get(at);
      Row next = rows.get(at + 1);
      int gain = named(next) - named(row);
      boolean data =
          IntStream.of(numeric).anyMatch(c -> next.hasNumber(c) || Cells.isMissing(next.cell(c)));
      // Where spaces part the cells, a title's words are cells too.
      boolean title = head.records.separator() == ' ' && row.cells().size() != head.width();
      if (data || (!title && (gain < 0 || (gain == 0 && next.line() == row.line() + 1)))) {
        break;
      }
    }
    return at;
  }

  /** The first column needs no name, since pandas and R leave the name of their row numbers out. */
  private int named(Row row) {
    return (int) IntStream.of(used).filter(c -> c == 0 || !row.cell(c).isEmpty()).count();
  }

  /** Rows with many gaps may stand above the first that fills most columns. */
  private int firstFull(int top) {
    int first = top;
    while (first > 0
        && rows.get(first - 1).cells().size() == head.width()
        && (rows.get(first - 1).extent() > 1 || rows.get(first - 1).hasNumber(0))
        && !hasWordsAboveNumbers(rows.get(first - 1))) {
      first--;
    }
    return first;
  }

  private Heading absent(int first) {
    int extent = rows.stream().skip(first).mapToInt(Row::extent).max().orElse(1);
    return Heading.absent(Math.min(extent, head.width()), rows.get(first).line());
  }

  /** NumPy writes the names as a comment. */
  private @Nullable Heading commented(Row row) {
    List<String> names = List.of(row.cell(0).replaceFirst("^#+\\s*", "").split("\\s+"));
    return row.isComment() && head.records.separator() == ' ' && names.size() == head.width()
        ? new Heading(names, row.line(), Kind.CERTAIN)
        : null;
  }

  /** A header with one cell fewer than every row below it, whose first cells all differ. */
  private @Nullable Heading aboveRowNames() {
    int width = head.width();
    int at = rows.size() - 1;
    while (at > 0 && (rows.get(at).cells().size() == width || rows.get(at).isComment())) {
      at--;
    }
    // In joined files, the header comes again.
    List<String> cells = rows.get(at).cells();
    Row header = rows.stream().filter(row -> row.cells().equals(cells)).findFirst().orElseThrow();
    List<Row> below =
        rows.stream()
            .filter(
                row -> row.line() > header.line() && !row.isComment() && !row.cells().equals(cells))
            .toList();
    boolean joined = header != rows.get(at);
    if (below.isEmpty()
        || header.isComment()
        || cells.size() != width - 1
        || IntStream.range(0, width - 1).allMatch(header::hasNumber)
        || below.stream().anyMatch(row -> row.cells().size() != width || row.cell(0).isEmpty())
        || below.stream().mapToInt(Row::extent).max().orElse(0) != header.extent() + 1
        || (!joined && below.stream().map(row -> row.cell(0)).distinct().count() < below.size())
        || rows.subList(0, rows.indexOf(header)).stream().anyMatch(row -> row.extent() == width)
        || isAllWords(below.get(0))
        || below.get(0).line() > header.line() + 2
        || mayBeSplitNumbers(below)) {
      return null;
    }
    List<String> names = new ArrayList<>(List.of(""));
    names.addAll(cells.subList(0, header.extent()));
    return new Heading(names, header.line(), Kind.SHORT);
  }

  /** Decimal commas without quotes also give each row a cell too many. Row numbers tell. */
  private boolean mayBeSplitNumbers(List<Row> below) {
    if (head.records.separator() != ',') {
      return false;
    }
    boolean counted =
        below.size() > 2
            && IntStream.range(0, below.size())
                .allMatch(i -> below.get(i).cell(0).equals(Integer.toString(i + 1)));
    return !counted
        && IntStream.range(1, head.width())
            .anyMatch(
                c ->
                    below.stream()
                        .allMatch(
                            row -> (row.cell(c - 1) + "," + row.cell(c)).matches("-?\\d+,\\d+")));
  }

  private boolean isAllWords(Row row) {
    return hasWordsAboveNumbers(row) && IntStream.of(numeric).noneMatch(c -> hasLikeNumber(row, c));
  }

  private boolean hasLikeNumber(Row row, int column) {
    String sort = sort(row.cell(column));
    return row.hasNumber(column)
        && body.stream().anyMatch(other -> sort(other.cell(column)).equals(sort));
  }

  private boolean hasWordsAboveNumbers(Row row) {
    return IntStream.of(numeric)
        .anyMatch(c -> !Cells.isMissing(row.cell(c)) && !recurs(row, c) && !hasLikeNumber(row, c));
  }

  /** Equal for cells that may share a column, so that "1st" is a name above plain numbers. */
  private static String sort(String cell) {
    Numeral numeral = Numeral.parse(cell);
    if (numeral == null) {
      return DateText.parse(cell) == null ? "text" : "date";
    }
    return Numeral.isCurrency(numeral.unit()) ? "number " : "number " + numeral.unit();
  }

  /** Whether a row is like those below it. */
  private boolean isData(Row row) {
    int[] texts = IntStream.of(used).filter(c -> Arrays.binarySearch(numeric, c) < 0).toArray();
    long recurring = IntStream.of(texts).filter(c -> recurs(row, c)).count();
    if (IntStream.of(numeric).noneMatch(row::hasNumber)) {
      long repeating =
          IntStream.of(texts)
              .filter(c -> rows.size() < 10 || 2 * distinct(c) <= rows.size())
              .count();
      return used.length > 1 && 2 * recurring > repeating;
    }
    // A word that is new among few, beside numbers unlike those below them, is a name.
    boolean strange =
        IntStream.of(texts).anyMatch(c -> rows.size() > 20 && 10 * distinct(c) <= rows.size())
            && 2 * IntStream.of(numeric).filter(c -> isOutlier(row, c)).count() > numeric.length;
    boolean series =
        isSeries(row) && 2 * body.stream().filter(this::isSeries).count() <= body.size();
    return recurring > 0 || !(strange || series || hasWordsAboveNumbers(row));
  }

  private long distinct(int column) {
    return rows.stream().map(row -> row.cell(column)).distinct().count();
  }

  private boolean isOutlier(Row row, int column) {
    DoubleSummaryStatistics below = values(column).summaryStatistics();
    double value = value(row, column);
    double spread = below.getMax() - below.getMin();
    return value < below.getMin() - 3 * spread || value > below.getMax() + 3 * spread;
  }

  private DoubleStream values(int column) {
    return body.stream().mapToDouble(row -> value(row, column)).filter(Double::isFinite);
  }

  private static double value(Row row, int column) {
    Numeral numeral = Numeral.parse(row.cell(column));
    return numeral == null ? Double.NaN : numeral.value(Double.isNaN(numeral.point()));
  }

  /** Whether the numbers rise as names do: years, dates, 0, 1, 2, or many wavelengths. */
  private boolean isSeries(Row row) {
    double[] values =
        IntStream.of(numeric).mapToDouble(c -> value(row, c)).filter(Double::isFinite).toArray();
    boolean counts =
        IntStream.range(0, values.length).allMatch(i -> values[i] == i)
            || (IntStream.range(0, values.length).allMatch(i -> values[i] == i + 1)
                && IntStream.of(numeric).anyMatch(c -> values(c).anyMatch(v -> v != Math.rint(v))));
    boolean years =
        Arrays.stream(values).allMatch(v -> v == Math.rint(v) && v >= 1900 && v <= 2100);
    boolean rises = IntStream.range(1, values.length).allMatch(i -> values[i] > values[i - 1]);
    return values.length > 0
        && rises
        && (years || values.length > 7 || (counts && (values.length > 2 || row.cell(0).isEmpty())));
  }

  /** Whether the cell comes again lower down, in a row that is no copy of this one. */
  boolean recurs(Row row, int column) {
    String cell = row.cell(column);
    return !cell.isEmpty()
        && rows.stream()
            .anyMatch(
                other ->
                    other.line() > row.line()
                        && other.cell(column).equals(cell)
                        && !Cells.rowKey(other).equals(Cells.rowKey(row)));
  }

  /**
   * The first row near the top that has this name and can be a header, in that it has no number.
   */
  @Nullable Heading with(String name) {
    String key = Cells.nameKey(name);
    List<Row> found =
        rows.stream()
            .filter(row -> row.cells().stream().anyMatch(cell -> Cells.nameKey(cell).equals(key)))
            .toList();
    if (found.stream().map(Cells::rowKey).distinct().count() != 1) {
      return null;
    }
    Row row = found.get(0);
    boolean words = IntStream.range(0, row.cells().size()).noneMatch(row::hasNumber);
    return words && row.extent() > 1 && rows.indexOf(row) <= rows.size() / 2
        ? Heading.of(row, Kind.CERTAIN)
        : null;
  }

  /** Whether a row gives the units of the columns of numbers, and says nothing of the others. */
  boolean isUnits(Row row) {
    return used.length > 1
        && hasWordsAboveNumbers(row)
        && IntStream.of(used)
            .allMatch(
                c ->
                    Cells.isMissing(row.cell(c))
                        || (Arrays.binarySearch(numeric, c) >= 0
                            && UNIT.matcher(row.cell(c)).matches()));
  }

  /** Whether a row above the header looks like data. */
  boolean hasNumbers(Row row) {
    return row.extent() > 1 && IntStream.of(numeric).anyMatch(row::hasNumber);
  }
}
