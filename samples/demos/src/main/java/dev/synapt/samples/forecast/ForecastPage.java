package dev.synapt.samples.forecast;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.synapt.data.Forecast;
import dev.synapt.internal.file.AtomicFile;
import dev.synapt.internal.report.Chart;
import dev.synapt.internal.report.Chart.Axis;
import dev.synapt.internal.report.Chart.Mark;
import dev.synapt.internal.report.Chart.Scale;
import dev.synapt.internal.report.Html;
import dev.synapt.internal.report.Page;
import dev.synapt.internal.report.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Plots the forecasts against what happened, with the parts that the runtime draws its reports
 * with.
 *
 * @param next the forecast beyond the table, if there is one
 */
record ForecastPage(String column, Backtest backtest, @Nullable Forecast next) {
  /** More steps than this would blur into a band. */
  private static final int MOST_SHOWN = 500;

  void write(Path file) {
    Page page = new Page("Forecast of " + column, "Each step is " + backtest.series().step() + ".");
    double[] values = backtest.series().values();
    int first = backtest.firstTarget(0);
    int from =
        Math.max(0, Math.max(values.length - MOST_SHOWN, first - (values.length - first) / 2));
    double[] x = IntStream.range(0, values.length - from).asDoubleStream().toArray();
    Chart chart =
        new Chart(
                column,
                new Axis("steps since " + backtest.series().time(from), Scale.COUNT),
                new Axis(column, Scale.LINEAR))
            .series("actual", Mark.NONE, x, Arrays.copyOfRange(values, from, values.length))
            .series("net", Mark.NONE, x, endToEnd(backtest::net, from, x.length))
            .series("last season", Mark.NONE, x, endToEnd(backtest::lastSeason, from, x.length));
    page.section(
        "On the part held out",
        backtest.summary()
            + ". The plot lays forecasts end to end, each made from the values before it.",
        Chart.row(List.of(chart)),
        Html.table(Backtest.HEADER, backtest.errors(), 2));
    Forecast future = next;
    if (future != null) {
      int steps = future.values().size();
      chart =
          new Chart(
              column,
              new Axis("steps after " + backtest.series().time(values.length - 1), Scale.COUNT),
              new Axis(column, Scale.LINEAR));
      int past = Math.min(values.length, Math.max(24, 3 * steps));
      chart
          .series(
              "actual",
              Mark.NONE,
              IntStream.rangeClosed(1 - past, 0).asDoubleStream().toArray(),
              Arrays.copyOfRange(values, values.length - past, values.length))
          .series(
              "net",
              Mark.CIRCLES,
              IntStream.rangeClosed(1, steps).asDoubleStream().toArray(),
              future.values().stream().mapToDouble(value -> value).toArray());
      List<List<String>> rows =
          IntStream.range(0, steps)
              .mapToObj(i -> List.of(future.times().get(i), Text.number(future.values().get(i))))
              .toList();
      page.section(
          "After the last row",
          "The same net, on the table's last window.",
          Chart.row(List.of(chart)),
          Html.table(List.of("time", column), rows, 1));
    }
    AtomicFile.write(file, out -> out.write(page.render().getBytes(UTF_8)));
  }

  private double[] endToEnd(Backtest.Rule rule, int from, int count) {
    double[] line = new double[count];
    Arrays.fill(line, Double.NaN);
    int end = 0;
    for (int window = 0; window < backtest.windows(); window++) {
      int start = backtest.firstTarget(window) - from;
      if (start >= end) {
        System.arraycopy(rule.forecast(window), 0, line, start, backtest.horizon());
        end = start + backtest.horizon();
      }
    }
    return line;
  }
}
