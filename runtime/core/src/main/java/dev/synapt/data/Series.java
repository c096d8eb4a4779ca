package dev.synapt.data;

import dev.synapt.internal.table.Steps;
import java.util.stream.IntStream;

/** The column that {@link Windows} forecast, in the order of time and in the file's own units. */
public final class Series {
  private final Steps steps;

  Series(Steps steps) {
    this.steps = steps;
  }

  /** The number of steps. Missing rows that were not filled in count as one for each gap. */
  public int size() {
    return steps.size();
  }

  /** The value at each step as the windows see it: filled in where that was asked for, else NaN. */
  public double[] values() {
    return IntStream.range(0, size()).mapToDouble(step -> steps.value(0, step)).toArray();
  }

  /**
   * The time of a step, which may lie beyond the last: a date as in ISO 8601, a number, or without
   * a column of times the row's number.
   */
  public String time(int step) {
    return steps.time(step);
  }

  /** The length of a step in words, such as "1 month" or "15 minutes". */
  public String step() {
    return steps.timeline().describe();
  }

  /**
   * The steps in the calendar's shortest cycle, such as 24 for hours, 7 for days and 12 for months.
   * It is 0 where the times show none.
   */
  public int season() {
    return steps.timeline().season();
  }
}
