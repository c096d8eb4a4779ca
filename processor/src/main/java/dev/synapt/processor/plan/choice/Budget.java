package dev.synapt.processor.plan.choice;

import dev.synapt.annotation.Arithmetic;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Kernel;
import java.util.Collection;

/**
 * How many samples a plan works on at a time, and what it may trade for speed.
 *
 * @param training whether it is the plan for training, rather than for prediction
 * @param grows whether arrays grow with a call's lengths. The runtime then takes fewer samples than
 *     {@code chunk} where they are long.
 */
public record Budget(
    Target target, boolean training, Arithmetic arithmetic, int chunk, boolean grows) {
  /** Weights beyond this many floats do not stay in a 1 MB cache between blocks. */
  static final long CACHED_FLOATS = 1 << 17;

  /** The floats that a block's buffers may fill beside small weights: an eighth of such a cache. */
  private static final long BLOCK_FLOATS = 1 << 15;

  /**
   * A chunk is large enough to repay reading all the weights, and small enough to stay near.
   *
   * @param stored the values of the forward pass that have buffers
   */
  public static Budget of(
      Network network, Collection<Value> stored, Target target, boolean training) {
    boolean grows = !network.lengths().isEmpty() && !network.batch().filled();
    long weights = network.parameters().stream().mapToLong(Parameter::size).sum();
    double values = 1;
    boolean alone = !network.batch().free();
    // A mean over the batch keeps all its samples on a GPU anyway, so larger chunks cost nothing.
    boolean wholeBatch = false;
    for (Value value : Graph.order(stored)) {
      wholeBatch |= target == Target.GPU && value.op() instanceof Op.BatchMean;
      alone |=
          value.op() instanceof Op.Conv
              && Geometry.side(value, Op.Conv.Side.FILTER).scope() == Value.Scope.SAMPLE;
    }
    for (Value value : stored) {
      values += value.scope() == Value.Scope.SAMPLE ? floats(value) : 0;
    }
    long wanted =
        switch (target) {
          case DEVICE, GPU -> 128;
          case PORTABLE -> training ? 64 : 16;
          case CPU -> Math.max(16, Math.min(64, (long) (12.0 * (double) weights / values)));
        };
    long floats = wholeBatch ? 1 << 26 : target.isDevice() ? 1 << 25 : 1 << 24;
    long room = (long) ((double) Math.max(weights, floats) / values);
    return new Budget(
        target,
        training,
        network.arithmetic(),
        alone ? 1 : grows ? 64 : powerOfTwo(Math.min(wanted, room)),
        grows);
  }

  /** The block for a layer with that many floats of weights, and of buffers for each sample. */
  public int block(long weights, long perSample) {
    long floats = weights >= CACHED_FLOATS ? 4 * weights : Math.max(weights, BLOCK_FLOATS);
    return grows
        ? chunk
        : switch (target) {
          case DEVICE, GPU -> chunk;
          case PORTABLE -> Math.min(chunk, powerOfTwo(32 * floats / Math.max(1, perSample)));
          case CPU -> Math.min(chunk, powerOfTwo(floats / Math.max(1, perSample)));
        };
  }

  /** An image's channels are counted with their padding. */
  private static double floats(Value value) {
    double count = (double) value.count().most();
    return value.rank() == 4
        ? count * Math.max(1, Kernel.ALIGNMENT / (double) Math.max(1, value.size(1).most()))
        : count;
  }

  private static int powerOfTwo(long atMost) {
    return (int) Long.highestOneBit(Math.max(1, Math.min(atMost, 1 << 20)));
  }
}
