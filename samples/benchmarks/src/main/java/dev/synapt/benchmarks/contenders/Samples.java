package dev.synapt.benchmarks.contenders;

import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.train.ClassIds;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Seeded random inputs, each with a random class. Every contender gets the same ones. */
public final class Samples {
  private final float[] inputs;
  private final float[] targets;
  private final long[] labels;
  private final int inputSize;
  private final int outputSize;

  /** Draws that many samples for a net, whose inputs are ids or else uniform between −1 and 1. */
  public Samples(NetSpec spec, int count) {
    inputSize = spec.inputSize();
    outputSize = spec.outputSize();
    inputs = new float[count * inputSize];
    ClassIds ids = ClassIds.of(spec);
    int positions = ids == null ? 1 : ids.positions();
    int tokens = Ids.tokens(spec);
    targets = new float[count * (ids == null ? outputSize : positions)];
    labels = new long[count * positions];
    SplittableRandom random = new SplittableRandom(1);
    for (int sample = 0; sample < count; sample++) {
      for (int i = 0; i < inputSize; i++) {
        inputs[sample * inputSize + i] =
            tokens > 0 ? random.nextInt(tokens) : random.nextFloat(-1, 1);
      }
      for (int at = sample * positions; at < (sample + 1) * positions; at++) {
        int label = random.nextInt(outputSize / positions);
        labels[at] = label;
        if (ids == null) {
          targets[sample * outputSize + label] = 1;
        } else {
          targets[at] = label;
        }
      }
    }
  }

  /** All inputs, back to back. The array is shared. */
  public float[] inputs() {
    return inputs;
  }

  /** The class at each position of each sample. */
  float[] classes() {
    float[] classes = new float[labels.length];
    for (int i = 0; i < labels.length; i++) {
      classes[i] = (float) labels[i];
    }
    return classes;
  }

  /** All targets, back to back: one-hot, or a class for each position. The array is shared. */
  float[] targets() {
    return targets;
  }

  float[] batchInputs(int batch, int size) {
    return Arrays.copyOfRange(inputs, batch * size * inputSize, (batch + 1) * size * inputSize);
  }

  float[] batchTargets(int batch, int size) {
    return Arrays.copyOfRange(targets, batch * size * outputSize, (batch + 1) * size * outputSize);
  }

  long[] batchLabels(int batch, int size) {
    return Arrays.copyOfRange(labels, batch * size, (batch + 1) * size);
  }
}
