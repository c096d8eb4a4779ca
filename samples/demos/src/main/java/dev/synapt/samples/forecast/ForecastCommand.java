package dev.synapt.samples.forecast;

import dev.synapt.Adam;
import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.Schedule;
import dev.synapt.Trainer;
import dev.synapt.data.Forecast;
import dev.synapt.data.Predictor;
import dev.synapt.data.Series;
import dev.synapt.data.Table;
import dev.synapt.data.Windows;
import dev.synapt.report.Report;
import dev.synapt.samples.own.CompiledNet;
import dev.synapt.samples.shared.TableOptions;
import dev.synapt.samples.shared.TrainingOptions;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Trains a recurrent net on windows of a table, and judges it on the table's last fifth. */
@Command(
    name = "forecast",
    sortOptions = false,
    description = "Forecasts a column of your table, and compares that with two simple rules.")
public final class ForecastCommand implements Runnable {
  private static final String NET = "ForecastNet";
  private static final double HELD_OUT = 0.2;
  private static final int BATCH = 32;
  private static final int EPOCHS = 30;

  private static final String SOURCE =
      """
      import dev.synapt.Layer;
      import dev.synapt.Model;
      import dev.synapt.annotation.*;

      @Network(input = {%d, %d}, loss = Loss.QUADRATIC)
      public interface ForecastNet extends Model {
        @Lstm(units = 32, last = true) Layer memory();
        @Dense(units = %3$d, init = Init.ZERO) Layer learnt();

        // A recurrent net's state is bounded. This path can follow a trend to levels not yet seen.
        @From("input") @Dense(units = %3$d, bias = false, init = Init.ZERO) Layer linear();
        @Add({"learnt", "linear"}) Layer ahead();
      }
      """;

  @Parameters(paramLabel = "FILE", description = "The table, with a row for each step in time.")
  private Path file = Path.of("");

  @Option(
      names = "--column",
      required = true,
      paramLabel = "NAME",
      description = "The column to forecast.")
  private String column = "";

  @Option(names = "--with", paramLabel = "NAME", description = "A further column to read.")
  private String[] others = {};

  @Option(names = "--time", paramLabel = "NAME", description = "The column that orders the rows.")
  private @Nullable String time;

  @Option(
      names = "--season",
      paramLabel = "N",
      description = "Steps in a cycle (default: from the times, or else from the values).")
  private @Nullable Integer season;

  @Option(names = "--horizon", paramLabel = "N", description = "Steps ahead (default: a season).")
  private @Nullable Integer horizon;

  @Option(
      names = "--window",
      paramLabel = "N",
      description = "Steps that the net reads (default: two seasons, and at least 24).")
  private @Nullable Integer window;

  @Option(
      names = "--fill-gaps",
      paramLabel = "N",
      description = "Repeats the last value over gaps of up to N steps.")
  private int fill;

  @Option(names = "--skip-gaps", description = "Leaves out the windows that cross a gap.")
  private boolean skip;

  @Option(names = "--rows-as-steps", description = "Takes each row as one step, as trading days.")
  private boolean rowsAsSteps;

  @Option(names = "--steps", paramLabel = "N", description = "Steps of training (default: 3000).")
  private int steps = 3000;

  @Mixin private TableOptions reading = new TableOptions();
  @Mixin private TrainingOptions options = new TrainingOptions();

  @Override
  public void run() {
    TableOptions.suggestingOptions(this::forecast);
  }

  private void forecast() {
    if (season != null && season < 1) {
      throw new IllegalArgumentException("--season must be at least 1, but is " + season + ".");
    }
    Table table = reading.open(file);
    Series series = windows(table.reportingTo(note -> {}), 1, 1).split(HELD_OUT).series();
    int known = (int) (series.size() * (1 - HELD_OUT));
    int cycle =
        season != null
            ? season
            : Seasons.of(Arrays.copyOf(series.values(), known), series.season());
    int ahead =
        Objects.requireNonNullElse(horizon, Math.max(1, Math.min(cycle, series.size() / 12)));
    int length =
        Objects.requireNonNullElse(
            window, Math.max(1, Math.min(Math.max(24, 2 * cycle), known / 4)));
    Windows.Parts parts = windows(table, length, ahead).split(HELD_OUT);
    System.err.printf(
        Locale.ROOT,
        "%,d steps of %s, with %s. Reading %d to forecast %d.%n",
        series.size(),
        series.step(),
        cycle > 1 ? "a season of " + cycle : "no season",
        length,
        ahead);

    Path out = options.out("forecast");
    String source = String.format(Locale.ROOT, SOURCE, 1 + others.length, length, ahead);
    try (Model net =
        options.onBackend(CompiledNet.compile(out, NET, source).create(options.seed()))) {
      train(net, parts.train(), out);
      TrainingOptions.save(net, out, System.err);
      Predictor predictor = Predictor.of(net);
      Backtest backtest = new Backtest(parts, predictor, cycle);
      Path plot = out.resolve("forecast.html");
      new ForecastPage(column, backtest, next(predictor, table)).write(plot);
      System.err.println("Plot:   " + plot);
      backtest.print(System.out);
    }
  }

  /** The last training windows pick the best epoch, so the part held out decides nothing. */
  private void train(Model net, Dataset data, Path out) {
    int cut = data.size() - data.size() / 8;
    Trainer trainer =
        options
            .trainer(net, out)
            .optimizer(Adam.rate(0.005).decoupledDecay(0.01))
            .schedule(Schedule.cosine().warmUp(20))
            .clipNorm(data.targetSize())
            .batchSize(BATCH)
            .steps(steps)
            .stepsPerEpoch(Math.max(1, steps / EPOCHS))
            .listener(Report.of(net, out).title(column));
    if (cut < data.size()) {
      trainer
          .validation(data.select(IntStream.range(cut, data.size()).toArray()))
          .earlyStopping(EPOCHS);
    }
    trainer.fit(data.select(IntStream.range(0, cut).toArray()));
  }

  /** What follows the last row, unless a gap lies too near it. */
  private static @Nullable Forecast next(Predictor predictor, Table table) {
    try {
      return Forecast.of(predictor, table.reportingTo(note -> {}));
    } catch (UncheckedIOException e) {
      TableOptions.print("No forecast beyond the last row. " + e.getMessage());
      return null;
    }
  }

  private Windows windows(Table table, int length, int ahead) {
    Windows windows = Windows.of(table, column, length, ahead).with(others).fillingGaps(fill);
    windows = time == null ? windows : windows.timedBy(time);
    windows = skip ? windows.skippingGaps() : windows;
    return rowsAsSteps ? windows.rowsAsSteps() : windows;
  }
}
