package dev.synapt.spark;

import dev.synapt.internal.engine.Batch;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.train.BatchOrder;
import dev.synapt.internal.train.Checkpoint;
import dev.synapt.internal.train.Keys;
import dev.synapt.internal.train.Recipe;
import dev.synapt.internal.train.Updates;
import java.util.Arrays;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.apache.spark.broadcast.Broadcast;

/**
 * Local steps with periodic averaging. Every partition cuts its epoch into the same number of
 * batches, so a larger one has larger batches, all follow one schedule, and an epoch visits each
 * row once. A round ends by averaging the weights and the optimiser's state by the rows seen.
 */
final class Averaging implements Rounds {
  /** Unless told otherwise, a round is an epoch, or an even part of it with at most these steps. */
  private static final int MOST_LOCAL_STEPS = 250;

  private final Shards shards;
  private final Broadcast<PackedNet> net;
  private final Recipe recipe;
  private final int stepsPerEpoch;
  private final int stepsPerRound;
  private final int moments;
  private Tensors state = new Tensors();

  /** With {@code localSteps} of 0 it chooses the length of a round. */
  Averaging(Shards shards, Broadcast<PackedNet> net, NetSpec spec, Recipe recipe, int localSteps) {
    this.shards = shards;
    this.net = net;
    this.recipe = recipe;
    long busy = Arrays.stream(shards.sizes()).filter(size -> size > 0).count();
    stepsPerEpoch = divideUp(shards.rows(), busy * recipe.batchSize);
    stepsPerRound =
        localSteps > 0
            ? localSteps
            : divideUp(stepsPerEpoch, divideUp(stepsPerEpoch, MOST_LOCAL_STEPS));
    // A schedule may give momentum to an optimiser that has none of its own.
    Updates updates = new Updates(spec, recipe, stepsPerEpoch);
    int needed = 0;
    for (long step = 0; needed == 0 && step < recipe.totalSteps(stepsPerEpoch); step++) {
      needed = updates.after(step).moments();
    }
    moments = needed;
  }

  @Override
  public int stepsPerEpoch() {
    return stepsPerEpoch;
  }

  @Override
  public int stepsPerRound() {
    return stepsPerRound;
  }

  @Override
  public void startFrom(Checkpoint checkpoint) {
    // A new session supplies the zeros that replace what an executor's replica last held.
    try (Replica fresh = new Replica(net.value())) {
      checkpoint.restore(fresh.state, fresh.session);
      Checkpoint whole = Checkpoint.capture(fresh.state, fresh.session, moments, 0);
      state = Tensors.of(whole.weights(), whole.arrays());
    }
  }

  @Override
  public double take(long from, long until) {
    long rows =
        Arrays.stream(shards.sizes())
            .mapToLong(size -> rowsBetween(from, until, size, stepsPerEpoch))
            .sum();
    Broadcast<Tensors> start = shards.broadcast(state);
    Tensors sum =
        shards.sum(
            new LocalSteps(net, start, recipe, stepsPerEpoch, moments, from, until, rows),
            Layout.of(state));
    start.destroy(false);
    state.weights.forEach((name, before) -> sum.weights.merge(name, before, Tensors::add));
    state = sum;
    return sum.loss;
  }

  @Override
  public Checkpoint capture(long step) {
    return state.toCheckpoint(step);
  }

  /** How many rows a partition of that size gives to those steps. */
  private static long rowsBetween(long from, long until, int size, int stepsPerEpoch) {
    return (until / stepsPerEpoch - from / stepsPerEpoch) * size
        + until % stepsPerEpoch * size / stepsPerEpoch
        - from % stepsPerEpoch * size / stepsPerEpoch;
  }

  private static int divideUp(long total, long part) {
    return Math.toIntExact((total + part - 1) / part);
  }

  private record LocalSteps(
      Broadcast<PackedNet> net,
      Broadcast<Tensors> state,
      Recipe recipe,
      int stepsPerEpoch,
      int moments,
      long from,
      long until,
      long rowsOfAll)
      implements Shards.Work {
    @Override
    public Tensors on(int partition, Shard shard) {
      long rows = rowsBetween(from, until, shard.size(), stepsPerEpoch);
      if (rows == 0) {
        return new Tensors();
      }
      Checkpoint start = state.value().toCheckpoint(from);
      Slice slice = new Slice(shard, Keys.at(recipe.seed, partition), stepsPerEpoch);
      float share = (float) ((double) rows / rowsOfAll);
      return Replica.lend(net.value(), start, replica -> train(replica, start, slice, share));
    }

    private Tensors train(Replica replica, Checkpoint start, Slice slice, float share) {
      Updates updates = new Updates(replica.state.spec(), recipe, stepsPerEpoch);
      double loss = 0;
      for (long step = from; step < until && Double.isFinite(loss); step++) {
        if (TaskContext.get().isInterrupted()) {
          throw new TaskKilledException();
        }
        slice.moveTo(step);
        if (slice.size() > 0) {
          loss += slice.size() * replica.session.step(slice, updates.after(step));
        }
      }
      Checkpoint end = Checkpoint.capture(replica.state, replica.session, moments, until);
      Tensors result = Tensors.of(end.weights(), end.arrays());
      result.weights.forEach((name, values) -> Tensors.change(start.weight(name), values, share));
      // Not as changes, whose rounding could take Adam's squares below zero.
      result.arrays.values().forEach(values -> Tensors.scale(values, share));
      result.loss = loss / rowsOfAll;
      return result;
    }
  }

  /** One step's slice of a partition's shuffled epoch. */
  private static final class Slice implements Batch {
    private final Shard shard;
    private final int stepsPerEpoch;
    private final BatchOrder epoch;
    private int first;
    private int size;

    Slice(Shard shard, long seed, int stepsPerEpoch) {
      this.shard = shard;
      this.stepsPerEpoch = stepsPerEpoch;
      Recipe whole = new Recipe();
      whole.seed = seed;
      whole.batchSize = shard.size();
      epoch = new BatchOrder(whole, shard.size());
    }

    void moveTo(long step) {
      epoch.moveTo(step / stepsPerEpoch);
      first = (int) rowsBetween(0, step % stepsPerEpoch, shard.size(), stepsPerEpoch);
      size = (int) rowsBetween(step, step + 1, shard.size(), stepsPerEpoch);
    }

    @Override
    public int size() {
      return size;
    }

    @Override
    public float fill(int row, float[] inputs, int inputOffset, float[] targets, int targetOffset) {
      shard.copy(epoch.sample(first + row), inputs, inputOffset, targets, targetOffset);
      return 1f / size;
    }

    @Override
    public long key(int row) {
      return epoch.dropoutKey(first + row);
    }
  }
}
