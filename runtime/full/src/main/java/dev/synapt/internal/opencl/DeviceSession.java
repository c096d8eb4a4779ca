package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Batch;
import dev.synapt.internal.engine.Pass;
import dev.synapt.internal.engine.Session;
import dev.synapt.internal.engine.Update;
import dev.synapt.internal.engine.Use;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Training on a device. A step waits only for its loss: the backward pass and the update run while
 * the caller gathers and uploads the next batch.
 *
 * <p>A batch goes through one chunk piece by piece. With batch norm, or between {@link #forward}
 * and {@link #backward}, every piece has a chunk of its own.
 */
final class DeviceSession implements Session {
  private final DeviceEngine engine;
  private final NetSpec net;
  private final Queue queue;
  private final Passes passes;
  private final DevicePlan plan;
  private final Memory memory;
  private final Cleaner.Cleanable cleanup;
  private final Slots shared;
  private final DeviceUpdater updater;
  private final List<Feed> feeds = new ArrayList<>();

  /** An array that holds 0, and one that holds 1. Each layer's mode is one of the two. */
  private final List<DeviceArray> truths;

  private final BitSet predicting = new BitSet();
  private boolean modesChanged = true;
  private final int[] bounds;
  private final List<TensorSpec> tensors;
  private final boolean[] learns;
  private int firstLearning;
  private boolean holdsGradients;
  private List<Feed> wentForward = List.of();
  private float @Nullable [] captured;

  DeviceSession(
      DeviceEngine engine, NetSpec net, Queue queue, Passes passes, List<DeviceArray> parameters) {
    this.engine = engine;
    this.net = net;
    this.queue = queue;
    this.passes = passes;
    plan = passes.plan();
    bounds = net.ports().bounds(plan.chunk());
    tensors = net.tensors();
    learns = new boolean[tensors.size()];
    memory = queue.memory();
    cleanup = Context.CLEANER.register(this, memory::close);
    try {
      updater = new DeviceUpdater(net.tensors(), parameters, queue, memory);
      shared = passes.slots();
      shared.bind(Use.GRADIENT, updater.gradients());
      shared.fit(memory, "training " + net.name(), Set.of(Use.WORKER), bounds, 1);
      truths = memory.allocate("training " + net.name(), 1, 1);
      queue.fill(truths.get(1), 1);
    } catch (RuntimeException | Error failure) {
      cleanup.clean();
      throw failure;
    }
  }

  @Override
  public void setTraining(int layer, boolean training) {
    modesChanged |= predicting.get(layer) == training;
    predicting.set(layer, !training);
  }

  @Override
  public void captureOutputs(float @Nullable [] outputs) {
    captured = outputs;
  }

  @Override
  public double step(Batch batch, Update update) {
    return ask(
        () -> {
          updater.prepare(update);
          dropGradients();
          want(update, false);
          double loss = differentiate(batch, null);
          if (Double.isFinite(loss)) {
            passes.run(Pass.COMMIT, feeds.get(0).chunk);
            descend(update);
          } else {
            dropGradients();
          }
          return loss;
        });
  }

  @Override
  public double accumulate(Batch batch, float @Nullable [] inputGradient) {
    return ask(
        () -> {
          want(null, inputGradient != null);
          double loss = differentiate(batch, inputGradient);
          commitIfTraining();
          return loss;
        });
  }

  @Override
  public void forward(Batch batch, float[] outputs) {
    act(
        () -> {
          begin(batch);
          want(null, true);
          List<Feed> pieces = goForward(batch, 0, pieces(batch));
          pieces.forEach(Feed::requestOutputs);
          pieces.forEach(feed -> feed.receiveOutputs(outputs));
          commitIfTraining();
          wentForward = pieces;
        });
  }

  @Override
  public void backward(float[] outputGradient, float @Nullable [] inputGradient) {
    if (wentForward.isEmpty()) {
      throw new IllegalStateException("backward needs a forward pass first.");
    }
    act(
        () -> {
          want(null, inputGradient != null);
          prepare(wentForward);
          for (Feed feed : wentForward) {
            feed.sendOutputGradient(outputGradient);
            passes.run(Pass.SEED, feed.chunk);
          }
          goBackward(wentForward, true);
          deliver(wentForward, inputGradient);
        });
  }

  @Override
  public void update(Update update) {
    act(
        () -> {
          updater.prepare(update);
          descend(update);
        });
  }

  @Override
  public void clearGradients() {
    act(this::dropGradients);
  }

  @Override
  public float[] gradient(TensorSpec tensor) {
    return ask(() -> engine.unpack(tensor, updater.gradients().get(tensor.index())));
  }

  @Override
  public void setGradient(TensorSpec tensor, float[] values) {
    holdsGradients = true;
    act(() -> engine.pack(tensor, values, updater.gradients().get(tensor.index())));
  }

  @Override
  public float[] moment(TensorSpec tensor, int which) {
    return ask(() -> engine.unpack(tensor, updater.moments(which).get(tensor.index())));
  }

  @Override
  public void setMoment(TensorSpec tensor, int which, float[] values) {
    act(() -> engine.pack(tensor, values, updater.moments(which).get(tensor.index())));
  }

  @Override
  public void close() {
    cleanup.clean();
  }

  private double differentiate(Batch batch, float @Nullable [] inputGradient) {
    begin(batch);
    float[] outputs = captured;
    int count = pieces(batch);
    int together = plan.stagesOf(Pass.FORWARD) > 1 ? count : 1;
    double loss = 0;
    for (int first = 0; first < count; first += together) {
      List<Feed> pieces = goForward(batch, first, together);
      for (Feed feed : pieces) {
        passes.run(Pass.LOSS, feed.chunk);
        feed.requestCosts();
        if (outputs != null) {
          feed.requestOutputs();
        }
      }
      goBackward(pieces, first + together == count);
      for (Feed feed : pieces) {
        loss += feed.receiveLoss();
        if (outputs != null) {
          feed.receiveOutputs(outputs);
        }
      }
      deliver(pieces, inputGradient);
    }
    return loss;
  }

  /** Makes room for a batch's rows. */
  private void begin(Batch batch) {
    wentForward = List.of();
    shared.fit(memory, "a batch of " + batch.size(), Set.of(Use.BATCH), bounds, batch.size());
  }

  /** Notes which gradients are wanted: those that an update uses, or else all. */
  private void want(@Nullable Update update, boolean ofInput) {
    firstLearning = learns.length;
    for (int t = learns.length - 1; t >= 0; t--) {
      learns[t] = tensors.get(t).trainable() && (update == null || update.factors[t] != 0);
      firstLearning = learns[t] ? t : firstLearning;
    }
    firstLearning = ofInput ? -1 : firstLearning;
  }

  /** Takes {@code count} pieces of the batch forward, stage by stage, each in its own chunk. */
  private List<Feed> goForward(Batch batch, int first, int count) {
    while (feeds.size() < count) {
      feeds.add(new Feed(net, plan, queue, memory, shared));
    }
    List<Feed> pieces = List.copyOf(feeds.subList(0, count));
    for (int i = 0; i < count; i++) {
      int from = (first + i) * plan.chunk();
      pieces.get(i).send(batch, from, Math.min(plan.chunk(), batch.size() - from));
    }
    prepare(pieces);
    inStages(Pass.FORWARD, pieces);
    pieces.forEach(feed -> feed.chunk.checkGuards(queue));
    return pieces;
  }

  private void goBackward(List<Feed> pieces, boolean last) {
    holdsGradients = true;
    inStages(Pass.BACKWARD, pieces);
    if (last) {
      passes.run(Pass.FINISH, pieces.get(0).chunk);
    }
    queue.flush();
  }

  private void prepare(List<Feed> pieces) {
    if (modesChanged) {
      shared.bind(
          Use.MODE,
          IntStream.range(0, net.layers().size())
              .mapToObj(layer -> truths.get(predicting.get(layer) ? 0 : 1))
              .toList());
      modesChanged = false;
    }
    for (Feed feed : pieces) {
      feed.chunk.learns = learns;
      feed.chunk.firstLearning = firstLearning;
    }
    passes.prepare(pieces.get(0).chunk);
  }

  private void inStages(Pass pass, List<Feed> pieces) {
    for (int stage = 0; stage < plan.stagesOf(pass); stage++) {
      for (Feed feed : pieces) {
        passes.run(pass, stage, feed.chunk);
      }
    }
  }

  private static void deliver(List<Feed> pieces, float @Nullable [] inputGradient) {
    if (inputGradient != null) {
      pieces.forEach(feed -> feed.receiveInputGradient(inputGradient));
    }
  }

  private void descend(Update update) {
    engine.invalidate();
    updater.apply(update);
    holdsGradients = false;
    queue.flush();
  }

  private void dropGradients() {
    if (holdsGradients) {
      updater.clearGradients();
      holdsGradients = false;
    }
  }

  private void commitIfTraining() {
    if (predicting.cardinality() < net.layers().size() && plan.stagesOf(Pass.COMMIT) > 0) {
      passes.run(Pass.COMMIT, feeds.get(0).chunk);
      engine.invalidatePrediction();
    }
  }

  private int pieces(Batch batch) {
    return (batch.size() + plan.chunk() - 1) / plan.chunk();
  }

  private <T> T ask(Supplier<T> question) {
    try {
      return engine.ask(
          () -> {
            if (memory.isClosed()) {
              throw new IllegalStateException("This training of " + net.name() + " is closed.");
            }
            return question.get();
          });
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private void act(Runnable action) {
    ask(
        () -> {
          action.run();
          return true;
        });
  }
}
