package dev.synapt.internal.table;

import dev.synapt.internal.data.Limits;
import dev.synapt.internal.table.WindowCoding.Gaps;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Readings laid out at even steps of time. A gap that is not filled is NaN, and missing rows then
 * take one step however many they are, so that memory follows the rows and not the years.
 */
public final class Steps {
  /** The share of a step by which a time may be early or late. */
  private static final double JITTER = 0.05;

  private final Readings readings;
  private final Timeline timeline;
  private final Gaps gaps;
  private final double[] times;
  private final double[][] values;

  /** For each step, the reading at it or else the next. */
  private final int[] rows;

  private final BitSet absent = new BitSet();

  /** The steps that stand for more missing rows than may be filled. */
  private final BitSet breaks = new BitSet();

  private final BitSet[] filled;

  /**
   * Lays the readings out.
   *
   * @param needed how many steps at the end must be whole, or 0 for all that the policy demands
   */
  public Steps(Readings readings, Timeline timeline, Gaps gaps, int needed) {
    this.readings = readings;
    this.timeline = timeline;
    this.gaps = gaps;
    int count = readings.times.length;
    long[] missing = new long[count];
    long size = count;
    for (int row = 1; row < count; row++) {
      missing[row] = gaps.ignore() ? 0 : rowsMissingBefore(row);
      size += missing[row] > gaps.fill() ? 1 : missing[row];
    }
    Limits.requireHeap(readings.survey.sheet().file(), size * (12L * readings.columns.length + 24));
    times = new double[(int) size];
    rows = new int[(int) size];
    values = new double[readings.columns.length][(int) size];
    for (int row = 0, at = 0; row < count; row++) {
      long added = missing[row] > gaps.fill() ? 1 : missing[row];
      breaks.set(at, missing[row] > gaps.fill());
      for (long k = 1; k <= added + 1; k++, at++) {
        rows[at] = row;
        absent.set(at, k <= added);
        times[at] = k <= added ? timeline.after(readings.times[row - 1], k) : readings.times[row];
        for (int channel = 0; channel < values.length; channel++) {
          values[channel][at] = k <= added ? Double.NaN : readings.values[channel][row];
        }
      }
    }
    filled = new BitSet[values.length];
    Arrays.setAll(filled, this::fill);
    if (needed > 0) {
      requireWhole(
          Math.max(0, times.length - needed),
          "A forecast needs the last " + needed + " steps whole.");
    } else if (!gaps.skip()) {
      requireWhole(
          0,
          "Let short gaps repeat the value before them (Windows.fillingGaps), or leave out the windows"
              + " that cross a gap (Windows.skippingGaps).");
    }
    long repeated = Arrays.stream(filled).mapToLong(BitSet::cardinality).sum();
    if (repeated > 0) {
      readings
          .survey
          .choices()
          .note("Missing values that repeat the one before them: " + repeated + ".");
    }
  }

  private long rowsMissingBefore(int row) {
    double steps = timeline.steps(readings.times[row - 1], readings.times[row]);
    if (!(steps > 0.5 && Math.abs(steps - Math.rint(steps)) <= JITTER)) {
      throw readings
          .survey
          .sheet()
          .problem(
              readings.lines[row],
              readings.timeColumn,
              timeline.text(readings.times[row])
                  + " follows "
                  + timeline.text(readings.times[row - 1])
                  + ", but the series has steps of "
                  + timeline.describe()
                  + ". Resample it, or train with each row as one step (Windows.rowsAsSteps).");
    }
    return Math.round(steps) - 1;
  }

  /**
   * Repeats the last value over short runs. Nothing is taken from later, as a forecast could not.
   */
  private BitSet fill(int channel) {
    double[] series = values[channel];
    BitSet done = new BitSet();
    for (int start = 1; start < series.length; start++) {
      if (Double.isNaN(series[start]) && !Double.isNaN(series[start - 1])) {
        int end = start;
        boolean broken = false;
        while (end < series.length && Double.isNaN(series[end])) {
          broken |= breaks.get(end++);
        }
        if (end - start <= gaps.fill() && !broken) {
          Arrays.fill(series, start, end, series[start - 1]);
          done.set(start, end);
        }
        start = end;
      }
    }
    return done;
  }

  private void requireWhole(int from, String repair) {
    Sheet sheet = readings.survey.sheet();
    for (int at = from; at < times.length; at++) {
      for (int channel = 0; channel < values.length; channel++) {
        if (Double.isNaN(values[channel][at])) {
          int row = rows[at];
          String beyond =
              gaps.fill() == 0
                  ? ""
                  : at == 0
                      ? ", with none before it to repeat"
                      : ", in a gap of over " + gaps.fill() + " steps";
          if (!absent.get(at)) {
            throw sheet.problem(
                readings.lines[row],
                readings.columns[channel],
                "the value is missing" + beyond + ". " + repair);
          }
          throw sheet.problem(
              readings.lines[row],
              readings.timeColumn,
              "there is no row for "
                  + time(at)
                  + beyond
                  + ", though the series has steps of "
                  + timeline.describe()
                  + ". "
                  + repair);
        }
      }
    }
  }

  /** The number of steps. */
  public int size() {
    return times.length;
  }

  /** The number of channels. */
  public int channels() {
    return values.length;
  }

  /** A value, which may have been filled in, or NaN. */
  public double value(int channel, int step) {
    return values[channel][step];
  }

  /** Whether the file has this value. */
  public boolean isObserved(int channel, int step) {
    return !Double.isNaN(values[channel][step]) && !filled[channel].get(step);
  }

  /** The time of a step, which may lie beyond the last. */
  public String time(int step) {
    int last = times.length - 1;
    return timeline.text(step <= last ? times[step] : timeline.after(times[last], step - last));
  }

  /** The steps of time. */
  public Timeline timeline() {
    return timeline;
  }
}
