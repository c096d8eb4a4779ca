package dev.synapt.processor.plan;

import dev.synapt.annotation.Arithmetic;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Parameter;

/**
 * How many samples a plan works on at a time, and what it may trade for speed.
 *
 * @param training whether it is the plan for training, rather than for prediction
 */
record Budget(Target target, boolean training, Arithmetic arithmetic, int chunk) {
  /** The floats that a block's buffers may fill beside small weights: an eighth of a 1 MB cache. */
  private static final long BLOCK_FLOATS = 1 << 15;

  /** Weights beyond this many floats do not stay in such a cache between blocks. */
  static final long CACHED_FLOATS = 1 << 17;

  /** A chunk is large enough to repay reading all the weights, and small enough to stay near. */
  static Budget of(Graph graph, Target target, boolean training) {
    long weights = 0;
    long values = 0;
    for (Node node : graph.nodes()) {
      weights += graph.parameters(node).stream().mapToLong(Parameter::size).sum();
      values +=
          (long) Tensor.pad(node.shape().channels()) * node.shape().height() * node.shape().width();
    }
    long wanted =
        switch (target) {
          case DEVICE -> 128;
          case PORTABLE -> training ? 64 : 16;
          case CPU -> Math.max(16, Math.min(64, 12 * weights / values));
        };
    long room = Math.max(weights, target == Target.DEVICE ? 1 << 25 : 1 << 24) / values;
    return new Budget(target, training, graph.arithmetic(), powerOfTwo(Math.min(wanted, room)));
  }

  /** The block for a layer with that many floats of weights, and of buffers for each sample. */
  int block(long weights, long perSample) {
    long floats = weights >= CACHED_FLOATS ? 4 * weights : Math.max(weights, BLOCK_FLOATS);
    return switch (target) {
      case DEVICE -> chunk;
      case PORTABLE -> Math.min(chunk, powerOfTwo(32 * floats / perSample));
      case CPU -> Math.min(chunk, powerOfTwo(floats / perSample));
    };
  }

  private static int powerOfTwo(long atMost) {
    return (int) Long.highestOneBit(Math.max(1, Math.min(atMost, 1 << 20)));
  }
}
