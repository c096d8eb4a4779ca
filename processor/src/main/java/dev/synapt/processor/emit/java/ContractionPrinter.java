package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.plan.tiling.Strips;
import dev.synapt.processor.plan.tiling.Tiling;
import dev.synapt.processor.plan.tiling.Tiling.Registers;
import dev.synapt.processor.plan.tiling.Tiling.Tile;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Prints a contraction as loops over register tiles, with a tiling for each kind of machine. */
final class ContractionPrinter {
  private final Contraction product;
  private final Nest nest;
  private final Dialect dialect;
  private final Lines lines;

  private ContractionPrinter(Contraction product, Nest nest, Dialect dialect) {
    this.product = product;
    this.nest = nest;
    this.dialect = dialect;
    lines = nest.lines;
  }

  static void print(Contraction product, Nest nest, Dialect dialect) {
    ContractionPrinter printer = new ContractionPrinter(product, nest, dialect);
    if (dialect == Dialect.PORTABLE) {
      Strips.of(product).ifPresentOrElse(printer::strips, () -> printer.tiles(Registers.SCALAR));
    } else if (suitsBoth(product)) {
      printer.tiles(Registers.FEW);
    } else {
      printer.tilesIf("MANY_REGISTERS", Registers.MANY);
      printer.tiles(Registers.FEW);
    }
  }

  /** A fence would cost a core with many registers time, and on ARM much. */
  private static boolean suitsBoth(Contraction product) {
    Tiling few = Tiling.of(product, Registers.FEW);
    return few.equals(Tiling.of(product, Registers.MANY))
        && few.tiles().stream().allMatch(tile -> tile.rows() <= tile.factorsAtOnce());
  }

  /** A sum or a strip whose length varies may be too short to repay the gathering. */
  private void strips(Strips strips) {
    List<String> tests =
        Stream.of(
                mayBeBelow(strips.along().ranges(), Strips.LEAST_LENGTH),
                mayBeBelow(strips.across().ranges(), Strips.LEAST_COUNT),
                mayBeBelow(product.sum(), Strips.LEAST_COUNT))
            .flatMap(Optional::stream)
            .distinct()
            .toList();
    if (!tests.isEmpty()) {
      tilesIf(String.join(" || ", tests), Registers.SCALAR);
    }
    StripPrinter.print(product, strips, nest);
    nest.numbers.add(StripPrinter.ROWS);
  }

  /** The test for that, unless it is known here. */
  private static Optional<String> mayBeBelow(List<Range> ranges, int least) {
    Size count = Range.volume(ranges);
    return count.isLiteral() || count.least() >= least
        ? Optional.empty()
        : Optional.of(count + " < " + least);
  }

  private void tilesIf(String condition, Registers registers) {
    nest.open("if (" + condition + ")");
    tiles(registers);
    lines.add("return;").close();
  }

  private void tiles(Registers registers) {
    Tiling tiling = Tiling.of(product, registers);
    if (TilePrinter.canRepeat(product)) {
      tiling = tiling.withoutRemainder();
    }
    int depth = lines.depth();
    for (Range range : tiling.outer()) {
      if (product.sum().contains(range)) {
        nest.open(StatementPrinter.loop(range, "1"));
      } else {
        nest.loops(List.of(range), false);
      }
    }
    Size first = Size.ZERO;
    Size panels = product.panel().count();
    int together = tiling.panelsTogether(product);
    if (together > 0 && !panels.is(together)) {
      String name = product.panel().name() + (together > 1 ? "From" : "");
      nest.loop(name, Size.ZERO, panels, together, false);
      first = together > 1 ? Size.symbol(name, 0, (int) panels.most()) : null;
      panels = Size.of(together);
    }
    if (fetches(tiling.main())) {
      findNextPanel();
    }
    Size count = tiling.tiled().count();
    Size start = Size.ZERO;
    for (int i = 0; i < tiling.tiles().size(); i++) {
      Tile tile = tiling.tiles().get(i);
      Size end =
          i == tiling.tiles().size() - 1 ? count : count.over(tile.rows()).times(tile.rows());
      cover(tiling, tile, start, end, first, panels, registers == Registers.FEW);
      start = end;
    }
    lines.closeTo(depth);
  }

  /**
   * Covers the rows from {@code start} to {@code end} with one shape of tile.
   *
   * @param first the first of the panels to cover, or null if their loop is open already
   */
  private void cover(
      Tiling tiling,
      Tile tile,
      Size start,
      Size end,
      @Nullable Size first,
      Size panels,
      boolean fenced) {
    int depth = lines.depth();
    Map<String, Size> settled = new HashMap<>();
    boolean oneTile = end.minus(start).most() <= tile.rows();
    boolean rowsFirst = Tiling.rowsFirst(product);
    if (rowsFirst) {
      rows(settled, tiling, tile, start, end);
    }
    if (first != null) {
      boolean last = rowsFirst || (oneTile && tiling.inner().isEmpty());
      walk(settled, product.panel(), first, first.plus(panels), tile.panels(), last);
    }
    nest.open(
        StatementPrinter.loop(product.columns(), dialect.lanes().times(tile.vectors()).toString()));
    if (!rowsFirst) {
      rows(settled, tiling, tile, start, end);
    }
    new TilePrinter(product, settled, tiling, tile, dialect, fenced)
        .call(nest, tile.equals(tiling.main()) && fetches(tile));
    lines.closeTo(depth);
  }

  private boolean fetches(Tile tile) {
    return dialect == Dialect.VECTOR && tile.vectors() == 2 && Tiling.streams(product);
  }

  private void findNextPanel() {
    Affine index = product.vector().index().without(product.columns().name());
    for (Range range : product.sum()) {
      index = index.without(range.name());
    }
    Size panel = index.factor(product.panel().name());
    lines
        .add("// The first tiles bring the next panel into the cache.")
        .add("int ahead = " + index.plus(panel) + ";")
        .add(
            "int aheadEnd = Math.min(ahead + "
                + panel
                + ", "
                + product.vector().buffer().length()
                + ");");
  }

  private void rows(Map<String, Size> settled, Tiling tiling, Tile tile, Size start, Size end) {
    nest.loops(tiling.inner(), end.minus(start).most() <= tile.rows());
    if (tiling.overlaps()) {
      String row = tiling.tiled().name();
      nest.loop(row + "Next", start, end, tile.rows(), true);
      lines.add(
          "int "
              + row
              + " = Math.min("
              + row
              + "Next, "
              + end.plus(-tile.rows())
              + "); // the last tile overlaps");
    } else {
      walk(settled, tiling.tiled(), start, end, tile.rows(), true);
    }
  }

  /** Opens a loop; or, for a single round, settles its variable. */
  private void walk(
      Map<String, Size> settled, Range range, Size start, Size end, int step, boolean last) {
    if (range.isUnit()) {
      return;
    }
    if (end.minus(start).is(step)) {
      settled.put(range.name(), start);
      return;
    }
    nest.loop(range.name(), start, end, step, last);
  }
}
