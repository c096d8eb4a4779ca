package dev.synapt.spark;

import dev.synapt.internal.engine.Batch;
import dev.synapt.internal.spec.TensorSpec;
import dev.synapt.internal.train.BatchOrder;
import dev.synapt.internal.train.Checkpoint;
import dev.synapt.internal.train.Recipe;
import dev.synapt.internal.train.Updates;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;

/**
 * Synchronous gradients. The driver picks each batch just as {@link dev.synapt.Trainer} does, every
 * partition differentiates the rows of it that it holds, and the driver applies their sum.
 */
final class Synchronous implements Rounds {
  private final Shards shards;
  private final Broadcast<PackedNet> net;
  private final Replica driver;
  private final BatchOrder order;
  private final Updates updates;
  private final int[] firstRows;
  private final Layout layout;

  Synchronous(Shards shards, Broadcast<PackedNet> net, Replica driver, Recipe recipe) {
    if (shards.rows() > Integer.MAX_VALUE - Byte.SIZE) {
      throw new IllegalArgumentException(
          "Synchronous training shuffles the row numbers in one array, and "
              + shards.rows()
              + " rows are too many for that. Use the mode \"averaging\".");
    }
    this.shards = shards;
    this.net = net;
    this.driver = driver;
    order = new BatchOrder(recipe, (int) shards.rows());
    updates = new Updates(driver.state.spec(), recipe, order.stepsPerEpoch());
    int[] sizes = shards.sizes();
    firstRows = new int[sizes.length];
    for (int i = 1; i < sizes.length; i++) {
      firstRows[i] = firstRows[i - 1] + sizes[i - 1];
    }
    Tensors message = new Tensors();
    for (TensorSpec tensor : driver.state.spec().tensors()) {
      (tensor.trainable() ? message.arrays : message.weights)
          .put(tensor.name(), new float[tensor.size()]);
    }
    layout = Layout.of(message);
  }

  @Override
  public int stepsPerEpoch() {
    return order.stepsPerEpoch();
  }

  @Override
  public int stepsPerRound() {
    return 1;
  }

  @Override
  public void startFrom(Checkpoint checkpoint) {
    checkpoint.restore(driver.state, driver.session);
  }

  @Override
  public double take(long from, long until) {
    order.moveTo(from);
    Broadcast<Step> step =
        shards.broadcast(new Step(Tensors.of(Checkpoint.weightsOf(driver.state), Map.of()), order));
    Tensors sum = shards.sum(new Gradients(net, step, firstRows), layout);
    step.destroy(false);
    for (TensorSpec tensor : driver.state.spec().tensors()) {
      if (tensor.trainable()) {
        driver.session.setGradient(tensor, Objects.requireNonNull(sum.arrays.get(tensor.name())));
      } else {
        float[] change = Objects.requireNonNull(sum.weights.get(tensor.name()));
        driver
            .state
            .engine()
            .write(tensor, Tensors.add(change, driver.state.engine().read(tensor)));
      }
    }
    driver.session.update(updates.after(from));
    return sum.loss;
  }

  @Override
  public Checkpoint capture(long step) {
    return Checkpoint.capture(driver.state, driver.session, updates.moments(), step);
  }

  /** What the driver broadcasts: the weights, and the batch's row numbers and dropout keys. */
  private static final class Step implements Serializable {
    private static final long serialVersionUID = 1;

    final Tensors state;
    final int[] samples;
    final long[] keys;

    Step(Tensors state, BatchOrder order) {
      this.state = state;
      samples = new int[order.size()];
      keys = new long[order.size()];
      Arrays.setAll(samples, order::sample);
      Arrays.setAll(keys, order::dropoutKey);
    }
  }

  private record Gradients(Broadcast<PackedNet> net, Broadcast<Step> broadcast, int[] firstRows)
      implements Shards.Work {
    @Override
    public Tensors on(int partition, Shard shard) {
      Step step = broadcast.value();
      int first = firstRows[partition];
      int[] own =
          IntStream.range(0, step.samples.length)
              .filter(row -> step.samples[row] >= first && step.samples[row] - first < shard.size())
              .toArray();
      if (own.length == 0) {
        return new Tensors();
      }
      Checkpoint start = step.state.toCheckpoint(0);
      Part part = new Part(shard, first, step, own);
      return Replica.lend(net.value(), start, replica -> differentiate(replica, start, part));
    }

    private static Tensors differentiate(Replica replica, Checkpoint start, Part part) {
      Tensors result = new Tensors();
      result.loss = replica.session.accumulate(part, null);
      float share = (float) part.size() / part.step.samples.length;
      for (TensorSpec tensor : replica.state.spec().tensors()) {
        String name = tensor.name();
        if (tensor.trainable()) {
          result.arrays.put(name, replica.session.gradient(tensor));
        } else {
          float[] moved = replica.state.engine().read(tensor);
          result.weights.put(name, Tensors.change(start.weight(name), moved, share));
        }
      }
      return result;
    }
  }

  /** The rows of a batch that one partition holds, each weighted as one of the whole batch. */
  private record Part(Shard shard, int first, Step step, int[] own) implements Batch {
    @Override
    public int size() {
      return own.length;
    }

    @Override
    public float fill(int row, float[] inputs, int inputOffset, float[] targets, int targetOffset) {
      shard.copy(step.samples[own[row]] - first, inputs, inputOffset, targets, targetOffset);
      return 1f / step.samples.length;
    }

    @Override
    public long key(int row) {
      return step.keys[own[row]];
    }
  }
}
