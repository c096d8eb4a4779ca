package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.data.Preprocessing.Rescale;
import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.table.Readings;
import dev.synapt.internal.table.Steps;
import dev.synapt.internal.table.WindowCoding;
import dev.synapt.internal.table.WindowCoding.Channel;
import dev.synapt.internal.table.WindowCoding.Gaps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table's series, cut into windows for forecasting. An input is the last {@code length} steps of
 * each channel, shaped {@code {channels, length}}. Its target is the next {@code horizon} values of
 * the first channel.
 *
 * <pre>{@code
 * Windows.Parts parts = Windows.of(table, "sales", 28, 7).with("price").split(0.2);
 * Trainer.of(net).validation(parts.test()).fit(parts.train());
 * Forecast nextWeek = Forecast.of(Predictor.of(net), table);
 * }</pre>
 *
 * <p>Rows are sorted by time. A time that repeats or is out of step, a missing row and a missing
 * value are errors that give their line, unless a method here says what to do. It is immutable.
 */
public final class Windows {
  private final Table table;
  private final List<String> channels;
  private final int length;
  private final int horizon;
  private final @Nullable String time;
  private final Gaps gaps;

  /** The windows before and after a point in time, both scaled by what came before it. */
  public static final class Parts {
    private final Dataset train;
    private final Dataset test;
    private final Series series;
    private final int[] testOrigins;

    private Parts(Dataset train, Dataset test, Series series, int[] testOrigins) {
      this.train = train;
      this.test = test;
      this.series = series;
      this.testOrigins = testOrigins;
    }

    /** The windows that end before that point, targets and all. */
    public Dataset train() {
      return train;
    }

    /** The windows whose targets lie after it, in order. Their inputs may reach back before it. */
    public Dataset test() {
      return test;
    }

    /** The whole of the column that is forecast. */
    public Series series() {
      return series;
    }

    /** The step of {@link #series} that is a test window's first target. */
    public int firstTarget(int testSample) {
      return testOrigins[testSample];
    }

    /** A model's forecast from a test window, in the column's units. */
    public double[] forecast(Predictor predictor, int testSample) {
      float[] raw = new float[test.inputSize()];
      test.raw().input(testSample, raw, 0);
      if (!Forecast.codingOf(predictor.preprocessing())
          .channels()
          .equals(Forecast.codingOf(test.preprocessing()).channels())) {
        throw new IllegalArgumentException(
            "The model was trained on other channels. Use Windows.like.");
      }
      return Forecast.values(predictor, raw);
    }
  }

  private Windows(
      Table table,
      List<String> channels,
      int length,
      int horizon,
      @Nullable String time,
      Gaps gaps) {
    this.table = table;
    this.channels = channels;
    this.length = length;
    this.horizon = horizon;
    this.time = time;
    this.gaps = gaps;
  }

  /** Windows of {@code length} steps of a column, to forecast its next {@code horizon} steps. */
  public static Windows of(Table table, String column, int length, int horizon) {
    if (length < 1 || horizon < 1) {
      throw new IllegalArgumentException(
          "The length and the horizon must be at least 1, not " + length + " and " + horizon + ".");
    }
    return new Windows(table, List.of(column), length, horizon, null, new Gaps(0, false, false));
  }

  /** Adds these columns of numbers as further channels of the input. */
  public Windows with(String... columns) {
    return new Windows(
        table,
        Stream.concat(channels.stream(), Stream.of(columns)).toList(),
        length,
        horizon,
        time,
        gaps);
  }

  /**
   * Names the column of dates or numbers that orders the rows, where its content does not show it.
   */
  public Windows timedBy(String column) {
    return new Windows(table, channels, length, horizon, column, gaps);
  }

  /**
   * Lets up to this many missing rows or values in a row repeat the value before them. Such values
   * serve as inputs, but never as targets.
   */
  public Windows fillingGaps(int steps) {
    if (steps < 0) {
      throw new IllegalArgumentException("A gap cannot have " + steps + " steps.");
    }
    return with(new Gaps(steps, gaps.skip(), gaps.ignore()));
  }

  /** Leaves out the windows that cross a gap which is not filled. */
  public Windows skippingGaps() {
    return with(new Gaps(gaps.fill(), true, gaps.ignore()));
  }

  /** Takes each row as one step, however much time has passed, as with a market's trading days. */
  public Windows rowsAsSteps() {
    return with(new Gaps(gaps.fill(), gaps.skip(), true));
  }

