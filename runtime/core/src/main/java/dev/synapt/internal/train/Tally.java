package dev.synapt.internal.train;

import dev.synapt.Evaluation.Task;

/** The loss and the errors of the epoch under way. Adding to it allocates nothing. */
public final class Tally {
  /** The length of {@link #toArray}. */
  public static final int FIELDS = 5;

  private double loss;
  private long samples;
  private long cases;
  private long top1Errors;
  private long top5Errors;

  /** Adds a batch's mean loss. */
  public void addLoss(double mean, int rows) {
    loss += mean * rows;
    samples += rows;
  }

  /** Counts a batch's wrong classes or labels. */
  void addErrors(Targets meaning, float[] outputs, int[] answers, int rows) {
    int each = meaning.answers();
    for (int row = 0; row < rows; row++) {
      for (int i = 0; i < each; i++) {
        int answer = answers[row * each + i];
        if (answer < 0) {
          continue;
        }
        cases++;
        if (meaning.task() == Task.LABELS) {
          top1Errors += (outputs[row * each + i] > 0.5f) == (answer == 1) ? 0 : 1;
        } else {
          int rank = meaning.rank(outputs, row * meaning.size() + meaning.start(i), answer);
          top1Errors += rank >= 1 ? 1 : 0;
          top5Errors += rank >= 5 ? 1 : 0;
        }
      }
    }
  }

  /** Whether nothing has been added. */
  public boolean isEmpty() {
    return samples == 0;
  }

  /** The mean loss of a sample. */
  public double loss() {
    return loss / samples;
  }

  /** The fraction of wrong answers, or NaN if none were counted. */
  public double top1Error() {
    return (double) top1Errors / cases;
  }

  /** The fraction of classes that were not among the five likeliest. */
  public double top5Error() {
    return (double) top5Errors / cases;
  }

  /** Starts again. */
  public void clear() {
    loss = 0;
    samples = 0;
    cases = 0;
    top1Errors = 0;
    top5Errors = 0;
  }

  /** The sums, for a checkpoint. */
  public double[] toArray() {
    return new double[] {loss, samples, cases, top1Errors, top5Errors};
  }

  /** Takes up the sums from {@link #toArray}. */
  public void set(double[] sums) {
    loss = sums[0];
    samples = (long) sums[1];
    cases = (long) sums[2];
    top1Errors = (long) sums[3];
    top5Errors = (long) sums[4];
  }
}
