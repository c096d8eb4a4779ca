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

/**
 * Turns one tile of a contraction into a leaf: accumulators in locals named by row and column,
 * counted loops, and literal strides within them.
 */
final class TilePrinter {
  /** The variable that holds where a tile starts to fetch. */
  static final String AHEAD = "ahead";

  /** More operations than this for every accumulator would be more than C2 inlines. */
  private static final int LONGEST_EPILOGUE = 7;

  private static final int SHORT_SUM = 32;

  /** Twins run only where vectors have at least this many. */
  private static final int FEWEST_LANES = 4;

  private static final Size LANES = Size.symbol(Dialect.LANES, FEWEST_LANES, Kernel.ALIGNMENT);

  /** Gives the indices of the accumulator in a row and a column. */
  private interface Places {
    Rewrite of(int row, int column);
  }

  private final Contraction product;
  private final Tiling tiling;
  private final Tile tile;
  private final Dialect dialect;

  /** Whether it is for 16 vector registers, which C2 must be kept from overfilling. */
  private final boolean fenced;

  /** The value of each of the product's variables whose loop has a single round. */
  private final Map<String, Size> settled;

  TilePrinter(
      Contraction product,
      Map<String, Size> settled,
      Tiling tiling,
      Tile tile,
      Dialect dialect,
      boolean fenced) {
    this.product = product;
    this.settled = settled;
    this.tiling = tiling;
    this.tile = tile;
    this.dialect = dialect;
    this.fenced = fenced;
  }

  /** Whether a tile only ever stores final values, so that any thread may compute them again. */
  static boolean canRepeat(Contraction product) {
    return !readsResult(product, product.initial())
        && !readsResult(product, product.result().value())
        && !finishesAfterwards(product);
  }

  private static boolean finishesAfterwards(Contraction product) {
    Expr value = product.result().value();
    return value.operations() > LONGEST_EPILOGUE && !readsResult(product, value);
  }

  private static boolean readsResult(Contraction product, Expr value) {
    return value.contains(
        part -> part instanceof Expr.Load load && product.written().contains(load.buffer()));
  }

  /** Adds the calls that compute one tile. It may fetch weights from the place {@code ahead} on. */
  void call(Nest nest, boolean fetches) {
    boolean afterwards = finishesAfterwards(product);
    Expr stored = afterwards ? Contraction.SUM : product.result().value();
    if (fetches) {
      nest.open("if (ahead < aheadEnd)");
      call(nest, stored, true);
      nest.lines.add("ahead += " + LANES.times(Range.volume(product.sum())) + ";").otherwise();
      call(nest, stored, false);
      nest.lines.close();
    } else {
      call(nest, stored, false);
    }
    if (afterwards) {
      finish(nest);
    }
  }

  private void call(Nest nest, Expr stored, boolean fetches) {
    List<Stmt> body = tile(stored, tile.rows(), tile.columns(), this::place, fetches);
    if (dialect == Dialect.VECTOR) {
      body.add(rolled(stored));
    }
    List<?> buffers = new Sweep(List.of(), false, body).buffers();
    Set<Integer> operands =
        new HashSet<>(
            List.of(
                buffers.indexOf(product.scalar().buffer()),
                buffers.indexOf(product.vector().buffer())));
    nest.call(
        "tile" + tile + (fetches ? "Fetching" : ""),
        body,
        dialect == Dialect.PORTABLE ? null : Dialect.LANE,
        hole ->
            hole.isFewRounds()
                || isShortSum(hole)
                || (hole.isDistance() && operands.contains(hole.array())));
  }

  /** A loop of unknown length pays for C2's extra rounds before and after it, at every entry. */
  private boolean isShortSum(Leaf.Hole hole) {
    List<Range> sum = tiling.sum();
    return hole.kind() == Leaf.Kind.COUNT
        && !sum.isEmpty()
        && hole.variable().equals(sum.get(sum.size() - 1).name())
        && hole.value().constant() <= SHORT_SUM;
  }

  /** The statements for that many accumulators, each of which has its place in the arrays. */
  private List<Stmt> tile(Expr stored, int rows, int columns, Places places, boolean fetches) {
    Set<String> taken = Names.variables(product);
    List<Stmt> body = new ArrayList<>();
    List<Stmt> round = new ArrayList<>(fetches ? List.of(fetch()) : List.of());
    List<Stmt> stores = new ArrayList<>();
    List<Expr> vectors = new ArrayList<>();
    for (int column = 0; column < columns; column++) {
      vectors.add(
          let(
              Names.unique("b" + column, taken),
              product.vector().rewrite(places.of(0, column)),
              round));
    }
    for (int row = 0; row < rows; row++) {
      if (fenced && row > 0 && row % tile.factorsAtOnce() == 0) {
        round.add(new Stmt.Fence());
      }
      Expr factor =
          let(Names.unique("a" + row, taken), product.scalar().rewrite(places.of(row, 0)), round);
      for (int column = 0; column < columns; column++) {
        Rewrite place = places.of(row, column);
        String name = "sum" + row + "_" + column;
        Expr sum = let(name, product.initial().rewrite(place), body);
        round.add(new Stmt.Assign(name, new Expr.Fma(factor, vectors.get(column), sum)));
        stores.add(
            new Stmt.Store(product.result().cell(), stored.replace(Contraction.SUM, sum))
                .rewrite(place));
      }
    }
    body.addAll(Stmt.nest(tiling.sum(), round));
    body.addAll(stores);
    return body;
  }

  /** Moves on by one vector in each round of the sum. */
  private Stmt fetch() {
    Affine index = Affine.of(AHEAD);
    for (Range range : product.sum()) {
      Size rounds = product.vector().index().factor(range.name()).over(product.width());
      index = index.plus(range.index().times(rounds.times(LANES)));
    }
    return new Stmt.Fetch(product.vector().buffer().at(index));
  }

  /** The tile for its scalar twin: loops that take a few columns of one row at a time. */
  private Stmt rolled(Expr stored) {
    Set<String> taken = Names.variables(product);
    int width = tile.vectors() % 2 == 0 ? 2 * FEWEST_LANES : FEWEST_LANES;
    Range row = Range.of(Names.unique("r", taken), tile.rows());
    Range panel = Range.of(Names.unique("p", taken), tile.panels());
    Range run = new Range(Names.unique("run", taken), LANES.times(tile.vectors()).over(width));
    List<Stmt> body =
        tile(
            stored,
            1,
            width,
            (first, column) ->
                place(
                    Affine.of(row.name()),
                    Affine.of(panel.name()),
                    Affine.of(run.name()).times(width).plus(column)),
            false);
    return new Stmt.Loop(panel, List.of(new Stmt.Loop(row, List.of(new Stmt.Loop(run, body)))));
  }

  /** The variable that runs along the columns in a twin's loops. */
  static String columnsOf(List<Stmt> rolled) {
    return ((Stmt.Loop) rolled.get(0).body().get(0).body().get(0)).range().name();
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
    Size lanes = dialect == Dialect.PORTABLE ? Size.ONE : LANES;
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
