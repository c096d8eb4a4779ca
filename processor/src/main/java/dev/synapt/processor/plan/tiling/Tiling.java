package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a CPU runs a contraction: a tile of the result stays in registers while the sum goes by.
 *
 * @param outer the loops around everything, outermost first: those that change the vector operand,
 *     then parts of an accumulating sum, moved out so that this operand stays in the cache
 * @param inner the loops between the columns and the tiled range
 * @param tiled the range whose neighbouring values are a tile's rows
 * @param sum the loops inside a tile
 * @param rest the tile for the rows that {@code main} leaves over
 */
public record Tiling(
    List<Range> outer,
    List<Range> inner,
    Range tiled,
    List<Range> sum,
    Tile main,
    @Nullable Tile rest) {
  private static final int NEAR_FLOATS = 1 << 13;
  private static final int SHORTEST_SUM = 64;
  private static final int TYPICAL_SAMPLES = 16;

  /** {@code rows} by {@code panels · vectors} accumulators. */
  public record Tile(int rows, int panels, int vectors) {
    /** The accumulators in a row. */
    public int columns() {
      return panels * vectors;
    }

    /** Cycles for one round of the sum: bound by the FMA units, their latency, or the loads. */
    double cycles() {
      return Math.max(4, Math.max(rows * columns(), rows + 2 * columns()) / 2.0) + 0.6;
    }

    @Override
    public String toString() {
      return rows + "x" + columns();
    }
  }

  /** A kind of register file. */
  public enum Registers {
    /** 32 vectors: AVX-512 and NEON. */
    MANY(16, 30),
    /** 16 vectors of at most 8 lanes: AVX2 and SSE. */
    FEW(12, 15),
    /** 16 scalars. */
    SCALAR(8, 14);

    private final int accumulators;
    private final int usable;

    Registers(int accumulators, int usable) {
      this.accumulators = accumulators;
      this.usable = usable;
    }
  }

  /** The cheapest tiling for that register file. */
  public static Tiling of(Contraction product, Registers registers) {
    List<Range> candidates = new ArrayList<>(product.rows());
    candidates.add(Range.of("row", 1));
    Tiling best = null;
    for (Range tiled : candidates) {
      for (int rows = 1;
          rows <= registers.accumulators
              && (rows <= tiled.count() || tiled.per() != Range.Per.CALL);
          rows++) {
        Tiling tiling = tiled(product, registers, tiled, rows);
        // Of equals the later wins: the innermost range, and the taller tile.
        if (tiling.fits(registers)
            && (best == null || tiling.cost() <= best.cost() + (tiled.isUnit() ? -1e-9 : 1e-9))) {
          best = tiling;
        }
      }
    }
    return Objects.requireNonNull(best);
  }

  private static Tiling tiled(Contraction product, Registers registers, Range tiled, int rows) {
    List<Range> outer = new ArrayList<>(product.parallel());
    outer.removeAll(product.rows());
    List<Range> inner = new ArrayList<>(product.rows());
    inner.remove(tiled);
    List<Range> sum = new ArrayList<>(product.sum());
    while (product.accumulates()
        && sum.size() > 1
        && length(sum) * product.columns().count() > NEAR_FLOATS
        && length(sum.subList(1, sum.size())) >= SHORTEST_SUM) {
      outer.add(sum.remove(0));
    }
    if (sum.size() > 1 && length(sum.subList(sum.size() - 1, sum.size())) < 4) {
      sum.sort(Comparator.comparingLong(range -> length(List.of(range))));
    }
    int left = tiled.count() % rows;
    if (left != 0 && tiled.per() != Range.Per.CALL) {
      left = BigInteger.valueOf(tiled.count()).gcd(BigInteger.valueOf(rows)).intValue();
    }
    return new Tiling(
        outer,
        inner,
        tiled,
        sum,
        widest(product, registers, rows),
        left == 0 ? null : widest(product, registers, left));
  }

  private static Tile widest(Contraction product, Registers registers, int rows) {
    int vectors = registers == Registers.MANY ? product.columns().count() / Kernel.ALIGNMENT : 2;
    if (registers != Registers.MANY && rows <= 2) {
      vectors = registers == Registers.SCALAR ? 4 : product.columns().count() / 8;
    }
    Tile tile = new Tile(rows, 1, vectors);
    for (int panels = 2; panels * vectors <= 8; panels++) {
      Tile wider = new Tile(rows, panels, vectors);
      if (product.panel().count() % panels == 0 && fits(wider, registers)) {
        tile = wider;
      }
    }
    return tile;
  }

  private boolean fits(Registers registers) {
    return fits(main, registers);
  }

  /** A single row uses each loaded vector at once, so they need no registers of their own. */
  private static boolean fits(Tile tile, Registers registers) {
    int accumulators = tile.rows * tile.columns();
    return accumulators <= registers.accumulators
        && accumulators + (tile.rows == 1 ? 1 : tile.columns()) + 1 <= registers.usable;
  }

  /** Cycles for each accumulator. A range of samples may hold just one, which counts against it. */
  private double cost() {
    if (tiled.per() == Range.Per.CALL) {
      return cost(tiled.count());
    }
    return 0.8 * cost(tiled.count() * TYPICAL_SAMPLES) + 0.2 * cost(tiled.count());
  }

  private double cost(int rows) {
    double cycles = (double) (rows / main.rows) * main.cycles() / main.columns();
    if (rest != null) {
      cycles += (double) (rows % main.rows) / rest.rows * rest.cycles() / rest.columns();
    }
    return cycles / rows;
  }

  private static long length(List<Range> ranges) {
    return ranges.stream()
        .mapToLong(range -> range.count() * (range.per() == Range.Per.CALL ? 1L : TYPICAL_SAMPLES))
        .reduce(1, (a, b) -> a * b);
  }
}
