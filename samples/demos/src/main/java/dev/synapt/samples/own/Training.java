package dev.synapt.samples.own;

import dev.synapt.Adam;
import dev.synapt.Dataset;
import dev.synapt.Evaluation;
import dev.synapt.Model;
import dev.synapt.Schedule;
import dev.synapt.Trainer;
import dev.synapt.data.Split;
import dev.synapt.report.Report;
import dev.synapt.samples.shared.TrainingOptions;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The run that both samples make.
 *
 * @param heldOut the samples that judge the net, unless there are too few to spare any
 */
record Training(Dataset train, @Nullable Dataset heldOut) {
  private static final int REPORTS = 50;

  /** Holds out a fifth, up to 10,000, of data that has at least {@code enough} samples. */
  static Training split(Dataset data, int enough, long seed) {
    if (data.size() < Math.max(enough, 2 * data.classNames().size())) {
      return new Training(data, null);
    }
    double fraction = Math.min(0.2, 10_000.0 / data.size());
    Split split =
        data.classNames().isEmpty()
            ? Split.random(data, fraction, seed)
            : Split.stratified(data, fraction, seed);
    return new Training(split.train(), split.test());
  }

  /** The number of epochs that makes at least this many steps. */
  int epochsFor(int steps, int batch) {
    int perEpoch = (train.size() + batch - 1) / batch;
    return (steps + perEpoch - 1) / perEpoch;
  }

  /** A trainer with the settings that suit most data. */
  Trainer trainer(TrainingOptions options, Model net, Path out, int batch, int epochs) {
    Trainer trainer =
        options
            .trainer(options.onBackend(net), out)
            .optimizer(Adam.rate(0.003).decoupledDecay(0.05))
            .schedule(Schedule.cosine().warmUp(20))
            .batchSize(batch)
            .epochs(epochs)
            .reportEvery(Math.max(1, epochs / REPORTS));
    return heldOut == null ? trainer : trainer.validation(heldOut);
  }

  /** Trains, writes the report and saves the model. */
  void run(Trainer trainer, Model net, Path out, Path source) {
    String title = String.valueOf(source.toAbsolutePath().normalize().getFileName());
    trainer
        .listener(Report.of(net, judge(), out).title(title).note("judged on", judged()))
        .fit(train);
    TrainingOptions.save(net, out, System.err);
  }

  /** How good the net is, beside always answering with training's commonest class or its mean. */
  String result(Model net) {
    Evaluation result = Evaluation.of(net, judge());
    double[] trained = meanTargets(train, 1);
    double[] means = meanTargets(judge(), 1);
    if (!train.classNames().isEmpty()) {
      int commonest =
          IntStream.range(0, trained.length)
              .reduce((a, b) -> trained[b] > trained[a] ? b : a)
              .orElse(0);
      return String.format(
          Locale.ROOT,
          "Accuracy %.1f%% on %s. Baseline: %.1f%%, by always answering with the commonest class, \"%s\".",
          100 * result.accuracy(),
          judged(),
          100 * means[commonest],
          oneLine(train.classNames().get(commonest)));
    }
    double error = result.rootMeanSquaredError();
    double variance = Math.max(0, meanTargets(judge(), 2)[0] - means[0] * means[0]);
    double baseline = Math.sqrt(variance + Math.pow(means[0] - trained[0], 2));
    double scale = train.preprocessing().targets().map(step -> step.scale()[0]).orElse(1f);
    return String.format(
        Locale.ROOT,
        "Explains %.1f%% of the variance of %s. Root mean squared error: %.4g. Baseline: %.4g, by always answering with the mean.",
        variance > 0 ? 100 * (1 - error * error / variance) : 0,
        judged(),
        error / scale,
        baseline / scale);
  }

  /** A user's text without its line breaks and control characters. */
  static String oneLine(String text) {
    return text.replaceAll("\\R|\\p{Cc}", " ");
  }

  private Dataset judge() {
    return heldOut == null ? train : heldOut;
  }

  private String judged() {
    return heldOut == null
        ? "the training samples, as there are too few to hold any out"
        : heldOut.size() + " held-out samples";
  }

  /** The mean of each target, raised to a power. */
  private static double[] meanTargets(Dataset data, int power) {
    float[] target = new float[data.targetSize()];
    double[] means = new double[target.length];
    for (int sample = 0; sample < data.size(); sample++) {
      data.target(sample, target, 0);
      for (int i = 0; i < means.length; i++) {
        means[i] += Math.pow(target[i], power) / data.size();
      }
    }
    return means;
  }
}
