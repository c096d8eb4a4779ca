package dev.synapt.internal.engine;

import dev.synapt.internal.spec.Constants;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.Ports;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A few samples on their way through a {@link Program}, with every array that its passes touch. */
public final class Chunk {
  /** The arrays, by the program's slot numbers. */
  public final float[][] arrays;

  /** The arrays of the slots that hold longs. */
  public final long[][] longs;

  /** The samples' values of each input, as floats or longs. */
  public final Object[] inputs;

  /** The same for each output, and then what each guard found. */
  public final Object[] outputs;

  /** The inputs' lengths in this pass, and then the samples that the arrays are sized for. */
  public final int[] sizes;

  /** The model's tensors, by index. */
  public final float[][] parameters;

  /** The worker's gradients, by the tensor's index. */
  public final float[][] gradients;

  /** The samples' inputs, if the network predicts. */
  public final float[] input;

  /** The samples' outputs, if the network predicts. */
  public final float[] output;

  /** The samples' targets, or the gradient of their outputs. */
  public final float[] target;

  /** The gradient of the samples' inputs, if it is wanted. */
  public final float[] inputGradient;

  /** The factor on each sample's cost. */
  public final float[] rowWeight;

  /** Each sample's cost, before that factor. */
  public final float[] cost;

  /** Each sample's dropout key, as the bits of a finite float. */
  public final float[] key;

  /** The rounds of a large prediction's loops that fall to this chunk's thread. */
  public final Share share = new Share();

  /** The number of samples. */
  public int samples;

  /** The place of the first of them in the batch. */
  public int first;

  /** The number of samples in the batch. */
  public int batch;

  /** Whether each tensor's gradient is wanted, by index. */
  public boolean[] learns;

  /** The first tensor whose gradient is wanted, or −1 if that of the network's input is. */
  public int firstLearning;

  private final Ports ports;
  private final int inputSize;
  private final int outputSize;
  private final boolean keyed;
  private final List<Chunk> views = new ArrayList<>();
  private @Nullable Rows rows;

  /**
   * A chunk with the arrays that the runtime fills and reads. Unless it {@code trains}, it has none
   * for the way back.
   */
  public Chunk(
      NetSpec net, Program program, float[][] parameters, float[][] gradients, boolean trains) {
    this.parameters = parameters;
    this.gradients = gradients;
    int capacity = program.chunk();
    ports = net.ports();
    sizes = ports.bounds(capacity);
    inputSize = ports.predicts() ? net.inputSize() : 0;
    outputSize = ports.predicts() ? net.outputSize() : 0;
    keyed = program.uses(Use.KEY);
    arrays = new float[program.slots().size()][];
    longs = new long[arrays.length][];
    input = new float[capacity * inputSize + Constants.SLACK];
    output = new float[capacity * outputSize + Constants.SLACK];
    inputs = new Object[ports.inputs().size()];
    outputs = new Object[ports.outputs().size() + ports.guards().size()];
    for (int i = 0; i < inputs.length; i++) {
      inputs[i] = ports.inputs().get(i).holdsFloats() ? input : new long[0];
    }
    for (int i = 0; i < outputs.length; i++) {
      boolean real = i < ports.outputs().size() && ports.outputs().get(i).holdsFloats();
      outputs[i] = real ? output : new long[capacity + Constants.SLACK];
    }
    if (!ports.predicts()) {
      separate(inputs);
      separate(outputs);
    }
    learns = new boolean[parameters.length];
    firstLearning = parameters.length;
    target = new float[trains ? output.length : 0];
    inputGradient = new float[trains ? input.length : 0];
    rowWeight = new float[capacity + Constants.SLACK];
    cost = new float[rowWeight.length];
    key = new float[rowWeight.length];
  }

