package dev.synapt.spark;

import dev.synapt.internal.train.Checkpoint;
import java.io.Serializable;
import java.util.Map;
import java.util.TreeMap;

/** The message of a round: the state that goes out, or one partition's part of what comes back. */
final class Tensors implements Serializable {
  private static final long serialVersionUID = 1;

  /** Weights on the way out, and their changes on the way back. */
  final TreeMap<String, float[]> weights = new TreeMap<>();

  /** The optimiser's state, or gradients. */
  final TreeMap<String, float[]> arrays = new TreeMap<>();

  /** A part of the round's mean loss. */
  double loss;

  static Tensors of(Map<String, float[]> weights, Map<String, float[]> arrays) {
    Tensors tensors = new Tensors();
    tensors.weights.putAll(weights);
    tensors.arrays.putAll(arrays);
    return tensors;
  }

  Checkpoint toCheckpoint(long step) {
    return new Checkpoint(step, weights, arrays, Map.of());
  }

  /** Adds {@code term} to {@code sum}, and returns {@code sum}. */
  static float[] add(float[] sum, float[] term) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += term[i];
    }
    return sum;
  }

  /** Turns {@code after} into a share of its change. What has not changed then stays exact. */
  static float[] change(float[] before, float[] after, float share) {
    for (int i = 0; i < after.length; i++) {
      after[i] = share * (after[i] - before[i]);
    }
    return after;
  }

  /** Multiplies the values in place. */
  static float[] scale(float[] values, float share) {
    for (int i = 0; i < values.length; i++) {
      values[i] *= share;
    }
    return values;
  }
}
