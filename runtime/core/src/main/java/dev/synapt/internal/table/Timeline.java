package dev.synapt.internal.table;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * The even steps at which a series is sampled.
 *
 * @param step the length of one, in the unit
 */
public record Timeline(Unit unit, double step) {
  private static final double DAY = 86_400_000;
  private static final MathContext DIGITS = new MathContext(13);

  /** 5 January 1970, in days since that year began. */
  private static final int MONDAY = 4;

  /** What is counted. Dates arrive as days since 1970. */
  public enum Unit {
    NUMBERS,
    DAYS,
    WEEKDAYS,
    MONTHS
  }

  /** Checks the step. */
  public Timeline {
    if (!(step > 0 && Double.isFinite(step))) {
      throw new IllegalArgumentException("a step of time must be positive");
    }
  }

  /** The commonest step between times that are in order and all different. */
  static Timeline of(double[] times, boolean dates) {
    Unit unit =
        !dates
            ? Unit.NUMBERS
            : isMonthly(times) ? Unit.MONTHS : skipsWeekends(times) ? Unit.WEEKDAYS : Unit.DAYS;
    Timeline single = new Timeline(unit, 1);
    Map<Double, Integer> counts = new TreeMap<>();
    for (int i = 1; i < times.length; i++) {
      double gap = single.position(times[i]) - single.position(times[i - 1]);
      gap =
          unit == Unit.DAYS
              ? Math.max(1, Math.rint(gap * DAY)) / DAY
              : new BigDecimal(gap, new MathContext(7)).doubleValue();
      counts.merge(gap, 1, Integer::sum);
    }
    return new Timeline(
        unit,
        counts.entrySet().stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(1.0));
  }

  /** One date to a month, near the same end or day of it, and not a fixed number of days apart. */
  private static boolean isMonthly(double[] times) {
    boolean same = true;
    boolean early = true;
    boolean late = true;
    int most = Arrays.stream(times).mapToInt(time -> date(time).getDayOfMonth()).max().orElse(1);
    for (int i = 0; i < times.length; i++) {
      LocalDate date = date(times[i]);
      if (i > 0 && YearMonth.from(date).equals(YearMonth.from(date(times[i - 1])))) {
        return false;
      }
      same &= date.getDayOfMonth() == Math.min(most, date.lengthOfMonth());
      early &= date.getDayOfMonth() <= 4;
      late &= date.getDayOfMonth() > date.lengthOfMonth() - 4;
    }
    return same || early || late;
  }

  private static boolean skipsWeekends(double[] times) {
    boolean daily = false;
    for (int i = 0; i < times.length; i++) {
      if (isWeekend(times[i]) || (i > 0 && times[i] - times[i - 1] < 0.9)) {
        return false;
      }
      daily |= i > 0 && times[i] - times[i - 1] < 1.1;
    }
    return daily && times[times.length - 1] - times[0] > 10;
  }

  private static boolean isWeekend(double time) {
    return date(time).getDayOfWeek().compareTo(DayOfWeek.FRIDAY) > 0;
  }

  private static LocalDate date(double days) {
    return LocalDate.ofEpochDay((long) Math.floor(days));
  }

  /** A time in the unit, or NaN if the unit passes over it. */
  private double position(double time) {
    long day = (long) Math.floor(time) - MONDAY;
    return switch (unit) {
      case NUMBERS, DAYS -> time;
      case WEEKDAYS ->
          isWeekend(time)
              ? Double.NaN
              : (double) (5 * Math.floorDiv(day, 7) + Math.floorMod(day, 7));
      case MONTHS -> date(time).getYear() * 12.0 + date(time).getMonthValue();
    };
  }

  /** The number of steps from one time to another, which is whole if both are on the line. */
  double steps(double from, double to) {
    return (position(to) - position(from)) / step;
  }

  /** The time some steps after another. */
  double after(double time, long steps) {
    double clock = time - Math.floor(time);
    if (unit == Unit.MONTHS) {
      LocalDate from = date(time);
      LocalDate to = from.plusMonths(steps * (long) step);
      boolean end = from.getDayOfMonth() == from.lengthOfMonth();
      return (double) (end ? to.withDayOfMonth(to.lengthOfMonth()) : to).toEpochDay() + clock;
    }
    double position = position(time) + steps * step;
    if (unit == Unit.WEEKDAYS) {
      return (double)
              (MONDAY + 7 * Math.floorDiv((long) position, 5) + Math.floorMod((long) position, 5))
          + clock;
    }
    return position;
  }

  /** A number, or a date as in ISO 8601. */
  String text(double time) {
    if (unit == Unit.NUMBERS) {
      return new BigDecimal(time, DIGITS).stripTrailingZeros().toPlainString();
    }
    LocalDateTime moment =
        LocalDate.EPOCH.atStartOfDay().plus(Math.round(time * DAY), ChronoUnit.MILLIS);
    boolean whole = moment.toLocalTime().equals(LocalTime.MIDNIGHT) && step >= 1;
    return whole ? moment.toLocalDate().toString() : moment.toString();
  }

  /** The steps in the shortest usual cycle (an hour, day, week or year), or 0 if there is none. */
  public int season() {
    double[] cycles =
        switch (unit) {
          case NUMBERS -> new double[0];
          case DAYS -> step * 1440 < 0.999 ? new double[] {1 / 24.0} : new double[] {1, 7, 364};
          case WEEKDAYS -> new double[] {5};
          case MONTHS -> new double[] {12};
        };
    return Arrays.stream(cycles)
        .map(cycle -> cycle / step)
        .filter(steps -> steps > 1.5 && Math.abs(steps - Math.rint(steps)) < 1e-6)
        .mapToInt(steps -> (int) Math.rint(steps))
        .findFirst()
        .orElse(0);
  }

  /** The step in words, such as "15 minutes". */
  public String describe() {
    double count = step;
    String name = unit.name().toLowerCase(Locale.ROOT);
    if (unit == Unit.DAYS) {
      long millis = Math.round(step * DAY);
      ChronoUnit largest =
          Arrays.stream(new ChronoUnit[] {ChronoUnit.DAYS, ChronoUnit.HOURS, ChronoUnit.MINUTES})
              .filter(each -> millis % each.getDuration().toMillis() == 0)
              .findFirst()
              .orElse(ChronoUnit.SECONDS);
      count = (double) millis / largest.getDuration().toMillis();
      name = largest.name().toLowerCase(Locale.ROOT);
    }
    String number = new BigDecimal(count, DIGITS).stripTrailingZeros().toPlainString();
    return unit == Unit.NUMBERS
        ? number
        : number + " " + (count == 1 ? name.substring(0, name.length() - 1) : name);
  }
}
