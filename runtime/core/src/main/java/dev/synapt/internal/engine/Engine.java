package dev.synapt.internal.engine;

import dev.synapt.Backend;
import dev.synapt.internal.spec.TensorSpec;

/**
 * One model's weights on one back end. Callers have checked the lengths of all arrays. Threads
 * share a back end through a {@link SharedEngine}, which keeps changes apart from all other calls.
 */
public interface Engine extends AutoCloseable {
  /** The back end. */
  Backend backend();

  /** Predicts the first {@code count} samples. */
  void predict(float[] inputs, float[] outputs, int count);

  /** Predicts in the workspace of a {@link Gate}'s seat, beside callers on the other seats. */
  default void predict(int seat, float[] inputs, float[] outputs, int count) {
    predict(inputs, outputs, count);
  }

  /**
   * Computes the outputs of a call with at least one sample, on a network that does not predict.
   */
  void run(Call call);

  /** The same, in the workspace of a seat. */
  default void run(int seat, Call call) {
    run(call);
  }

  /** The outputs of the layer at that index for the first {@code count} samples. */
  float[] activations(int layer, float[] inputs, int count);

  /** The same, in the workspace of a seat. */
  default float[] activations(int seat, int layer, float[] inputs, int count) {
    return activations(layer, inputs, count);
  }

  /** A copy of a tensor, in PyTorch's order. */
  float[] read(TensorSpec tensor);

  /** Replaces a tensor with values in PyTorch's order, from the start of an array. */
  void write(TensorSpec tensor, float[] values);

  /** Starts training on that many threads, the caller's included. */
  Session train(int threads);

  @Override
  void close();
}
