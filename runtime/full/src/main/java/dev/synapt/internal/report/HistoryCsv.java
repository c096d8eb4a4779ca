package dev.synapt.internal.report;

import dev.synapt.History;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** A history as CSV. Accuracies and errors are fractions, and what does not apply is empty. */
public final class HistoryCsv {
  private static final String HEADER =
      "epoch,step,train_loss,val_loss,train_accuracy,val_accuracy,train_top5_error,val_top5_error,"
          + "rate,samples_per_second,seconds\n";

  private HistoryCsv() {}

  /** The whole file. */
  public static String of(History history) {
    return history.epochs().stream()
        .map(HistoryCsv::row)
        .collect(Collectors.joining("", HEADER, ""));
  }

  private static String row(History.Epoch epoch) {
    return DoubleStream.of(
            epoch.trainLoss(),
            epoch.validationLoss(),
            1 - epoch.trainTop1Error(),
            epoch.validationAccuracy(),
            epoch.trainTop5Error(),
            epoch.validationTop5Error(),
            epoch.rate(),
            epoch.samplesPerSecond(),
            epoch.seconds())
        .mapToObj(value -> Double.isNaN(value) ? "" : Float.toString((float) value))
        .collect(Collectors.joining(",", epoch.epoch() + "," + epoch.step() + ",", "\n"));
  }
}
