package dev.synapt;

import dev.synapt.annotation.Loss;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.engine.Batch;
import dev.synapt.internal.engine.Session;
import dev.synapt.internal.engine.Update;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import dev.synapt.internal.train.BatchStatistics;
import dev.synapt.internal.train.Checkpoint;
import dev.synapt.internal.train.ClassIds;
import dev.synapt.internal.train.Keys;
import dev.synapt.internal.train.Require;
import dev.synapt.internal.train.SampleCheck;
import dev.synapt.internal.train.Updates;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a training step, for a loop of your own: a loss that Synapt lacks, or two nets that
 * train each other.
 *
 * <pre>{@code
 * try (Backprop pass = Backprop.of(net)) {
 *   for (int step = 0; step < steps; step++) {
 *     float[] outputs = pass.forward(inputs);
 *     for (int i = 0; i < outputs.length; i++) {
 *       slope[i] = Math.signum(outputs[i] - targets[i]) / batchSize;   // the L1 loss
 *     }
 *     pass.backward(slope);
 *     pass.step(optimizer);
 *   }
 * }
 * }</pre>
 *
 * <p>It holds the gradients, the optimiser's state and its threads, which {@link #close} ends. One
 * thread uses it at a time. Once warm, methods that return no array allocate nothing.
 */
public final class Backprop implements AutoCloseable {
  private static final String PASSES = "forward passes";

  private final ModelState model;
  private final NetSpec net;
  private final int inputSize;
  private final int outputSize;
  private final Session session;
  private final SampleCheck check;
  private final @Nullable ClassIds classIds;
  private final Update update;
  private final Rows rows = new Rows();
  private final Set<String> frozen = new HashSet<>();
  private boolean training = true;
  private long seed;
  private long passes;
  private int moments;
  private int forwardCount;
  private long writesAtForward;
  private int[] needingTwo;
  private boolean sawTwo;
  private boolean closed;

  private Backprop(ModelState model, int threads) {
    this.model = model;
    net = model.spec();
    inputSize = net.inputSize();
    outputSize = net.outputSize();
    check = new SampleCheck(net, "Sample");
    classIds = ClassIds.of(net);
    update = new Update(net.tensors().size());
    needingTwo = BatchStatistics.needingTwo(net, frozen);
    session = model.engine().train(threads);
  }

  /** Starts on all cores. The network may declare any loss but {@code Loss.NONE}. */
  public static Backprop of(Model model) {
    return of(model, Runtime.getRuntime().availableProcessors());
  }

  /** Starts on at most that many threads, the caller's included. */
  public static Backprop of(Model model, int threads) {
    Require.atLeastOne("The number of threads", threads);
    ModelState state = ModelState.of(model);
    if (state.spec().loss() == Loss.NONE) {
      throw new IllegalArgumentException(
          state.spec().name() + " has no backward code. Declare it with loss = Loss.CUSTOM.");
    }
    return new Backprop(state, threads);
  }

  /** Seeds the dropout, and returns this. */
  public Backprop seed(long seed) {
    this.seed = seed;
    return this;
  }

  /**
   * Chooses training mode (the default) or prediction mode, in which nothing is dropped and batch
   * norm uses and keeps its running statistics. Returns this.
   */
  public Backprop training(boolean training) {
    checkOpen();
    this.training = training;
    forwardCount = 0;
    for (int i = 0; i < net.layers().size(); i++) {
      LayerSpec layer = net.layers().get(i);
      session.setTraining(i, training && !(frozen.contains(layer.name()) && Updates.learns(layer)));
    }
    return this;
  }

  /** Leaves these layers as they are, as {@link Trainer#freeze} does. Returns this. */
  public Backprop freeze(String... layers) {
    for (String name : layers) {
      for (LayerSpec layer : Layers.named(net, name)) {
        layer.tensors().forEach(tensor -> update.factors[tensor.index()] = 0);
        frozen.add(layer.name());
      }
    }
    needingTwo = BatchStatistics.needingTwo(net, frozen);
    return training(training);
  }

