package dev.synapt;

import dev.synapt.data.Matching;
import dev.synapt.internal.Log;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.train.Evaluator;
import dev.synapt.internal.train.Require;
import dev.synapt.internal.train.Scores;
import dev.synapt.internal.train.Targets;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * How well a model predicts some data. A figure that does not apply to its {@link Task} is NaN, and
 * such a list or matrix is empty.
 *
 * <pre>{@code
 * Evaluation test = Evaluation.of(net, testData);
 * System.out.println(test.accuracy() + ", top-5 error " + test.topError(5));
 * }</pre>
 */
public final class Evaluation {
  /** What the outputs mean, as told by the last layer, the loss and the targets. */
  public enum Task {
    /**
     * One class out of several: a softmax, one-hot targets, or one sigmoid for two classes. Where a
     * softmax has several positions, such as the pixels of an image, each counts as a case.
     */
    CLASSES,
    /** Independent labels, each predicted where its output is over ½. */
    LABELS,
    /** Numbers, as in regression or an autoencoder. */
    NUMBERS
  }

  /**
   * A sample given the wrong class. Of several wrong positions or labels, it shows the first; a
   * label that was missed has {@code predicted} −1, and one wrongly given has {@code actual} −1.
   *
   * @param sample its index in the data
   * @param score the model's output for its wrong answer
   */
  public record Mistake(int sample, int actual, int predicted, float score) {}

  private final Task task;
  private final int size;
  private final Scores scores;
  private final List<String> classNames;

  Evaluation(Targets targets, Dataset data, Scores scores) {
    this.task = targets.task();
    this.size = data.size();
    this.scores = scores;
    List<String> names = data.classNames();
    this.classNames =
        names.size() == targets.classes()
            ? List.copyOf(names)
            : IntStream.range(0, targets.classes()).mapToObj(Integer::toString).toList();
  }

  /** Evaluates on all cores. */
  public static Evaluation of(Model model, Dataset data) {
    return of(model, data, Runtime.getRuntime().availableProcessors());
  }

  /**
   * Evaluates on that many threads. The result does not depend on their number. The data is first
   * {@linkplain Matching matched} to the model's classes and preprocessing.
   *
   * @throws IllegalArgumentException if the data does not suit the net, or a sample is not finite
   *     or has its target out of range
   */
  public static Evaluation of(Model model, Dataset data, int threads) {
    Require.atLeastOne("The number of threads", threads);
    ModelState state = ModelState.of(model);
    long writes = state.engine().writes();
    Dataset matched = Matching.to(model).apply(data);
    Targets targets = Targets.of(state.spec(), matched);
    Evaluator evaluator = new Evaluator(state, matched, targets, "Sample");
    Scores scores = evaluator.run(threads, Thread.currentThread()::isInterrupted);
    if (writes != state.engine().writes()) {
      Log.warn(
          "The weights of "
              + state.spec().name()
              + " changed during an evaluation, so its figures mix several versions. Evaluate a"
              + " copy, made with Weights.of(model).loadInto(other).");
    }
    return new Evaluation(targets, matched, scores);
  }

  /** What the outputs mean. */
  public Task task() {
    return task;
  }

  /** The number of samples. */
  public int size() {
    return size;
  }

  /**
   * The number of answers that were judged: classes, one for each position of a softmax, or labels,
   * or numbers. The filling of short samples is left out, and so is a position whose class id is
   * −1.
   */
  public long cases() {
    return scores.cases();
  }

  /** The loss for each of the {@link #cases}, such as a language model's nats a token. */
  public double lossPerCase() {
    return scores.loss() / scores.cases();
  }

  /** A sample's mean loss, or NaN if the network declares none. */
  public double loss() {
    return scores.loss() / size;
  }

  /** The fraction of samples, or of independent labels, that are right. */
  public double accuracy() {
    return scores.accuracy();
  }

  /** The fraction of samples whose class is not among the {@code k} likeliest. */
  public double topError(int k) {
    return scores.topError((int) Require.atLeastOne("k", k));
  }

  /** The names of the classes or labels, in the order of the outputs, or else their numbers. */
  public List<String> classNames() {
    return classNames;
  }

  /** How often each class was taken for each other: {@code confusion()[actual][predicted]}. */
  public long[][] confusion() {
    return scores.confusion();
  }

  /** Of the samples given this class or label, the fraction that have it; NaN if none were. */
  public double precision(int classIndex) {
    return scores.precision(classIndex);
  }

  /** Of the samples that have this class or label, the fraction given it; NaN if none have it. */
  public double recall(int classIndex) {
    return scores.recall(classIndex);
  }

  /** The misclassified samples, in the data's order. */
  public List<Mistake> mistakes() {
    return scores.mistakes();
  }

  /** The mean of {@code |y − a|} over all outputs, in the units of the targets. */
  public double meanAbsoluteError() {
    return scores.meanAbsoluteError();
  }

  /** The root of the mean of {@code (y − a)²} over all outputs, in the units of the targets. */
  public double rootMeanSquaredError() {
    return Math.sqrt(scores.meanSquaredError());
  }

  @Override
  public String toString() {
    String quality =
        task == Task.NUMBERS
            ? String.format(Locale.ROOT, "RMS error %.4g", rootMeanSquaredError())
            : String.format(Locale.ROOT, "accuracy %.2f%%", 100 * accuracy());
    return (Double.isNaN(loss()) ? "" : String.format(Locale.ROOT, "loss %.4g, ", loss()))
        + String.format(Locale.ROOT, "%s on %,d samples", quality, size);
  }
}
