package dev.synapt.internal.train;

import dev.synapt.Dataset;
import dev.synapt.annotation.Loss;
import dev.synapt.internal.data.Samples;
import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.NetSpec;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Refuses data that a net cannot learn from, and names the sample. Thread-safe. */
public final class SampleCheck {
  /** Reading this many values takes about a millisecond. */
  private static final long QUICK_VALUES = 1 << 21;

  private final NetSpec net;
  private final String noun;
  private final int inputSize;
  private final int targetSize;
  private final boolean probabilities;
  private final boolean needsClass;
  private final Ids ids;
  private final @Nullable ClassIds classIds;

  /** Errors call a sample by the noun and its index, as in "Validation sample 7". */
  public SampleCheck(NetSpec net, String noun) {
    this.net = net;
    this.noun = noun;
    inputSize = net.inputSize();
    targetSize = net.outputSize();
    probabilities = net.loss() == Loss.LOG;
    needsClass = probabilities && Targets.endsInSoftmax(net);
    ids = new Ids(net);
    classIds = ClassIds.of(net);
  }

  /** Checks that a data set has samples, and that they have the net's sizes. */
  public static void sizes(NetSpec net, Dataset data) {
    if (data.size() == 0) {
      throw new IllegalArgumentException("The data set has no samples.");
    }
    List<Integer> shape = Arrays.stream(data.inputShape()).boxed().toList();
    boolean otherImage =
        shape.size() == 3 && net.inputShape().size() == 3 && !shape.equals(net.inputShape());
    boolean transposed =
        shape.size() == 2
            && !shape.contains(1)
            && !shape.equals(net.inputShape())
            && List.of(shape.get(1), shape.get(0)).equals(net.inputShape());
    if (data.inputSize() != net.inputSize() || otherImage || transposed) {
      throw new IllegalArgumentException(
          net.name()
              + " takes inputs of "
              + net.inputSize()
              + " values "
              + net.inputShape()
              + ", but the data's have "
              + data.inputSize()
              + " "
              + shape
              + ".");
    }
    ClassIds classIds = ClassIds.of(net);
    if (data.targetSize() != net.outputSize()
        && (classIds == null || data.targetSize() != classIds.positions())) {
      throw new IllegalArgumentException(
          net.name()
              + " needs targets of "
              + net.outputSize()
              + " values, one for each output, "
              + (classIds == null ? "" : "or of " + classIds.positions() + " class ids, ")
              + "but the data's have "
              + data.targetSize()
              + (data.targetSize() == 1 && classIds == null
                  ? ". Give classes as one-hot targets."
                  : "."));
    }
  }

  /** The index of the first value in a range that is not finite, or −1. */
  public static int firstNonFinite(float[] values, int offset, int count) {
    // A sum is finite only if its terms are, and four sums at once are quicker than any branch.
    float a = 0;
    float b = 0;
    float c = 0;
    float d = 0;
    int end = offset + count;
    int i = offset;
    for (; i < end - 7; i += 8) {
      a += values[i] + values[i + 4];
      b += values[i + 1] + values[i + 5];
      c += values[i + 2] + values[i + 6];
      d += values[i + 3] + values[i + 7];
    }
    for (i = Float.isFinite(a + b + c + d) ? i : offset; i < end; i++) {
      if (!Float.isFinite(values[i])) {
        return i;
      }
    }
    return -1;
  }

  /** Checks every sample if that is quick, and says whether all are now known to be good. */
  public boolean allIfQuick(Dataset data) {
    if (data instanceof Samples.Vouching vouching && vouching.valid() && !ids.present()) {
      return true;
    }
    if (data.size() * ((long) inputSize + targetSize) > QUICK_VALUES) {
      return false;
    }
    float[] input = new float[inputSize];
    float[] target = new float[targetSize];
    for (int sample = 0; sample < data.size(); sample++) {
      read(data, sample, input, 0, target, 0, true);
    }
    return true;
  }

  /**
   * Reads a sample as engines take it: with a value for each output, and zeros in the filling.
   *
   * @param check whether it is not yet known to be good
   * @return the number of the output's positions that count, or {@link Ids#WHOLE}
   */
  public int read(
      Dataset data,
      int sample,
      float[] inputs,
      int inputAt,
      float[] targets,
      int targetAt,
      boolean check) {
    data.input(sample, inputs, inputAt);
    data.target(sample, targets, targetAt);
    return prepare(sample, inputs, inputAt, targets, targetAt, data.targetSize(), check);
  }

  /** The same for a sample that has been copied, with a target of {@code given} values. */
  public int prepare(
      int sample,
      float[] inputs,
      int inputAt,
      float[] targets,
      int targetAt,
      int given,
      boolean check) {
    if (check) {
      input(sample, inputs, inputAt);
    }
    if (given != targetSize && classIds != null) {
      String fault = classIds.fault(targets, targetAt);
      if (fault != null) {
        throw refuse(sample, fault);
      }
      classIds.expand(targets, targetAt);
    }
    int length = ids.outputLength(inputs, inputAt);
    ids.clearTarget(targets, targetAt, length);
    if (check && given == targetSize) {
      target(sample, targets, targetAt);
    }
    return length;
  }

  /** Checks one sample's input. */
  public void input(int sample, float[] inputs, int offset) {
    ids.check(noun, sample, inputs, offset);
    int bad = firstNonFinite(inputs, offset, inputSize);
    if (bad >= 0) {
      throw refuse(sample, inputs[bad] + " at index " + (bad - offset) + " of its input");
    }
  }

  private void target(int sample, float[] targets, int offset) {
    float sum = 0;
    for (int i = 0; i < targetSize; i++) {
      float value = targets[offset + i];
      if (probabilities ? !(value >= 0 && value <= 1) : !Float.isFinite(value)) {
        String range = probabilities ? ", but " + net.name() + "'s log loss needs 0 to 1" : "";
        throw refuse(sample, value + " at index " + i + " of its target" + range);
      }
      sum += value;
    }
    if (needsClass && sum == 0) {
      throw refuse(sample, "a target of all zeros, so its label is none of the net's classes");
    }
  }

  private IllegalArgumentException refuse(int sample, String problem) {
    return new IllegalArgumentException(
        noun + " " + sample + " (counting from 0) has " + problem + ".");
  }
}
