package dev.synapt.internal.train;

import dev.synapt.Sampling;

/**
 * Which samples each step takes, and each row's random keys. All of it follows from the seed and
 * the step, so any machine can {@link #moveTo} any step. Between moves, many threads may read it.
 */
public final class BatchOrder {
  private final int samples;
  private final int batchSize;
  private final int stepsPerEpoch;
  private final Sampling sampling;
  private final long orderKey;
  private final long dropoutKey;
  private final long augmentationKey;
  private final int[] shuffled;

  /** Where an epoch's last batch starts. */
  private final int lastStart;

  private long step = Long.MIN_VALUE;
  private long epoch = -1;
  private int place;
  private int start;
  private int size;

  /** The order of a recipe's run over that many samples. */
  public BatchOrder(Recipe recipe, int samples) {
    this(recipe, samples, false);
  }

  /**
   * The same. With {@code inPairs}, no batch is a single sample unless all are: an epoch's last two
   * batches share their samples evenly, and with batches of two they overlap.
   */
  public BatchOrder(Recipe recipe, int samples, boolean inPairs) {
    boolean full = recipe.batchSize == Recipe.FULL_BATCH;
    this.samples = samples;
    sampling = full ? Sampling.IN_ORDER : recipe.sampling;
    int asked = full ? samples : recipe.batchSize;
    batchSize = sampling == Sampling.WITH_REPLACEMENT ? asked : Math.min(asked, samples);
    if (recipe.stepsPerEpoch > 0 && sampling != Sampling.WITH_REPLACEMENT) {
      throw new IllegalArgumentException(
          "stepsPerEpoch needs batches that are sampled with replacement. Remove it, or else the call of "
              + (full ? "fullBatch." : "sampling."));
    }
    stepsPerEpoch = recipe.stepsPerEpoch > 0 ? recipe.stepsPerEpoch : (samples - 1) / batchSize + 1;
    int whole = (stepsPerEpoch - 1) * batchSize;
    boolean stray =
        sampling != Sampling.WITH_REPLACEMENT && inPairs && batchSize > 1 && samples - whole == 1;
    lastStart = stray ? samples - Math.max(2, (batchSize + 1) / 2) : whole;
    orderKey = Keys.stream(recipe.seed, Keys.ORDER);
    dropoutKey = Keys.stream(recipe.seed, Keys.DROPOUT);
    augmentationKey = Keys.stream(recipe.seed, Keys.AUGMENTATION);
    shuffled = new int[sampling == Sampling.WITHOUT_REPLACEMENT ? samples : 0];
  }

  /** The number of steps in an epoch. */
  public int stepsPerEpoch() {
    return stepsPerEpoch;
  }

  /** The number of rows in the largest batch. */
  public int batchSize() {
    return batchSize;
  }

  /** Whether an epoch is sure to visit every sample. */
  public boolean visitsAll() {
    return sampling != Sampling.WITH_REPLACEMENT;
  }

  /** The number of rows in that many steps from the start. */
  public long samplesBefore(long steps) {
    return visitsAll()
        ? steps / stepsPerEpoch * samples + Math.min(lastStart, steps % stepsPerEpoch * batchSize)
        : steps * batchSize;
  }

  /** Moves to the batch that follows {@code next} earlier ones. The very next one is cheapest. */
  public void moveTo(long next) {
    if (next != step + 1) {
      beginEpoch(next / stepsPerEpoch);
      place = (int) (next % stepsPerEpoch);
    } else if (place < stepsPerEpoch - 1) {
      place++;
    } else {
      beginEpoch(epoch + 1);
      place = 0;
    }
    step = next;
    boolean last = place == stepsPerEpoch - 1;
    start = last ? lastStart : place * batchSize;
    int left = last ? samples - start : Math.max(2, lastStart - start);
    size = visitsAll() ? Math.min(batchSize, left) : batchSize;
  }

  /** The number of rows in this batch. */
  public int size() {
    return size;
  }

  /** The sample in a row of this batch. */
  public int sample(int row) {
    if (sampling == Sampling.WITHOUT_REPLACEMENT) {
      return shuffled[start + row];
    }
    return sampling == Sampling.IN_ORDER
        ? start + row
        : Keys.below(Keys.at(orderKey, step * batchSize + row), samples);
  }

  /** The seed of a row's dropout masks. */
  public long dropoutKey(int row) {
    return Keys.at(Keys.at(dropoutKey, step), row);
  }

  /** The key of this batch's augmentation with that index. */
  public long augmentationKey(int index) {
    return Keys.at(Keys.at(augmentationKey, step), index);
  }

  /** Fisher and Yates's shuffle, inside out, so that it owes nothing to the epoch before. */
  private void beginEpoch(long next) {
    if (next != epoch && shuffled.length > 0) {
      long key = Keys.at(orderKey, next);
      for (int i = 0; i < shuffled.length; i++) {
        int j = Keys.below(Keys.at(key, i), i + 1);
        shuffled[i] = shuffled[j];
        shuffled[j] = i;
      }
    }
    epoch = next;
  }
}
