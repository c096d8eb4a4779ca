package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * How portable code runs a large contraction: one operand is gathered into long rows, which C2 can
 * vectorise, and the other supplies a factor for each of several sums of those rows.
 *
 * @param outer the loops around everything
 * @param along the ranges that a row runs through
 * @param across the ranges that the sums run through
 * @param alongColumns whether rows come from the vector operand rather than the scalar one
 */
public record Strips(List<Range> outer, Strip along, Strip across, boolean alongColumns) {
  /** Where a count that varies is below this, gathering does not repay itself. */
  public static final int LEAST_COUNT = 12;

  /** The same for a row's length: in a shorter one, C2's loop is nearly all scalar ends. */
  public static final int LEAST_LENGTH = 32;

  /** The runtime's {@code Rows} has room for this many values in a row, and this many sums. */
  private static final int LENGTH = 512;

  private static final int SUMS = 64;
  private static final int TYPICAL_SAMPLES = 32;

  // In nanoseconds on the development machine: only their ratios matter.
  private static final double GATHER = 0.8;
  private static final double VECTORISED_PRODUCT = 0.03;
  private static final double LOOP_ENDS = 4.7;
  private static final double SCALAR_PRODUCT = 0.16;

  /** Ranges taken {@code step} values of the first at a time, with all of the others. */
  public record Strip(List<Range> ranges, int step) {
    /** The values for each one of the first range. */
    public int inner() {
      return (int) size(ranges.subList(1, ranges.size()));
    }

    /** Whether the first range needs more than one strip, or may. */
    public boolean isCut() {
      return !ranges.get(0).isFixed() || step < ranges.get(0).count().literal();
    }

    private double length() {
      return Math.min(step, size(ranges.subList(0, 1))) * inner();
    }
  }

  /** The better of the two ways round, unless scalar tiles are faster than both. */
  public static Optional<Strips> of(Contraction product) {
    if (product.rows().isEmpty() || size(product.parallel()) == 0) {
      return Optional.empty();
    }
    double terms = size(product.sum());
    return Stream.of(of(product, false), of(product, true))
        .filter(strips -> strips.cost(terms) < SCALAR_PRODUCT)
        .min(Comparator.comparingDouble(strips -> strips.cost(terms)));
  }

  private static Strips of(Contraction product, boolean alongColumns) {
    List<Range> outer = new ArrayList<>(product.parallel());
    outer.removeAll(product.rows());
    List<Range> panels =
        Stream.of(product.panel(), product.columns()).filter(range -> !range.isUnit()).toList();
    Strip rows = strip(product.rows(), alongColumns ? SUMS : LENGTH, outer);
    Strip columns = strip(panels, alongColumns ? LENGTH : SUMS, outer);
    return alongColumns
        ? new Strips(outer, columns, rows, true)
        : new Strips(outer, rows, columns, false);
  }

  /**
   * Takes inner ranges while they fit, cuts the next into even strips, and leaves the rest outside.
   */
  private static Strip strip(List<Range> ranges, int room, List<Range> outer) {
    int first = ranges.size() - 1;
    while (first > 0
        && ranges.get(first).isFixed()
        && 2 * size(ranges.subList(first, ranges.size())) <= room) {
      first--;
    }
    outer.addAll(ranges.subList(0, first));
    Range cut = ranges.get(first);
    int most = (int) (room / size(ranges.subList(first + 1, ranges.size())));
    int step =
        cut.isFixed() ? cut.count().ceilOver(cut.count().ceilOver(most).literal()).literal() : most;
    return new Strip(ranges.subList(first, ranges.size()), step);
  }

  private double cost(double terms) {
    return VECTORISED_PRODUCT
        + (LOOP_ENDS + GATHER) / along.length()
        + GATHER / across.length()
        + GATHER / terms;
  }

  private static long size(List<Range> ranges) {
    return Kernel.typical(
        Range.volume(ranges)
            .substitute(
                symbol ->
                    symbol.equals(Kernel.SAMPLES) ? Size.of(TYPICAL_SAMPLES) : symbol.size()));
  }
}
