package dev.synapt.internal.report;

import dev.synapt.History.Epoch;
import dev.synapt.internal.report.Chart.Axis;
import dev.synapt.internal.report.Chart.Mark;
import dev.synapt.internal.report.Chart.Scale;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The paper's three curves, as far as they apply: circles for training, crosses for validation. */
final class Curves {
  private static final int MAX_POINTS = 1000;

  private final List<Epoch> epochs;
  private final List<Chart> charts = new ArrayList<>();

  private Curves(List<Epoch> all) {
    int step = 1 + all.size() / MAX_POINTS;
    epochs =
        IntStream.range(0, all.size())
            .filter(i -> i % step == 0 || i == all.size() - 1)
            .mapToObj(all::get)
            .toList();
  }

  static List<Chart> of(List<Epoch> epochs) {
    Curves curves = new Curves(epochs);
    curves.add("Objective", curves.lossScale(), Epoch::trainLoss, Epoch::validationLoss);
    curves.add("Top-1 error", Scale.PERCENT, Epoch::trainTop1Error, Epoch::validationTop1Error);
    curves.add("Top-5 error", Scale.PERCENT, Epoch::trainTop5Error, Epoch::validationTop5Error);
    return curves.charts;
  }

  private Scale lossScale() {
    DoubleSummaryStatistics losses =
        epochs.stream()
            .flatMapToDouble(epoch -> DoubleStream.of(epoch.trainLoss(), epoch.validationLoss()))
            .filter(Double::isFinite)
            .summaryStatistics();
    return losses.getMin() > 0 && losses.getMax() > 100 * losses.getMin()
        ? Scale.LOG
        : Scale.LINEAR;
  }

  private void add(
      String title,
      Scale scale,
      ToDoubleFunction<Epoch> train,
      ToDoubleFunction<Epoch> validation) {
    if (!applies(train)) {
      return;
    }
    double unit = scale == Scale.PERCENT ? 100 : 1;
    double[] x = values(Epoch::epoch, 1);
    Chart chart = new Chart(title, new Axis("epoch", Scale.COUNT), new Axis("", scale));
    chart.series("training", Mark.CIRCLES, x, values(train, unit));
    if (applies(validation)) {
      chart.series("validation", Mark.CROSSES, x, values(validation, unit));
    }
    charts.add(chart);
  }

  private boolean applies(ToDoubleFunction<Epoch> measure) {
    return epochs.stream().mapToDouble(measure).anyMatch(Double::isFinite);
  }

  private double[] values(ToDoubleFunction<Epoch> measure, double unit) {
    return epochs.stream().mapToDouble(measure).map(value -> unit * value).toArray();
  }
}
