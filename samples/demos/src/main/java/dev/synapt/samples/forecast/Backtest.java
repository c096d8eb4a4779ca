package dev.synapt.samples.forecast;

import dev.synapt.data.Predictor;
import dev.synapt.data.Series;
import dev.synapt.data.Windows;
import dev.synapt.internal.report.Text;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * The forecasts from every held-out window: the net's, and those of two rules that learn nothing.
 */
final class Backtest {
  static final List<String> HEADER =
      List.of("forecast", "mean absolute error", "root mean squared error");

  private final Windows.Parts parts;
  private final Predictor predictor;
  private final int season;
  private final double[] values;
  private final List<List<String>> errors = new ArrayList<>();

  /** Judges a net, on a series whose season has that many steps, or 1 if it has none. */
  Backtest(Windows.Parts parts, Predictor predictor, int season) {
    this.parts = parts;
    this.predictor = predictor;
    this.season = season;
    values = parts.series().values();
    judge("net", this::net);
    judge("last value", window -> repeated(window, 1));
    judge(season > 1 ? "last season (" + season + ")" : "last season (none)", this::lastSeason);
  }

  /** A way of forecasting from a held-out window. */
  interface Rule {
    double[] forecast(int window);
  }

  double[] net(int window) {
    return parts.forecast(predictor, window);
  }

  double[] lastSeason(int window) {
    return repeated(window, season);
  }

  /** The latest cycle before a window's targets, again and again. A gap takes the last value. */
  private double[] repeated(int window, int cycle) {
    int first = parts.firstTarget(window);
    return IntStream.range(0, horizon())
        .map(step -> first - cycle + step % cycle)
        .mapToDouble(
            step -> step < 0 || Double.isNaN(values[step]) ? values[first - 1] : values[step])
        .toArray();
  }

  private void judge(String name, Rule rule) {
    double absolute = 0;
    double squared = 0;
    for (int window = 0; window < windows(); window++) {
      double[] forecast = rule.forecast(window);
      for (int step = 0; step < forecast.length; step++) {
        double error = forecast[step] - values[parts.firstTarget(window) + step];
        absolute += Math.abs(error);
        squared += error * error;
      }
    }
    double count = (double) windows() * horizon();
    errors.add(
        List.of(name, Text.number(absolute / count), Text.number(Math.sqrt(squared / count))));
  }

  /** A row for each rule, under {@link #HEADER}. */
  List<List<String>> errors() {
    return errors;
  }

  String summary() {
    return String.format(
        Locale.ROOT,
        "Errors of %,d forecasts of %d steps each, from %s on",
        windows(),
        horizon(),
        series().time(firstTarget(0)));
  }

  void print(PrintStream out) {
    out.println(summary() + ":");
    out.printf(Locale.ROOT, "%-20s%21s%25s%n", HEADER.toArray());
    errors.forEach(row -> out.printf(Locale.ROOT, "%-20s%21s%25s%n", row.toArray()));
  }

  Series series() {
    return parts.series();
  }

  int windows() {
    return parts.test().size();
  }

  int horizon() {
    return parts.test().targetSize();
  }

  int firstTarget(int window) {
    return parts.firstTarget(window);
  }
}
