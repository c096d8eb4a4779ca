package dev.synapt.internal.table;

import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.data.Limits;
import dev.synapt.internal.table.Choices.Use;
import dev.synapt.internal.table.WindowCoding.Channel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Some columns of a table as numbers, in the order of time. A missing value is NaN. */
public final class Readings {
  private static final Pattern TIME =
      Pattern.compile(
          "t|time(stamp|step)?|step|date|day|week|month|year|hour|period|epoch|seconds?");

  final Survey survey;
  final int[] columns;
  final List<String> units;

  /** The column of times, or −1. */
  final int timeColumn;

  final boolean dates;
  final double[] times;
  final long[] lines;
  final double[][] values;

  private Readings(
      Survey survey, int[] columns, List<String> units, int timeColumn, boolean dates) {
    this.survey = survey;
    this.columns = columns;
    this.units = units;
    this.timeColumn = timeColumn;
    this.dates = dates;
    survey.requireRows();
    Sheet sheet = survey.sheet();
    long rows = survey.profile(0).rows;
    Limits.requireHeap(sheet.file(), rows * (24L * columns.length + 64));
    times = new double[(int) rows];
    lines = new long[(int) rows];
    values = new double[columns.length][(int) rows];
    int[] at = {0};
    String timeUnit = timeColumn < 0 ? "" : survey.profile(timeColumn).unit();
    sheet.forEachRow(row -> read(row, at[0]++, timeUnit));
    sort();
  }

  /**
   * Reads a table to train on. Without a name for the time, the content shows which column it is.
   */
  public static Readings of(
      Source source, Choices choices, List<String> names, @Nullable String time) {
    Sheet sheet = source.sheet().headedBy(names.get(0));
    int[] columns = names.stream().mapToInt(sheet::column).toArray();
    if (IntStream.of(columns).distinct().count() < columns.length) {
      throw new IllegalArgumentException(
          "A column is named twice among the channels " + names + ".");
    }
    Survey survey = new Survey(sheet, choices, column -> 64, null);
    int timeColumn = time != null ? sheet.column(time) : timeColumn(survey, columns);
    choices.note(
        timeColumn < 0
            ? "No column holds the time, so the rows are taken in the file's order (Windows.timedBy)."
            : "The time is in column " + Cells.quote(sheet.name(timeColumn)) + ".");
    List<String> units = IntStream.of(columns).mapToObj(c -> survey.profile(c).unit()).toList();
    return new Readings(
        survey, columns, units, timeColumn, timeColumn >= 0 && holdsDates(survey, timeColumn));
  }

  /** Reads a further table as the training file was read. */
  public static Readings following(Source source, Choices choices, WindowCoding coding) {
    List<String> needed = new ArrayList<>(coding.channels().stream().map(Channel::column).toList());
    if (!coding.time().isEmpty()) {
      needed.add(coding.time());
    }
    Sheet sheet = source.sheet(coding.layout()).matching(coding.layout(), needed, "");
    return new Readings(
        new Survey(sheet, choices, column -> 0, coding.layout()),
        coding.channels().stream().mapToInt(channel -> sheet.named(channel.column())).toArray(),
        coding.channels().stream().map(Channel::unit).toList(),
        coding.time().isEmpty() ? -1 : sheet.named(coding.time()),
        coding.timeline().unit() != Timeline.Unit.NUMBERS);
  }

  private static boolean holdsDates(Survey survey, int column) {
    return Guess.content(survey.profile(column)) == Use.DATES;
  }

  /**
   * The only column of dates, else the only one of numbers that is named as a time and never
   * repeats.
   */
  private static int timeColumn(Survey survey, int[] channels) {
    Sheet sheet = survey.sheet();
    int[] others =
        IntStream.range(0, sheet.width())
            .filter(c -> IntStream.of(channels).noneMatch(k -> k == c))
            .toArray();
    int[] found = IntStream.of(others).filter(c -> holdsDates(survey, c)).toArray();
    if (found.length == 0) {
      found =
          IntStream.of(others)
              .filter(c -> TIME.matcher(Cells.nameKey(sheet.name(c))).matches())
              .filter(
                  c ->
                      Guess.content(survey.profile(c)) == Use.NUMBERS
                          && !survey.profile(c).texts.hasRepeats())
              .toArray();
    }
    if (found.length > 1) {
      throw BadFile.of(
          sheet.file(),
          "the time could be in any of "
              + Cells.quote(IntStream.of(found).mapToObj(sheet::name).toList())
              + ". Name one (Windows.timedBy).");
    }
    return found.length == 0 ? -1 : found[0];
  }

  private void read(Row row, int at, String timeUnit) {
    lines[at] = row.line();
    if (timeColumn < 0) {
      times[at] = at + 1;
    } else if (Cells.isMissing(row.cell(timeColumn))) {
      throw survey
          .sheet()
          .problem(row, timeColumn, "the time is missing. Fill it in, or remove the row.");
    } else {
      times[at] = dates ? survey.date(row, timeColumn) : survey.number(row, timeColumn, timeUnit);
    }
    for (int channel = 0; channel < columns.length; channel++) {
      String cell = row.cell(columns[channel]);
      if (!Cells.isMissing(cell) && Numeral.parse(cell) == null) {
        throw survey
            .sheet()
            .problem(
                row,
                columns[channel],
                Cells.quote(cell) + " is not a number, as each value of a window must be.");
      }
      double value =
          Cells.isMissing(cell)
              ? Double.NaN
              : survey.number(row, columns[channel], units.get(channel));
      if (Math.abs(value) > 1e37) {
        throw survey.sheet().problem(row, columns[channel], Cells.quote(cell) + " is too large.");
      }
      values[channel][at] = value;
    }
  }

  private void sort() {
    if (IntStream.range(1, times.length).anyMatch(i -> times[i] < times[i - 1])) {
      int[] order =
          IntStream.range(0, times.length)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> times[i]))
              .mapToInt(i -> i)
              .toArray();
      long[] before = lines.clone();
      Arrays.setAll(lines, i -> before[order[i]]);
      permute(times, order);
      Arrays.stream(values).forEach(channel -> permute(channel, order));
      survey.choices().note("The rows are not in the order of time, and are sorted.");
    }
    for (int i = 1; i < times.length; i++) {
      if (times[i] == times[i - 1]) {
        throw survey
            .sheet()
            .problem(
                lines[i],
                timeColumn,
                "line "
                    + lines[i - 1]
                    + " has the same time. A table holds one series, with one row for each time.");
      }
    }
  }

  private static void permute(double[] array, int[] order) {
    double[] before = array.clone();
    Arrays.setAll(array, i -> before[order[i]]);
  }

  /** The commonest step between the times. */
  public Timeline timeline() {
    return Timeline.of(times, dates);
  }

  /** The name of the column of times, or "". */
  public String timeName() {
    return timeColumn < 0 ? "" : survey.sheet().name(timeColumn);
  }

  /** A channel, to be saved with this origin. */
  public Channel channel(int index, double origin) {
    return new Channel(survey.sheet().name(columns[index]), units.get(index), origin);
  }

  /** What was decided about the file. */
  public Layout layout() {
    return survey.layout(
        c -> c == timeColumn || IntStream.of(columns).anyMatch(k -> k == c) ? "" : "not wanted");
  }
}