  /** The same arrays, for another thread. */
  private Chunk(Chunk other) {
    arrays = other.arrays;
    longs = other.longs;
    inputs = other.inputs;
    outputs = other.outputs;
    sizes = other.sizes;
    parameters = other.parameters;
    gradients = other.gradients;
    input = other.input;
    output = other.output;
    target = other.target;
    inputGradient = other.inputGradient;
    rowWeight = other.rowWeight;
    cost = other.cost;
    key = other.key;
    learns = other.learns;
    firstLearning = other.firstLearning;
    ports = other.ports;
    inputSize = other.inputSize;
    outputSize = other.outputSize;
    keyed = other.keyed;
  }

  /** Shows these samples to a member of a {@link Team}. The members come in order. */
  void updateView(int member) {
    if (member == views.size()) {
      views.add(new Chunk(this));
    }
    Chunk view = views.get(member);
    view.samples = samples;
    view.first = first;
    view.batch = batch;
  }

  Chunk view(int member) {
    return views.get(member);
  }

  private static void separate(Object[] ports) {
    for (int i = 0; i < ports.length; i++) {
      ports[i] = ports[i] instanceof float[] ? new float[0] : ports[i];
    }
  }

  /** Takes {@code count} rows of a batch, starting at {@code from}. */
  public void fill(Batch source, int from, int count) {
    first = from;
    samples = count;
    batch = source.size();
    for (int s = 0; s < count; s++) {
      rowWeight[s] = source.fill(from + s, input, s * inputSize, target, s * outputSize);
      if (keyed) {
        key[s] = Noise.key(source.key(from + s));
      }
    }
    measure();
  }

  /** Takes {@code count} inputs, starting with sample {@code from}, as a batch of their own. */
  public void fill(float[] values, int from, int count) {
    first = 0;
    samples = count;
    batch = count;
    System.arraycopy(values, from * inputSize, input, 0, count * inputSize);
    measure();
  }

  /** Whether the gradient of the network's input is wanted. */
  public boolean wantsInputGradient() {
    return firstLearning < 0;
  }

  /** Throws if a guard found an index out of range in the forward pass. */
  public void checkGuards() {
    for (int guard = 0; guard < ports.guards().size(); guard++) {
      ports.check(guard, (long[]) outputs[ports.outputs().size() + guard], samples, sizes);
    }
  }

  /**
   * With ids that are filled up, finds the longest sample, and clears what no kernel will write.
   */
  private void measure() {
    if (!ports.filled() || ports.lengths().isEmpty()) {
      return;
    }
    int bound = ports.lengths().get(0).most();
    int longest = 1;
    for (int start = 0; start < samples * inputSize; start += bound) {
      int length = bound;
      while (length > longest && input[start + length - 1] == -1) {
        length--;
      }
      longest = length;
    }
    sizes[0] = longest;
    if (longest < bound) {
      Arrays.fill(output, 0, samples * outputSize, 0);
      Arrays.fill(inputGradient, 0);
    }
  }

  /** Takes its rows of the gradient of the batch's outputs. */
  public void fillOutputGradient(float[] ofBatch) {
    System.arraycopy(ofBatch, first * outputSize, target, 0, samples * outputSize);
  }

  /** Copies its outputs, starting at sample {@code to}. */
  public void copyOutputs(float[] values, int to) {
    System.arraycopy(output, 0, values, to * outputSize, samples * outputSize);
  }

  /** Copies its rows of the gradient of the batch's inputs. */
  public void copyInputGradient(float[] ofBatch) {
    System.arraycopy(inputGradient, 0, ofBatch, first * inputSize, samples * inputSize);
  }

  /** Room for a portable kernel's matrix product. */
  public Rows rows() {
    if (rows == null) {
      rows = new Rows();
    }
    return rows;
  }

  /** The sum of the samples' weighted costs. */
  public double loss() {
    double sum = 0;
    for (int s = 0; s < samples; s++) {
      sum += (double) rowWeight[s] * cost[s];
    }
    return sum;
  }
}
