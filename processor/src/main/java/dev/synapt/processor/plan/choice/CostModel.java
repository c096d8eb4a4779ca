package dev.synapt.processor.plan.choice;

import dev.synapt.annotation.Arithmetic;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.ir.Kernel;
import java.util.stream.IntStream;

/**
 * Picks each convolution's algorithm by an estimate of its cycles for one sample, on a core with
 * two 512-bit FMA units. Narrower cores slow every term alike, so the choice carries over.
 */
public final class CostModel {
  /** With more points than these in a direction, float32 loses too many digits. */
  private static final int MOST_POINTS = 8;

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

  private static final long MOST_FLOATS = 1L << 29;

  private CostModel() {}

  /** The plain sum of products. */
  public static Algorithm direct(Geometry geometry) {
    long weights =
        (long) geometry.window().taps()
            * geometry.groupInputs()
            * geometry.merged()
            * padded(geometry.out());
    return new Algorithm(
        0,
        0,
        weights,
        geometry.in().pixels() * geometry.in().channels().literal()
            + geometry.out().pixels() * geometry.out().channels().literal());
  }

  /**
   * The cheapest algorithm that the budget allows. On a GPU, Winograd's transforms would move about
   * as many bytes as the direct method, fewer of them from a cache, in five launches for its one.
   */
  public static Algorithm choose(Geometry geometry, Budget budget) {
    Algorithm best = direct(geometry);
    if (budget.arithmetic() == Arithmetic.DIRECT
        || budget.target() == Target.GPU
        || geometry.depthwise()
        || geometry.merged() < geometry.groups()) {
      return best;
    }
    Window window = geometry.window();
    Image out = geometry.out();
    double least =
        MARGIN
            * ((double) best.weightFloats() / 32 * (double) out.pixels() + streaming(best, budget));
    long channels = padded(geometry.in()) + padded(out);
    for (int rows : outputs(window.y())) {
      for (int columns : outputs(window.x())) {
        int down = rows + window.y().size() - 1;
        int across = columns + window.x().size() - 1;
        long tiles =
            new Image(
                    out.images(),
                    out.channels(),
                    out.height().ceilOver(rows),
                    out.width().ceilOver(columns))
                .pixels();
        Algorithm winograd =
            new Algorithm(
                rows,
                columns,
                (long) down * across * geometry.in().channels().literal() * padded(out),
                tiles * down * across * channels);
        double moves =
            (down == 1 ? 0 : columns * (1.5 * down + 0.5 * rows))
                + down * (1.5 * across + 0.5 * columns);
        double cycles =
            (double) tiles
                    * ((double) winograd.weightFloats() / 32
                        + MOVE * moves * (double) channels / 16)
                + streaming(winograd, budget);
        if (cycles < least
            && Math.max(winograd.weightFloats(), winograd.sampleFloats() * budget.chunk())
                <= MOST_FLOATS) {
          best = winograd;
          least = cycles;
        }
      }
    }
    return best;
  }

  private static double streaming(Algorithm algorithm, Budget budget) {
    double floats = (double) algorithm.weightFloats();
    if (!budget.training()) {
      return floats
          / (algorithm.weightFloats() > Budget.CACHED_FLOATS ? STREAM : 2 * STREAM)
          / PREDICTED_TOGETHER;
    }
    return floats
        / STREAM
        * (1.0 / budget.block(algorithm.weightFloats(), algorithm.sampleFloats())
            + 3.0 / TRAINED_TOGETHER);
  }

  /** The outputs that a tile can have in one direction. */
  private static int[] outputs(Window.Axis axis) {
    if (axis.stride() != 1 || axis.dilation() != 1) {
      return new int[0];
    }
    return axis.size() == 1
        ? new int[] {1}
        : IntStream.rangeClosed(2, MOST_POINTS + 1 - axis.size()).toArray();
  }

  private static long padded(Image image) {
    return Kernel.pad(image.channels()).literal();
  }
}
