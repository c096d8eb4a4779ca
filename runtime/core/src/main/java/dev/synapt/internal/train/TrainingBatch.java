package dev.synapt.internal.train;

import dev.synapt.Dataset;
import dev.synapt.Evaluation.Task;
import dev.synapt.internal.engine.Batch;
import dev.synapt.internal.spec.NetSpec;
import org.jspecify.annotations.Nullable;

/**
 * The batch of whichever step a run has reached. Workers read, check and augment their own rows.
 * Small data is checked before training, and large data as the first epoch reads it.
 */
public final class TrainingBatch implements Batch {
  private final Dataset data;
  private final Targets meaning;
  private final BatchOrder order;
  private final SampleCheck check;
  private final RowTransform transform;
  private final boolean transforms;
  private final int[] answers;
  private final float[] outputs;

  private long checkUntil;
  private boolean checking;
  private boolean scoring;
  private int size;
  private float share;

  /** The batches of a recipe's run over that data. */
  public TrainingBatch(NetSpec net, Dataset data, Targets meaning, Recipe recipe) {
    this.data = data;
    this.meaning = meaning;
    int[] norms = BatchStatistics.needingTwo(net, recipe.frozen);
    order = new BatchOrder(recipe, data.size(), norms.length > 0);
    if (norms.length > 0 && (order.batchSize() == 1 || data.size() == 1)) {
      throw BatchStatistics.refusal(
          net, norms[0], "Train on batches of two or more samples, or freeze the layer.");
    }
    transform = new RowTransform(net, meaning, recipe);
    transforms = !transform.isIdentity();
    check = new SampleCheck(net, "Sample");
    if (!check.allIfQuick(data)) {
      checkUntil = order.visitsAll() ? order.stepsPerEpoch() : Long.MAX_VALUE;
    }
    int scored = meaning.task() == Task.NUMBERS ? 0 : order.batchSize();
    outputs = new float[Math.multiplyExact(scored, meaning.size())];
    answers = new int[scored * meaning.answers()];
  }

  /** The order of the samples. */
  public BatchOrder order() {
    return order;
  }

  /** Says at which step the run starts, so that the checks cover one whole epoch from there. */
  void startAt(long step) {
    if (checkUntil > 0 && order.visitsAll()) {
      int each = order.stepsPerEpoch();
      checkUntil = ((step + each - 1) / each + 1) * each;
    }
  }

  /** Becomes the batch that follows {@code step} earlier ones. */
  public void moveTo(long step) {
    order.moveTo(step);
    checking = step < checkUntil;
    if (size != order.size()) {
      size = order.size();
      share = 1f / size;
    }
  }

  /** Turns scoring on or off, and returns the array in which {@link #score} needs the outputs. */
  float @Nullable [] scoring(boolean wanted) {
    scoring = wanted && outputs.length > 0;
    return scoring ? outputs : null;
  }

  /** Adds this batch, once it has run, to a tally. */
  void score(double loss, Tally tally) {
    tally.addLoss(loss, size);
    if (scoring) {
      tally.addErrors(meaning, outputs, answers, size);
    }
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public float fill(int row, float[] inputs, int inputOffset, float[] targets, int targetOffset) {
    int sample = order.sample(row);
    int length = check.read(data, sample, inputs, inputOffset, targets, targetOffset, checking);
    if (scoring) {
      int each = meaning.answers();
      for (int i = 0; i < each; i++) {
        answers[row * each + i] = meaning.answer(targets, targetOffset, i, length);
      }
    }
    return transforms
        ? share * transform.apply(order, row, inputs, inputOffset, targets, targetOffset)
        : share;
  }

  @Override
  public long key(int row) {
    return order.dropoutKey(row);
  }
}
