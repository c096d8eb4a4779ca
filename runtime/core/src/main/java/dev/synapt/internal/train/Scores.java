package dev.synapt.internal.train;

import dev.synapt.Evaluation.Mistake;
import dev.synapt.Evaluation.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The sums behind an {@link dev.synapt.Evaluation}. One thread at a time adds to them. */
public final class Scores {
  private final Targets meaning;
  private final long[] ranks;
  private final long[] hits;
  private final long[] actuals;
  private final long[] predictions;
  // Sparse, since there may be many thousands of classes. The key is actual · classes + predicted.
  private final Map<Long, Long> confusions = new HashMap<>();
  private final List<Mistake> mistakes = new ArrayList<>();
  private long values;
  private long cases;
  private long right;
  private double loss;
  private double absolute;
  private double squared;

  Scores(Targets meaning) {
    this.meaning = meaning;
    ranks = new long[meaning.classes()];
    hits = new long[meaning.classes()];
    actuals = new long[meaning.classes()];
    predictions = new long[meaning.classes()];
  }

  void addLoss(double sum) {
    loss += sum;
  }

  /** Adds the sample whose output and target lie at that offset, and are 0 past that length. */
  void add(int sample, float[] outputs, float[] targets, int offset, int length) {
    for (int i = offset; i < offset + meaning.size(); i++) {
      double error = (double) outputs[i] - targets[i];
      absolute += Math.abs(error);
      squared += error * error;
    }
    values += (long) meaning.size() / meaning.width() * Math.min(meaning.width(), length);
    Mistake mistake =
        switch (meaning.task()) {
          case CLASSES -> addClasses(sample, outputs, targets, offset, length);
          case LABELS -> addLabels(sample, outputs, targets, offset, length);
          case NUMBERS -> null;
        };
    if (mistake != null) {
      mistakes.add(mistake);
    }
  }

  private @Nullable Mistake addClasses(
      int sample, float[] outputs, float[] targets, int offset, int length) {
    Mistake first = null;
    for (int i = 0; i < meaning.cases(); i++) {
      int start = offset + meaning.start(i);
      int actual = meaning.answer(targets, offset, i, length);
      if (actual < 0) {
        continue;
      }
      int predicted = meaning.likeliest(outputs, start);
      int rank = meaning.rank(outputs, start, actual);
      cases++;
      ranks[rank]++;
      actuals[actual]++;
      predictions[predicted]++;
      if (rank == 0) {
        hits[actual]++;
        right++;
      } else {
        confusions.merge((long) actual * meaning.classes() + predicted, 1L, Long::sum);
        if (first == null) {
          first = new Mistake(sample, actual, predicted, meaning.value(outputs, start, predicted));
        }
      }
    }
    return first;
  }

  private @Nullable Mistake addLabels(
      int sample, float[] outputs, float[] targets, int offset, int length) {
    Mistake first = null;
    for (int label = 0; label < meaning.size(); label++) {
      int answer = meaning.answer(targets, offset, label, length);
      if (answer < 0) {
        continue;
      }
      float output = outputs[offset + label];
      boolean actual = answer == 1;
      boolean predicted = output > 0.5f;
      cases++;
      actuals[label] += actual ? 1 : 0;
      predictions[label] += predicted ? 1 : 0;
      hits[label] += actual && predicted ? 1 : 0;
      if (actual == predicted) {
        right++;
      } else if (first == null) {
        first = new Mistake(sample, actual ? label : -1, predicted ? label : -1, output);
      }
    }
    return first;
  }

  /** The sum of the samples' losses. */
  public double loss() {
    return loss;
  }

  /** The number of cases, labels or numbers that count. */
  public long cases() {
    return meaning.task() == Task.NUMBERS ? values : cases;
  }

  /** The fraction of cases or labels that are right. */
  public double accuracy() {
    return (double) right / cases;
  }

  /** The fraction of cases whose class is not among the first {@code k}. */
  public double topError(int k) {
    return meaning.task() == Task.CLASSES
        ? (double) Arrays.stream(ranks).skip(k).sum() / cases
        : Double.NaN;
  }

  /** The counts by actual and predicted class. */
  public long[][] confusion() {
    int classes = meaning.task() == Task.CLASSES ? meaning.classes() : 0;
    long[][] matrix = new long[classes][classes];
    for (int c = 0; c < classes; c++) {
      matrix[c][c] = hits[c];
    }
    confusions.forEach((key, n) -> matrix[(int) (key / classes)][(int) (key % classes)] += n);
    return matrix;
  }

  /** A class's hits over its predictions. */
  public double precision(int classIndex) {
    return share(classIndex, predictions);
  }

  /** A class's hits over its cases. */
  public double recall(int classIndex) {
    return share(classIndex, actuals);
  }

  /** The first mistake of each sample that has one. */
  public List<Mistake> mistakes() {
    return Collections.unmodifiableList(mistakes);
  }

  /** The mean over all outputs. */
  public double meanAbsoluteError() {
    return absolute / values;
  }

  /** The mean over all outputs. */
  public double meanSquaredError() {
    return squared / values;
  }

  private double share(int classIndex, long[] totals) {
    return meaning.task() == Task.NUMBERS
        ? Double.NaN
        : (double) hits[Objects.checkIndex(classIndex, hits.length)] / totals[classIndex];
  }
}
