package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * How a CPU runs a contraction: a tile of the result stays in registers while the sum goes by.
 *
 * @param outer the loops around everything, outermost first: those that change the vector operand,
 *     then parts of an accumulating sum, moved out so that this operand stays in the cache
 * @param inner the loops between the columns and the tiled range
 * @param tiled the range whose neighbouring values are a tile's rows
 * @param sum the loops inside a tile
 * @param tiles each takes the rows that those before it leave over
 */
public record Tiling(
    List<Range> outer, List<Range> inner, Range tiled, List<Range> sum, List<Tile> tiles) {
  private static final int NEAR_FLOATS = 1 << 13;
  private static final int CACHED_FLOATS = 1 << 16;
  private static final int FEWEST_STREAMED = 12;
  private static final int MOST_STREAMED = 256;
  private static final int SHORTEST_SUM = 64;
  private static final int SHORT_LENGTH = 13;
  private static final double OVERLAP_ALLOWED = 1.02;

  /** {@code rows} by {@code panels · vectors} accumulators. */
  public record Tile(int rows, int panels, int vectors) {
    /** The accumulators in a row. */
    public int columns() {
      return panels * vectors;
    }

    /** How many rows' factors fit in 16 registers at once, beside the sums and their vectors. */
    public int factorsAtOnce() {
      return Math.max(1, 16 - rows * columns() - columns());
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

  /**
   * Whether the rows are the outer loops and the columns the inner. Where all the columns' operand
   * stays in the cache and the rows' does not, each row is then read and written once, in order.
   */
  public static boolean rowsFirst(Contraction product) {
    long columns = Kernel.typical(product.panel().count()) * product.width();
    long sum = length(product.sum());
    long rows = length(product.rows());
    return !product.accumulates()
        && sum * columns <= (product.sum().size() == 1 ? CACHED_FLOATS : NEAR_FLOATS)
        && rows * (sum + columns) > CACHED_FLOATS;
  }

  /**
   * Whether the weights come from memory for so few rows that waiting for them would count. The
   * tiles of one panel then fetch the next as they go. With fewer rows still, nothing can hide the
   * wait.
   */
  public static boolean streams(Contraction product) {
    Buffer weights = product.vector().buffer();
    if ((weights.use() != Buffer.Use.PARAMETER && weights.use() != Buffer.Use.DERIVED)
        || weights.length().most() <= CACHED_FLOATS) {
      return false;
    }
    Size panel = Range.volume(product.sum()).times(product.width());
    long rows = few(Range.volume(product.rows()));
    return product.width() > Kernel.ALIGNMENT
        && product.panel().count().least() > 1
        && panel.isLiteral()
        && product.vector().index().factor(product.panel().name()).equals(panel)
        && rows >= FEWEST_STREAMED
        && rows <= MOST_STREAMED
        && !product.accumulates()
        && !rowsFirst(product);
  }

  /**
   * How many panels the tiles of all heights cover before any goes on to the next, so that a large
   * operand comes from memory once. It is 0 where each height may as well take all the panels.
   */
  public int panelsTogether(Contraction product) {
    long floats = Kernel.typical(product.panel().count()) * product.width() * length(sum);
    int most = tiles.stream().mapToInt(Tile::panels).max().orElseThrow();
    return (streams(product) || (tiles.size() > 1 && floats > CACHED_FLOATS))
            && tiles.stream().allMatch(tile -> most % tile.panels == 0)
        ? most
        : 0;
  }

  /** The tile for most of the rows. */
  public Tile main() {
    return tiles.get(0);
  }

  /** The cheapest tiling for that register file. The order of the sum is the same for each. */
  public static Tiling of(Contraction product, Registers registers) {
    List<Range> candidates = new ArrayList<>(product.rows());
    candidates.add(Range.of("row", 1));
    Tiling best = null;
    double least = Double.POSITIVE_INFINITY;
    for (Range tiled : candidates) {
      long most = Math.min(registers.accumulators, Math.max(1, tiled.count().most()));
      for (int rows = 1; rows <= most; rows++) {
        Tiling tiling = tiled(product, registers, tiled, rows);
        double cost = tiling.cost();
        // Of equals the later wins: the innermost range, and the taller tile.
        if (fits(tiling.main(), registers) && cost <= least + (tiled.isUnit() ? -1e-9 : 1e-9)) {
          best = tiling;
          least = cost;
        }
      }
    }
    return Objects.requireNonNull(best);
  }

  /** Whether the last tile moves back to end at the last row, and so does a few rows again. */
  public boolean overlaps() {
    return tiles.size() == 1 && !tiled.count().isMultipleOf(main().rows);
  }

  /**
   * The same with tiles that overlap, if that costs little: a tile for the last few rows is one
   * more method for the JIT.
   */
  public Tiling withoutRemainder() {
    if (tiles.size() == 1 || !tiled.isFixed()) {
      return this;
    }
    int rows = tiled.count().literal();
    int covered = tiled.count().ceilOver(main().rows).literal() * main().rows;
    return cost(covered) * covered <= OVERLAP_ALLOWED * cost(rows) * rows
        ? new Tiling(outer, inner, tiled, sum, List.of(main()))
        : this;
  }

  private static Tiling tiled(Contraction product, Registers registers, Range tiled, int rows) {
    List<Range> outer = new ArrayList<>(product.parallel());
    outer.removeAll(product.rows());
    List<Range> inner = new ArrayList<>(product.rows());
    inner.remove(tiled);
    List<Range> sum = new ArrayList<>(product.sum());
    while (product.accumulates()
        && sum.size() > 1
        && length(sum) * product.width() > NEAR_FLOATS
        && length(sum.subList(1, sum.size())) >= SHORTEST_SUM) {
      outer.add(sum.remove(0));
    }
    if (sum.size() > 1 && length(sum.subList(sum.size() - 1, sum.size())) < 4) {
      sum.sort(Comparator.comparingLong(range -> length(List.of(range))));
    }
    List<Tile> tiles =
        heights(tiled.count(), rows).stream()
            .map(height -> widest(product, registers, height))
            .toList();
    return new Tiling(outer, inner, tiled, sum, tiles);
  }

  /** Heights that cover any such count, each taking what those before it leave over. */
  private static List<Integer> heights(Size count, int rows) {
    if (count.isMultipleOf(rows)) {
      return List.of(rows);
    }
    if (count.isLiteral()) {
      return List.of(rows, count.literal() % rows);
    }
    int unit = divisorBelow(rows, count::isMultipleOf);
    int half = divisorBelow(rows, height -> height % unit == 0);
    return half > unit && half > 2 ? List.of(rows, half, unit) : List.of(rows, unit);
  }

  /** The greatest divisor of a number that is below it and passes the test, or 1. */
  private static int divisorBelow(int number, IntPredicate test) {
    return IntStream.range(1, number)
        .filter(divisor -> number % divisor == 0)
        .filter(test)
        .max()
        .orElse(1);
  }

  private static Tile widest(Contraction product, Registers registers, int rows) {
    int vectors = registers == Registers.MANY ? product.width() / Kernel.ALIGNMENT : 2;
    if (registers != Registers.MANY && rows <= 2) {
      vectors = registers == Registers.SCALAR ? 4 : product.width() / 8;
    }
    Tile tile = new Tile(rows, 1, vectors);
    for (int panels = 2; panels * vectors <= 8 && !streams(product); panels++) {
      Tile wider = new Tile(rows, panels, vectors);
      if (product.panel().count().isMultipleOf(panels) && fits(wider, registers)) {
        tile = wider;
      }
    }
    return tile;
  }

  /** A single row uses each loaded vector at once, so they need no registers of their own. */
  private static boolean fits(Tile tile, Registers registers) {
    int accumulators = tile.rows * tile.columns();
    return accumulators <= registers.accumulators
        && accumulators + (tile.rows == 1 ? 1 : tile.columns()) + 1 <= registers.usable;
  }

  /** Cycles for each accumulator. A count that varies may be small, which counts against it. */
  private double cost() {
    Size count = tiled.count();
    return 0.8 * cost(Math.max(1, Kernel.typical(count))) + 0.2 * cost(Math.max(1, few(count)));
  }

  /** What a count is for one short sample. */
  private static long few(Size count) {
    return count.evaluate(
        symbol ->
            symbol.equals(Kernel.SAMPLES)
                ? 1
                : Math.max(symbol.least(), Math.min(symbol.most(), SHORT_LENGTH)));
  }

  private double cost(long rows) {
    double cycles = 0;
    long left = rows;
    for (Tile tile : tiles) {
      long whole = left / tile.rows;
      cycles += (double) whole * tile.cycles() / tile.columns();
      left %= tile.rows;
    }
    return cycles / (double) rows;
  }

  private static long length(List<Range> ranges) {
    return Kernel.typical(Range.volume(ranges));
  }
}
