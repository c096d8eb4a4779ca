package dev.synapt.internal.train;

import dev.synapt.Dataset;
import dev.synapt.Evaluation.Task;
import dev.synapt.annotation.Loss;
import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.NetSpec;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * What a net's outputs and targets mean. For {@link Task#CLASSES} a sample holds one or more cases,
 * and one value alone stands for two classes.
 *
 * @param size the number of values in one target
 * @param classes the number of classes or labels; 0 for numbers
 * @param stride the distance between the values of one case
 * @param width the output's last size, along which a sample may be filled up
 * @param ids whether the data gives class ids, so that a case may have no class
 */
public record Targets(Task task, int size, int classes, int stride, int width, boolean ids)
    implements Serializable {
  private static final int LOOKED_AT = 256;

  /** Tells the task from the net and from some targets spread over the data. */
  public static Targets of(NetSpec net, Dataset data) {
    SampleCheck.sizes(net, data);
    int size = net.outputSize();
    if (endsInSoftmax(net) && size > 1) {
      return softmax(net, data.targetSize() != size);
    }
    int width = width(net);
    boolean binary = true;
    boolean oneHot = true;
    for (float[] target : cleared(net, data)) {
      float sum = 0;
      for (float value : target) {
        binary &= value == 0 || value == 1;
        sum += value;
      }
      oneHot &= binary && sum == 1;
    }
    boolean sigmoid = net.output().activation().equals("SIGMOID");
    boolean log = net.loss() == Loss.LOG;
    if (size == 1 && binary && (sigmoid || data.classNames().size() == 2)) {
      return new Targets(Task.CLASSES, 1, 2, 1, width, false);
    }
    if (size > 1 && oneHot && (!log || data.classNames().size() == size)) {
      return new Targets(Task.CLASSES, size, size, 1, width, false);
    }
    return binary && sigmoid
        ? new Targets(Task.LABELS, size, size, 1, width, false)
        : new Targets(Task.NUMBERS, size, 0, 1, width, false);
  }

  /** A hash of some targets, which tells most data sets and most orders apart. */
  public static String fingerprint(Dataset data) {
    return Integer.toHexString(Arrays.deepHashCode(spread(data)));
  }

  static boolean endsInSoftmax(NetSpec net) {
    return net.output().activation().endsWith("SOFTMAX");
  }

  /** The same outputs, for data that does or does not give class ids. */
  Targets withIds(boolean given) {
    return new Targets(task, size, classes, stride, width, given);
  }

  /** Whether there are enough classes for a top-5 error to mean anything. */
  public boolean ranksFive() {
    return task == Task.CLASSES && classes > 5;
  }

  /** The number of cases in one sample. */
  int cases() {
    return size == 1 ? 1 : size / classes;
  }

  /** Where a case's first value lies within a sample. */
  int start(int index) {
    return stride == 1 ? index * classes : index / stride * stride * classes + index % stride;
  }

  /** A class's value in the case that starts there. */
  float value(float[] values, int start, int classIndex) {
    if (size == 1) {
      return classIndex == 1 ? values[start] : 1 - values[start];
    }
    return values[start + classIndex * stride];
  }

  /** The first class with the largest value in the case that starts there. */
  int likeliest(float[] values, int start) {
    int best = 0;
    float most = value(values, start, 0);
    for (int c = 1; c < classes; c++) {
      float value = value(values, start, c);
      if (value > most) {
        best = c;
        most = value;
      }
    }
    return best;
  }

  /** The number of cases or labels in one sample. */
  int answers() {
    return task == Task.CLASSES ? cases() : size;
  }

  /**
   * The right answer to a case, or 0 or 1 for a label; −1 if it does not count.
   *
   * @param length the number of the sample's positions that are not filling
   */
  int answer(float[] targets, int offset, int index, int length) {
    if (index % width >= length) {
      return -1;
    }
    if (task != Task.CLASSES) {
      return targets[offset + index] > 0.5f ? 1 : 0;
    }
    int start = offset + start(index);
    int actual = likeliest(targets, start);
    return ids && value(targets, start, actual) == 0 ? -1 : actual;
  }

  /** How many classes come before this one. A tie goes to the first, and NaN comes last. */
  int rank(float[] values, int start, int classIndex) {
    float own = value(values, start, classIndex);
    int rank = 0;
    for (int c = 0; c < classIndex; c++) {
      rank += value(values, start, c) < own ? 0 : 1;
    }
    for (int c = classIndex + 1; c < classes; c++) {
      rank += value(values, start, c) <= own ? 0 : 1;
    }
    return rank;
  }

  static Targets softmax(NetSpec net, boolean ids) {
    List<Integer> shape = net.output().shape();
    int across = net.output().settings().getOrDefault("across", List.of(0.0)).get(0).intValue();
    int axis = Math.min(across, shape.size() - 1);
    int stride = NetSpec.size(shape.subList(axis + 1, shape.size()));
    return new Targets(Task.CLASSES, net.outputSize(), shape.get(axis), stride, width(net), ids);
  }

  private static int width(NetSpec net) {
    List<Integer> shape = net.output().shape();
    return shape.isEmpty() ? 1 : shape.get(shape.size() - 1);
  }

  /** Some targets, without what stands in their filling. */
  private static float[][] cleared(NetSpec net, Dataset data) {
    float[][] targets = spread(data);
    Ids ids = new Ids(net);
    float[] input = new float[net.inputSize()];
    for (int i = 0; ids.present() && i < targets.length; i++) {
      data.input((int) ((long) i * data.size() / targets.length), input, 0);
      ids.clearTarget(targets[i], 0, ids.outputLength(input, 0));
    }
    return targets;
  }

  private static float[][] spread(Dataset data) {
    int count = Math.min(data.size(), Math.min(LOOKED_AT, 1 + (1 << 20) / data.targetSize()));
    float[][] targets = new float[count][data.targetSize()];
    for (int i = 0; i < count; i++) {
      data.target((int) ((long) i * data.size() / count), targets[i], 0);
    }
    return targets;
  }
}
