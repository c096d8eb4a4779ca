package dev.synapt.data;

import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.table.Readings;
import dev.synapt.internal.table.Steps;
import dev.synapt.internal.table.WindowCoding;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a model that was trained on {@link Windows} expects after the last row of a table.
 *
 * @param times each step's time, as {@link Series#time} writes it
 * @param values each step's value, in the column's units
 */
public record Forecast(List<String> times, List<Double> values) {
  /** Copies the lists. */
  public Forecast {
    times = List.copyOf(times);
    values = List.copyOf(values);
  }

  /** Forecasts from the table's last window. The table is read as the training file was. */
  public static Forecast of(Predictor predictor, Table table) {
    WindowCoding coding = codingOf(predictor.preprocessing());
    Readings readings = Readings.following(table.source(), table.choices(), coding);
    Steps steps = new Steps(readings, coding.timeline(), coding.gaps(), coding.length());
    if (steps.size() < coding.length()) {
      throw BadFile.of(
          table.source().file(),
          "it has " + steps.size() + " steps, but a forecast needs " + coding.length() + ".");
    }
    float[] raw = new float[coding.size()];
    new WindowDataset(WindowDataset.channels(steps, coding), new int[] {steps.size()}, coding)
        .input(0, raw, 0);
    double[] values = values(predictor, raw);
    return new Forecast(
        IntStream.range(0, values.length)
            .mapToObj(step -> steps.time(steps.size() + step))
            .toList(),
        Arrays.stream(values).boxed().toList());
  }

  static double[] values(Predictor predictor, float[] raw) {
    double origin = codingOf(predictor.preprocessing()).channels().get(0).origin();
    float[] outputs = predictor.predict(raw);
    return IntStream.range(0, outputs.length).mapToDouble(step -> outputs[step] + origin).toArray();
  }

  static WindowCoding codingOf(Preprocessing preprocessing) {
    if (preprocessing.coding() instanceof WindowCoding coding) {
      return coding;
    }
    throw new IllegalArgumentException("The model or data set was not made from Windows.");
  }
}