  private Windows with(Gaps other) {
    return new Windows(table, channels, length, horizon, time, other);
  }

  /** Holds out this fraction of the steps, at the end. No target is in both parts. */
  public Parts split(double testFraction) {
    if (!(testFraction > 0 && testFraction < 1)) {
      throw new IllegalArgumentException(
          "The fraction held out must be between 0 and 1, not " + testFraction + ".");
    }
    return cut(testFraction);
  }

  /** All windows, scaled by the whole series, for a last training with nothing held out. */
  public Dataset all() {
    return cut(0).train();
  }

  /**
   * A further table's windows, read and scaled as those of a data set or a model were.
   *
   * @param trained from {@link Dataset#preprocessing()} or {@link Predictor#preprocessing()}
   */
  public static Dataset like(Table table, Preprocessing trained) {
    WindowCoding coding = Forecast.codingOf(trained);
    Readings readings = Readings.following(table.source(), table.choices(), coding);
    Steps steps = new Steps(readings, coding.timeline(), coding.gaps(), 0);
    int[] origins = WindowDataset.origins(steps, coding.length(), coding.horizon());
    require(table, origins, "it", steps.size(), (long) coding.length() + coding.horizon());
    return trained.applyTo(
        new WindowDataset(WindowDataset.channels(steps, coding), origins, coding));
  }

  private Parts cut(double testFraction) {
    Readings readings = Readings.of(table.source(), table.choices(), channels, time);
    Steps steps = new Steps(readings, readings.timeline(), gaps, 0);
    int cut = steps.size() - (int) Math.round(steps.size() * testFraction);
    int[] origins = WindowDataset.origins(steps, length, horizon);
    int[] before = IntStream.of(origins).filter(origin -> origin + horizon <= cut).toArray();
    int[] after = IntStream.of(origins).filter(origin -> origin >= cut).toArray();
    require(
        table,
        before,
        testFraction > 0 ? "the part to train on" : "it",
        cut,
        (long) length + horizon);
    if (testFraction > 0) {
      require(table, after, "the part held out", steps.size() - cut, horizon);
    }
    int possible = steps.size() - length - horizon + 1;
    if (origins.length < possible) {
      table
          .choices()
          .note("Windows that are left out for a gap: " + (possible - origins.length) + ".");
    }

    List<Channel> coded = new ArrayList<>();
    Rescale inputs = new Rescale(new float[steps.channels()], new float[steps.channels()]);
    for (int channel = 0; channel < steps.channels(); channel++) {
      double[] seen = observed(steps, channel, cut);
      double mean = Arrays.stream(seen).average().orElse(0);
      double deviation =
          Math.sqrt(Arrays.stream(seen).map(x -> (x - mean) * (x - mean)).average().orElse(0));
      double origin = deviation > 0 && Math.abs(mean) > 1_000 * deviation ? mean : 0;
      boolean varies =
          Arrays.stream(seen).anyMatch(x -> x != seen[0])
              && Float.isFinite((float) (1 / deviation));
      coded.add(readings.channel(channel, origin));
      inputs.centre()[channel] = (float) (mean - origin);
      inputs.scale()[channel] = varies ? (float) (1 / deviation) : 1;
    }
    Rescale targets = new Rescale(new float[horizon], new float[horizon]);
    Arrays.fill(targets.centre(), inputs.centre()[0]);
    Arrays.fill(targets.scale(), inputs.scale()[0]);
    Preprocessing scaling = new Preprocessing(null, List.of(inputs), targets);

    WindowCoding coding =
        new WindowCoding(
            List.copyOf(coded),
            length,
            horizon,
            readings.timeName(),
            steps.timeline(),
            gaps,
            readings.layout());
    float[][] values = WindowDataset.channels(steps, coding);
    return new Parts(
        scaling.applyTo(new WindowDataset(values, before, coding)),
        scaling.applyTo(new WindowDataset(values, after, coding)),
        new Series(steps),
        after);
  }

  private static double[] observed(Steps steps, int channel, int end) {
    return IntStream.range(0, end)
        .filter(step -> steps.isObserved(channel, step))
        .mapToDouble(step -> steps.value(channel, step))
        .toArray();
  }

  private static void require(Table table, int[] origins, String part, int steps, long needed) {
    if (origins.length == 0) {
      throw BadFile.of(
          table.source().file(),
          part
              + " has "
              + steps
              + " steps, and no window fits: one needs "
              + needed
              + " without a gap.");
    }
  }
}
