package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Rewrite;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.tiling.Tiling;
import dev.synapt.processor.plan.tiling.Tiling.Tile;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * Turns one tile of a contraction into a leaf: accumulators in locals named by row and column,
 * counted loops, and literal strides within them.
 */
final class TilePrinter {
  /** More operations than this for every accumulator would be more than C2 inlines. */
  private static final int LONGEST_EPILOGUE = 7;

  private final Contraction product;
  private final Tiling tiling;
  private final Tile tile;
  private final Dialect dialect;

  /** The value of each of the product's variables whose loop has a single round. */
  private final Map<String, Size> settled;

  TilePrinter(
      Contraction product, Map<String, Size> settled, Tiling tiling, Tile tile, Dialect dialect) {
    this.product = product;
    this.settled = settled;
    this.tiling = tiling;
    this.tile = tile;
    this.dialect = dialect;
  }

  /** Adds the calls that compute one tile. */
  void call(Nest nest) {
    Stmt.Store result = product.result();
    boolean afterwards =
        operations(result.value(), new HashSet<>()) > LONGEST_EPILOGUE
            && !result
                .value()
                .contains(
                    part ->
                        part instanceof Expr.Load load
                            && load.buffer().equals(result.cell().buffer()));
    List<Stmt> body = tile(afterwards ? Contraction.SUM : result.value());
    List<?> buffers = new Sweep(List.of(), false, body).buffers();
    Set<Integer> operands =
        new HashSet<>(
            List.of(
                buffers.indexOf(product.scalar().buffer()),
                buffers.indexOf(product.vector().buffer())));
    nest.call(
        "tile" + tile,
        body,
        dialect == Dialect.PORTABLE ? null : Dialect.LANE,
        hole -> hole.isFewRounds() || (hole.isDistance() && operands.contains(hole.array())));
    if (afterwards) {
      finish(nest);
    }
  }

  private static int operations(Expr value, Set<Expr> seen) {
    if (value.isAtom() || !seen.add(value)) {
      return 0;
    }
    int own =
        value instanceof Expr.Random
                || (value instanceof Expr.Unary unary && unary.function() == Expr.Function.EXP)
            ? 2 * LONGEST_EPILOGUE
            : 1;
    return own + value.operands().stream().mapToInt(operand -> operations(operand, seen)).sum();
  }

  private List<Stmt> tile(Expr stored) {
    List<Stmt> body = new ArrayList<>();
    eachAccumulator(
        (name, place) -> body.add(new Stmt.Let(name, product.initial().rewrite(place), true)));
    Set<String> taken = Names.variables(product);
    List<Stmt> round = new ArrayList<>();
    List<Expr> vectors = new ArrayList<>();
    for (int column = 0; column < tile.columns(); column++) {
      vectors.add(
          let(
              Names.unique("b" + column, taken),
              product.vector().rewrite(place(0, column)),
              round));
    }
    for (int row = 0; row < tile.rows(); row++) {
      Expr factor =
          let(Names.unique("a" + row, taken), product.scalar().rewrite(place(row, 0)), round);
      for (int column = 0; column < tile.columns(); column++) {
        String sum = accumulator(row, column);
        round.add(
            new Stmt.Assign(sum, new Expr.Fma(factor, vectors.get(column), new Expr.Var(sum))));
      }
    }
    body.addAll(Stmt.nest(tiling.sum(), round));
    eachAccumulator(
        (name, place) ->
            body.add(
                new Stmt.Store(
                        product.result().cell(),
                        stored.replace(Contraction.SUM, new Expr.Var(name)))
                    .rewrite(place)));
    return body;
  }

  private static Expr let(String name, Expr value, List<Stmt> body) {
    body.add(new Stmt.Let(name, value, true));
    return new Expr.Var(name);
  }

  /** Takes the tile's stored sums through the rest of the result's expression, in loops. */
  private void finish(Nest nest) {
    Set<String> taken = Names.variables(product);
    Range row = Range.of(Names.unique("r", taken), tile.rows());
    Range panel = Range.of(Names.unique("p", taken), tile.panels());
    Size lanes =
        dialect == Dialect.PORTABLE ? Size.ONE : Size.symbol(Dialect.LANES, 2, Kernel.ALIGNMENT);
    Range column = new Range(Names.unique("column", taken), lanes.times(tile.vectors()));
    Stmt.Store result = product.result();
    Stmt store =
        new Stmt.Store(result.cell(), result.value().replace(Contraction.SUM, result.cell()))
            .rewrite(place(row.index(), panel.index(), column.index()));
    nest.call(
        "finishTile",
        Stmt.nest(List.of(row, panel, column), List.of(store)),
        column.name(),
        hole -> false);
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
    Affine lane = dialect == Dialect.PORTABLE ? Affine.ZERO : Affine.of(Dialect.LANE);
    return place(
        Affine.of(row),
        Affine.of(column / tile.vectors()),
        dialect.lanes().times(column % tile.vectors()).plus(lane));
  }

  /** Turns the product's indices into those of one accumulator. */
  private Rewrite place(Affine row, Affine panel, Affine column) {
    return (buffer, index) -> {
      Affine moved =
          index
              .plus(row.times(index.factor(tiling.tiled().name())))
              .plus(panel.times(index.factor(product.panel().name())))
              .plus(column.times(index.factor(product.columns().name())));
      for (Map.Entry<String, Size> variable : settled.entrySet()) {
        moved = moved.with(variable.getKey(), Affine.of(variable.getValue()));
      }
      return moved;
    };
  }
}
