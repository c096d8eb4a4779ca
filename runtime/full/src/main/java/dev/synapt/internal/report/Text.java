package dev.synapt.internal.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** How numbers and names read on a page, in every locale. */
public final class Text {
  private Text() {}

  /** {@code 145,578}. */
  public static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** {@code 80.1%}, or a dash for NaN. */
  public static String percent(double fraction) {
    return Double.isNaN(fraction) ? "–" : String.format(Locale.ROOT, "%.1f%%", 100 * fraction);
  }

  /** Three significant digits: {@code 0.612} or {@code 7.30e-04}. */
  public static String number(double value) {
    if (!Double.isFinite(value) || value != 0 && Math.abs(value) < 0.01 || Math.abs(value) >= 1e6) {
      return String.format(Locale.ROOT, "%.2e", value);
    }
    return new BigDecimal(value).round(new MathContext(3)).toPlainString();
  }

  /** {@code 4.2 s}, {@code 7 min 05 s} or {@code 3 h 58 min}. */
  public static String duration(double seconds) {
    long whole = Math.round(seconds);
    if (whole < 60) {
      return String.format(Locale.ROOT, seconds < 1 ? "%.2f s" : "%.1f s", seconds);
    }
    return whole < 3600
        ? String.format(Locale.ROOT, "%d min %02d s", whole / 60, whole % 60)
        : String.format(Locale.ROOT, "%d h %02d min", whole / 3600, whole / 60 % 60);
  }

  static String shape(List<Integer> shape) {
    return shape.stream().map(String::valueOf).collect(Collectors.joining("×"));
  }

  /** The name, cut to that many characters. */
  static String shorten(String name, int limit) {
    return name.codePointCount(0, name.length()) <= limit
        ? name
        : name.substring(0, name.offsetByCodePoints(0, limit - 1)) + "…";
  }
}
