package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Rewrite;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.plan.Tiling;
import dev.synapt.processor.plan.Tiling.Tile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * Prints one tile of a contraction as a method that takes only arrays and offsets: accumulators in
 * locals named by row and column, counted loops, and every stride a literal.
 */
final class TilePrinter {
  private final Contraction product;
  private final Tiling tiling;
  private final Tile tile;
  private final Map<Buffer, String> arrays;
  private final Dialect dialect;

  /** Where the tile starts in each array, and what its method calls that. */
  private final Map<Expr.Load, String> origins = new LinkedHashMap<>();

  TilePrinter(
      Contraction product, Tiling tiling, Tile tile, Map<Buffer, String> arrays, Dialect dialect) {
    this.product = product;
    this.tiling = tiling;
    this.tile = tile;
    this.arrays = arrays;
    this.dialect = dialect;
    product.rewrite(
        (buffer, index) -> {
          origins.computeIfAbsent(
              origin(Objects.requireNonNull(buffer), index),
              key -> unique(arrays.get(buffer) + "At"));
          return index;
        });
  }

  /** Adds the statements that compute one tile, and to {@code known} the methods that they call. */
  void call(Lines lines, Set<Routine> known) {
    List<String> arguments =
        Stream.concat(origins.keySet().stream().map(origin -> origin.index().toString()), counts())
            .toList();
    for (Routine printed :
        activatesAfterwards() ? List.of(tile(), activation()) : List.of(tile())) {
      Routine routine = printed.apartFrom(known);
      known.add(routine);
      lines.add(routine.call(arguments));
    }
  }

  /** An exponential for every accumulator would be more than C2 inlines, so it gets a loop. */
  private boolean activatesAfterwards() {
    return product.result().value().isCostly();
  }

  private Routine tile() {
    Lines lines = new Lines();
    StatementPrinter printer = dialect.printer(arrays, lines, ScalarPrinter.LANE);
    eachAccumulator(
        (name, place) -> printer.print(new Stmt.Let(name, product.initial().rewrite(place), true)));
    tiling.sum().forEach(range -> lines.open(StatementPrinter.loop(range, "1")));
    for (int column = 0; column < tile.columns(); column++) {
      printer.print(new Stmt.Let("b" + column, product.vector().rewrite(place(0, column)), true));
    }
    for (int row = 0; row < tile.rows(); row++) {
      printer.printFactor("a" + row, product.scalar().rewrite(place(row, 0)));
      for (int column = 0; column < tile.columns(); column++) {
        String sum = accumulator(row, column);
        printer.print(
            new Stmt.Assign(
                sum,
                new Expr.Fma(
                    new Expr.Var("a" + row), new Expr.Var("b" + column), new Expr.Var(sum))));
      }
    }
    lines.closeTo(0);
    Expr stored = activatesAfterwards() ? Contraction.SUM : product.result().value();
    eachAccumulator(
        (name, place) ->
            printer.print(
                new Stmt.Store(
                        product.result().cell(),
                        stored.replace(Contraction.SUM, new Expr.Var(name)))
                    .rewrite(place)));
    return routine("Tile", lines);
  }

  private Routine activation() {
    Lines lines = new Lines();
    Range row = Range.of("r", tile.rows());
    Range panel = Range.of("p", tile.panels());
    Range vector = Range.of("v", tile.vectors());
    List.of(row, panel, vector).stream()
        .filter(range -> !range.isUnit())
        .forEach(range -> lines.open(StatementPrinter.loop(range, "1")));
    Affine lanes = vector.index();
    if (dialect == Dialect.VECTOR && !vector.isUnit()) {
      lines.add("int skip = v * LANES;");
      lanes = Affine.of("skip");
    }
    Stmt.Store result = product.result();
    dialect
        .printer(arrays, lines, ScalarPrinter.LANE)
        .print(
            new Stmt.Store(result.cell(), result.value().replace(Contraction.SUM, result.cell()))
                .rewrite(place(row.index(), panel.index(), lanes)));
    return routine("Activate", lines.closeTo(0));
  }

  private Routine routine(String kind, Lines lines) {
    String shape =
        tile.rows() + "x" + tile.columns() + (tile.panels() > 1 ? "Over" + tile.panels() : "");
    return new Routine(kind + shape, "", arrays.values(), numbers(), lines);
  }

  private List<String> numbers() {
    return Stream.concat(origins.values().stream(), counts()).toList();
  }

  /** The number of samples, if the sum runs over them. */
  private Stream<String> counts() {
    return tiling.sum().stream()
        .filter(range -> range.per() != Range.Per.CALL)
        .map(range -> Kernel.SAMPLES);
  }

  private void eachAccumulator(BiConsumer<String, Rewrite> action) {
    for (int row = 0; row < tile.rows(); row++) {
      for (int column = 0; column < tile.columns(); column++) {
        action.accept(accumulator(row, column), place(row, column));
      }
    }
  }

  private static String accumulator(int row, int column) {
    return "sum" + row + "_" + column;
  }

  private Rewrite place(int row, int column) {
    return place(
        Affine.of(row),
        Affine.of(column / tile.vectors()),
        dialect.lanes().times(column % tile.vectors()));
  }

  /** Turns the product's indices into those of one accumulator, counted from the tile's origins. */
  private Rewrite place(Affine row, Affine panel, Affine column) {
    return (buffer, index) -> {
      Expr.Load origin = origin(Objects.requireNonNull(buffer), index);
      return Affine.of(Objects.requireNonNull(origins.get(origin)))
          .plus(index.plus(origin.index().times(-1)))
          .plus(row.times(index.factor(tiling.tiled().name())))
          .plus(panel.times(index.factor(product.panel().name())))
          .plus(
              column
                  .plus(Affine.of(ScalarPrinter.LANE))
                  .times(index.factor(product.columns().name())));
    };
  }

  private Expr.Load origin(Buffer buffer, Affine index) {
    return buffer.at(
        index.keep(name -> tiling.sum().stream().noneMatch(range -> range.name().equals(name))));
  }

  private String unique(String name) {
    return origins.containsValue(name) ? name + origins.size() : name;
  }
}
