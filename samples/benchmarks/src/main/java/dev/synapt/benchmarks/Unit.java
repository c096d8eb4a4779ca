package dev.synapt.benchmarks;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.Locale;

/** How a speed is shown. */
enum Unit {
  IMAGES("images/s", 0),
  SAMPLES("samples/s", 0),
  STEPS("steps/s", 0),
  MICROSECONDS("µs", 1e6),
  MILLISECONDS("ms", 1e3),
  SECONDS("s", 1),
  /** The seconds for a million samples, which is the microseconds for one. */
  SECONDS_A_MILLION("s", 1e6);

  private final String symbol;

  /** How many of a duration's unit make a second, or 0 for a rate. */
  private final double inASecond;

  Unit(String symbol, double inASecond) {
    this.symbol = symbol;
    this.inASecond = inASecond;
  }

  String show(Timing timing) {
    return String.format(
        Locale.ROOT,
        "%s %s ±%.0f%%%s",
        number(inASecond > 0 ? inASecond / timing.speed() : timing.speed()),
        symbol,
        100 * timing.spread(),
        timing.steady() ? "" : " (not steady)");
  }

  /** Three significant digits, with thousands marked and no exponent. */
  static String number(double value) {
    return new DecimalFormat("#,##0.######", DecimalFormatSymbols.getInstance(Locale.ROOT))
        .format(new BigDecimal(value, new MathContext(3)));
  }

  static String percent(double fraction) {
    return String.format(Locale.ROOT, fraction < 0.095 ? "%.1f%%" : "%.0f%%", 100 * fraction);
  }
}