  /** Has {@link #step} scale the whole gradient down, where needed, to this norm. Returns this. */
  public Backprop clipNorm(double norm) {
    update.clipNorm = (float) Require.positive("The norm to clip to", norm);
    return this;
  }

  /** Runs one or more samples forward, and keeps what {@link #backward} needs. */
  public float[] forward(float[] inputs) {
    float[] outputs = new float[Math.multiplyExact(count(inputs), outputSize)];
    forward(inputs, outputs);
    return outputs;
  }

  /** As {@link #forward(float[])}, into an array of yours. */
  public void forward(float[] inputs, float[] outputs) {
    int count = count(inputs);
    checkLength("outputs", outputs, count, outputSize);
    writesAtForward = model.engine().writes();
    session.forward(next(inputs, null), outputs);
    forwardCount = count;
  }

  /**
   * Adds to the gradients held those that follow from the last {@link #forward}.
   *
   * @param outputGradient the derivative of your loss with respect to each output; nothing divides
   *     it by the number of samples
   */
  public void backward(float[] outputGradient) {
    backward(outputGradient, null);
  }

  /** As {@link #backward(float[])}, and writes the derivative with respect to each input. */
  public void backward(float[] outputGradient, float @Nullable [] inputGradient) {
    checkOpen();
    if (forwardCount == 0) {
      throw new IllegalStateException(
          "Call forward before backward, and again after step, accumulate or a change of mode.");
    }
    if (writesAtForward != model.engine().writes()) {
      throw new IllegalStateException(
          "The weights changed after the forward pass, so its gradient would be of neither the old"
              + " nor the new. Call forward again.");
    }
    checkLength("outputGradient", outputGradient, forwardCount, outputSize);
    checkLength("inputGradient", inputGradient, forwardCount, inputSize);
    int bad = SampleCheck.firstNonFinite(outputGradient, 0, outputGradient.length);
    if (bad >= 0) {
      throw new IllegalArgumentException(
          "The output gradient of sample " + bad / outputSize + " is " + outputGradient[bad] + ".");
    }
    session.backward(outputGradient, inputGradient);
  }

  /**
   * Runs forward and backward under the network's own loss, and adds to the gradients held.
   *
   * @param targets a value for each output, or a class id for each position of a softmax
   * @return the mean loss
   * @throws DivergedException if it is not finite; the gradients held are then cleared
   */
  public double accumulate(float[] inputs, float[] targets) {
    return accumulate(inputs, targets, null);
  }

  /** As {@link #accumulate(float[], float[])}, and writes the derivative for each input. */
  public double accumulate(float[] inputs, float[] targets, float @Nullable [] inputGradient) {
    Require.loss(net);
    int count = count(inputs);
    if (classIds == null || targets.length != (long) count * classIds.positions()) {
      checkLength("targets", targets, count, outputSize);
    }
    checkLength("inputGradient", inputGradient, count, inputSize);
    double loss = session.accumulate(next(inputs, targets), inputGradient);
    if (!Double.isFinite(loss)) {
      session.clearGradients();
      throw new DivergedException(
          "The loss is " + loss + " at step " + update.step + ". The rate is probably too high.",
          update.step);
    }
    return loss;
  }

  /** A copy of the gradient held for a parameter, such as {@code "conv1.weight"}. */
  public float[] gradient(String parameter) {
    checkOpen();
    TensorSpec tensor = net.tensor(parameter);
    if (!tensor.trainable()) {
      throw new IllegalArgumentException(parameter + " is not trained, so it has no gradient.");
    }
    return session.gradient(tensor);
  }

  /** Sets the gradients held to zero. */
  public void clearGradients() {
    checkOpen();
    session.clearGradients();
  }

  /**
   * Changes the weights by the gradients held, and clears those. The optimiser's settings may
   * differ from step to step, but it stays an {@link Sgd} or an {@link Adam}.
   */
  public void step(Optimizer optimizer) {
    step(optimizer, 1);
  }

