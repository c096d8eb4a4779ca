package dev.synapt.processor.plan;

import dev.synapt.annotation.Arithmetic;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.layer.Graph;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Picks each layer's algorithm by an estimate of its cycles for one sample, on a core with two
 * 512-bit FMA units. Narrower cores slow every term alike, so the choice carries over.
 */
final class CostModel {
  /** Cycles for each vector that a transform loads or stores. */
  private static final double MOVE = 2;

  /** Floats a cycle that arrive from beyond the core's own cache. */
  private static final double STREAM = 6;

  /** The samples that share one reading of the weights in prediction, where latency counts too. */
  private static final int PREDICTED_TOGETHER = 2;

  /**
   * The samples of a worker's step, which share the transforms of the weights and their gradient.
   */
  private static final int TRAINED_TOGETHER = 48;

  /** Direct arithmetic is more exact and less code, so a transform must win by this much. */
  private static final double MARGIN = 0.85;

  private CostModel() {}

  static Convolution choose(Geometry geometry, Budget budget) {
    Windows windows = geometry.windows();
    if (geometry.depthwise()) {
      return new Depthwise(windows);
    }
    Filter filter = geometry.filter();
    Direct direct = new Direct(windows, filter);
    if (budget.arithmetic() == Arithmetic.DIRECT || filter.groups() > 1) {
      return direct;
    }
    Convolution best = direct;
    double least = MARGIN * (direct.cycles() + streaming(direct, budget));
    for (ToomCook y : transforms(windows.window().y())) {
      for (ToomCook x : transforms(windows.window().x())) {
        Winograd winograd = new Winograd(windows, filter, y, x);
        double cycles =
            winograd.products() / 32.0 + MOVE * winograd.moves() / 16 + streaming(winograd, budget);
        boolean fits =
            Math.max(winograd.weightFloats(), winograd.sampleFloats() * budget.chunk())
                <= Graph.MAX_VALUES;
        if (fits && cycles < least) {
          best = winograd;
          least = cycles;
        }
      }
    }
    return best;
  }

  private static double streaming(Convolution algorithm, Budget budget) {
    double floats = algorithm.weightFloats();
    if (!budget.training()) {
      return floats / (floats > Budget.CACHED_FLOATS ? STREAM : 2 * STREAM) / PREDICTED_TOGETHER;
    }
    return floats
        / STREAM
        * (1.0 / budget.block(algorithm.weightFloats(), algorithm.sampleFloats())
            + 3.0 / TRAINED_TOGETHER);
  }

  private static List<ToomCook> transforms(Window.Axis axis) {
    if (axis.stride() != 1 || axis.dilation() != 1) {
      return List.of();
    }
    if (axis.size() == 1) {
      return List.of(new ToomCook(1, 1));
    }
    return IntStream.rangeClosed(2, ToomCook.MOST_POINTS + 1 - axis.size())
        .mapToObj(outputs -> new ToomCook(outputs, axis.size()))
        .toList();
  }
}
