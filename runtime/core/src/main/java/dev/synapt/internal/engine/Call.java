package dev.synapt.internal.engine;

import dev.synapt.internal.spec.Formula;
import dev.synapt.internal.spec.Ports;
import dev.synapt.internal.spec.Ports.Port;
import java.util.Arrays;
import java.util.List;

/**
 * The caller's arrays in one {@code run}, already checked. An engine takes the samples through its
 * kernels a few at a time, in arrays that hold one sample after another.
 *
 * <p>Every array here is a {@code float[]} or a {@code long[]}, as its port says.
 */
public final class Call {
  private static final Object NOTHING = new float[0];

  /** The network's ports. */
  public final Ports ports;

  /** The inputs, whole. */
  public final Object[] inputs;

  /** Room for the outputs, whole. */
  public final Object[] outputs;

  /** The values of {@link Ports#names}. The last, {@code n}, is the engine's to set. */
  public final int[] sizes;

  /** The number of samples. */
  public int samples;

  private float[] lent = new float[0];

  /** A call that has no arrays yet. */
  public Call(Ports ports) {
    this.ports = ports;
    inputs = new Object[ports.inputs().size()];
    outputs = new Object[ports.outputs().size()];
    sizes = ports.bounds(1);
  }

  /** The number of values that one sample has in a port. */
  public int sampleSize(Port port) {
    return (int) Formula.product(port.shape(), sizes);
  }

  /** Copies {@code count} samples of an input, starting with sample {@code from}, to an array. */
  public void readInput(int index, int from, int count, Object array) {
    Port port = ports.inputs().get(index);
    if (port.batchAxis() >= 0) {
      copy(port, inputs[index], from, count, array, true);
      return;
    }
    int size = sampleSize(port);
    for (int s = 0; s < count; s++) {
      System.arraycopy(inputs[index], 0, array, s * size, size);
    }
  }

  /** Copies {@code count} samples from an array to an output, starting at sample {@code from}. */
  public void writeOutput(int index, int from, int count, Object array) {
    Port port = ports.outputs().get(index);
    if (port.batchAxis() >= 0) {
      copy(port, outputs[index], from, count, array, false);
    } else if (from == 0) {
      System.arraycopy(array, 0, outputs[index], 0, sampleSize(port));
    }
  }

  /** Room for an output, which stays with this object from one call to the next. */
  public float[] lend(int length) {
    if (lent.length < length) {
      lent = new float[Math.max(length, lent.length + lent.length / 2)];
    }
    return lent;
  }

  /** Lets go of the caller's arrays. */
  public void clear() {
    Arrays.fill(inputs, NOTHING);
    Arrays.fill(outputs, NOTHING);
  }

  /** Each sample has a run of values in the whole for each point of the axes before the batch's. */
  private void copy(Port port, Object whole, int from, int count, Object part, boolean reads) {
    List<Formula> shape = port.shape();
    int runs = 1;
    for (int axis = 0; axis < port.batchAxis(); axis++) {
      runs *= (int) shape.get(axis).evaluate(sizes);
    }
    int length = runs == 0 ? 0 : sampleSize(port) / runs;
    int together = runs == 1 ? count : 1;
    for (int s = 0; s < count; s += together) {
      for (int run = 0; run < runs; run++) {
        int there = (run * samples + from + s) * length;
        int here = (s * runs + run) * length;
        if (reads) {
          System.arraycopy(whole, there, part, here, together * length);
        } else {
          System.arraycopy(part, here, whole, there, together * length);
        }
      }
    }
  }
}