  /** As {@link #step(Optimizer)}, with a factor on the rate, such as a {@link Schedule} gives. */
  public void step(Optimizer optimizer, double rateFactor) {
    checkOpen();
    Require.nonNegative("The factor on the rate", rateFactor);
    if (update.step > 1 && (optimizer instanceof Adam) != (moments == 2)) {
      throw new IllegalArgumentException(
          "The state of Sgd and of Adam cannot be mixed. Open another Backprop to change over.");
    }
    Updates.configure(update, optimizer);
    update.rate = (float) (optimizer.rate() * rateFactor);
    session.update(update);
    update.step++;
    moments = Math.max(moments, update.moments());
    forwardCount = 0;
  }

  /** The number of steps taken, those before a resumed checkpoint included. */
  public long steps() {
    return update.step - 1;
  }

  /**
   * Atomically saves the weights, the optimiser's state and the place in the dropout's sequence,
   * but not the gradients held. The file also loads as an ordinary model.
   */
  public void checkpoint(Path file) {
    checkOpen();
    Checkpoint.capture(model, session, moments, steps())
        .with(Map.of(), Map.of(PASSES, Checkpoint.pack(new double[] {passes})))
        .write(file, model);
  }

  /** Goes on from a {@link #checkpoint}. Call it before the first step. Returns this. */
  public Backprop resume(Path file) {
    checkOpen();
    if (steps() > 0) {
      throw new IllegalStateException("Call resume before the first step.");
    }
    Checkpoint saved = Checkpoint.read(file, model);
    saved.restore(model, session);
    update.step = saved.step() + 1;
    moments = saved.moments();
    passes = (long) Arrays.stream(Checkpoint.unpack(saved.extra(PASSES))).sum();
    forwardCount = 0;
    return this;
  }

  /** Ends the threads. The model keeps its weights. */
  @Override
  public void close() {
    if (!closed) {
      closed = true;
      session.close();
    }
  }

  private Batch next(float[] inputs, float @Nullable [] targets) {
    checkOpen();
    forwardCount = 0;
    rows.inputs = inputs;
    rows.targets = targets;
    if (training && needingTwo.length > 0) {
      chooseStatistics(rows.size() > 1);
    }
    rows.key = Keys.of(seed, Keys.DROPOUT, passes++);
    return rows;
  }

  /** A stray sample among larger batches is normalised by the running statistics. */
  private void chooseStatistics(boolean ofBatch) {
    sawTwo |= ofBatch;
    if (!sawTwo && steps() == 0) {
      throw BatchStatistics.refusal(
          net,
          needingTwo[0],
          "Pass two or more samples, freeze the layer, or call training(false).");
    }
    for (int layer : needingTwo) {
      session.setTraining(layer, ofBatch);
    }
  }

  private int count(float[] inputs) {
    if (inputs.length == 0 || inputs.length % inputSize != 0) {
      throw new IllegalArgumentException(
          net.name() + " takes " + inputSize + " values a sample, but got " + inputs.length + ".");
    }
    return inputs.length / inputSize;
  }

  private static void checkLength(String name, float @Nullable [] array, int count, int size) {
    long expected = (long) count * size;
    if (array != null && array.length != expected) {
      throw new IllegalArgumentException(
          name
              + " has "
              + array.length
              + " values, but "
              + count
              + " samples need "
              + expected
              + ".");
    }
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("This Backprop is closed.");
    }
  }

  /** The caller's arrays, as a batch. */
  private final class Rows implements Batch {
    float[] inputs = {};
    float @Nullable [] targets;
    long key;

    @Override
    public int size() {
      return inputs.length / inputSize;
    }

    @Override
    public float fill(int row, float[] x, int xOffset, float[] y, int yOffset) {
      System.arraycopy(inputs, row * inputSize, x, xOffset, inputSize);
      if (targets == null) {
        check.input(row, x, xOffset);
      } else {
        int given = targets.length / size();
        System.arraycopy(targets, row * given, y, yOffset, given);
        check.prepare(row, x, xOffset, y, yOffset, given, true);
      }
      return 1f / size();
    }

    @Override
    public long key(int row) {
      return Keys.at(key, row);
    }
  }
}
