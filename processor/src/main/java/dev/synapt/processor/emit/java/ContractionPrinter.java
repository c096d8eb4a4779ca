package dev.synapt.processor.emit.java;

import java.util.Optional;
import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.plan.tiling.Strips;
import dev.synapt.processor.plan.tiling.Tiling;
import dev.synapt.processor.plan.tiling.Tiling.Registers;
import dev.synapt.processor.plan.tiling.Tiling.Tile;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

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
    } else if (Tiling.of(product, Registers.MANY).equals(Tiling.of(product, Registers.FEW))) {
      printer.tiles(Registers.FEW);
    } else {
      printer.tilesIf("MANY_REGISTERS", Registers.MANY);
      printer.tiles(Registers.FEW);
    }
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
    return count.isLiteral() || count.least() >= least ? Optional.empty() : Optional.of(count + " < " + least);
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
    Size count = tiling.tiled().count();
    Size start = Size.ZERO;
    for (int i = 0; i < tiling.tiles().size(); i++) {
      Tile tile = tiling.tiles().get(i);
      Size end =
          i == tiling.tiles().size() - 1 ? count : count.over(tile.rows()).times(tile.rows());
      cover(tiling, tile, start, end);
      start = end;
    }
    lines.closeTo(depth);
  }

  /** Covers the rows from {@code start} to {@code end} with one shape of tile. */
  private void cover(Tiling tiling, Tile tile, Size start, Size end) {
    int depth = lines.depth();
    Map<String, Size> settled = new HashMap<>();
    boolean oneTile = end.minus(start).most() <= tile.rows();
    walk(
        settled,
        product.panel(),
        Size.ZERO,
        product.panel().count(),
        tile.panels(),
        oneTile && tiling.inner().isEmpty());
    nest.open(
        StatementPrinter.loop(product.columns(), dialect.lanes().times(tile.vectors()).toString()));
    nest.loops(tiling.inner(), oneTile);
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
    new TilePrinter(product, settled, tiling, tile, dialect).call(nest);
    lines.closeTo(depth);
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
