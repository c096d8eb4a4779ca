package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.choice.Image;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * The tiles that cover a result of one size, and Winograd's transforms of them. Each transform is
 * two sweeps, one down the columns and one along the rows, so that every method stays small.
 *
 * @param purpose the start of the names of its steps and buffers
 */
record Tiles(Site site, String purpose, ToomCook y, ToomCook x, Image size) {
  /** Transformed tiles, laid out {@code [point][tile][channel]}. */
  record Points(Buffer buffer, Size pointStride, Size pitch) {
    Expr.Load at(Affine point, Affine tile, Affine channel) {
      return buffer.at(point.times(pointStride).plus(tile.then(pitch, channel)));
    }

    Expr.Load at(Tiles tiles, Affine channel) {
      return at(tiles.point().index(), tiles.row().index(), channel);
    }
  }

  static void store(Body body, List<Expr> values, IntFunction<Expr.Load> cell) {
    for (int i = 0; i < values.size(); i++) {
      body.store(cell.apply(i), values.get(i));
    }
  }

  Range point() {
    return Range.of("point", y.points() * x.points());
  }

  /** Every tile of the call's samples. */
  Range row() {
    return new Range("tile", Range.volume(List.of(site.samples(), image(), down(), across())));
  }

  Points points(String role, Size channels) {
    Size pitch = Kernel.pad(channels);
    // One vector more keeps the points, which a transform visits together, in different cache sets.
    Size stride = strips().times(across().count()).times(pitch).plus(Kernel.ALIGNMENT);
    return new Points(site.scratch(purpose + role, point().count(), stride), stride, pitch);
  }

  /** Transforms the cells that {@code reading} finds for each tile. */
  Points spread(
      String role, Stencil reading, Tensor source, LinearMap columnMap, LinearMap rowMap) {
    Points points = points(role, source.shape().get(1));
    Range c = new Range("c", points.pitch());
    Range column =
        new Range("x", across().count().plus(-1).times(x.outputs()).plus(rowMap.inputs()));
    BiFunction<Affine, Affine, Expr.Load> cell =
        (i, at) ->
            source.at(
                cell(c, reading.y().source(down().index(), i), at.plus(reading.x().sourceStart())));
    BiFunction<Affine, Affine, Expr.Load> half = y.points() == 1 ? cell : halfway(role, column, c);
    if (y.points() > 1) {
      Body body = new Body();
      store(
          body,
          columnMap.apply(body, i -> cell.apply(Affine.of(i), column.index())),
          i -> half.apply(Affine.of(i), column.index()));
      site.step(
          purpose + role + "Down",
          "transforms each tile down its columns",
          downColumns(column, c, body));
    }
    Body body = new Body();
    store(
        body,
        rowMap.apply(body, j -> half.apply(pointY().index(), columnOf(j))),
        j -> points.at(pointAt(j), tile(), c.index()));
    site.step(
        purpose + role + "Along",
        "transforms each tile along its rows, giving its value at each point",
        alongRows(c, body));
    return points;
  }

  /** Transforms products back to the result's cells. Parts of tiles past its edges are dropped. */
  void collect(Points products, Sink sink, String formula) {
    Range c = new Range("c", products.pitch());
    Body rows = new Body();
    List<Expr> along = x.result().apply(rows, j -> products.at(pointAt(j), tile(), c.index()));
    if (y.points() == 1) {
      deliver(rows, along, across(), size.width(), sink, at -> cell(c, down().index(), at));
      sink.step(site, formula, alongRows(c, rows));
      return;
    }
    BiFunction<Affine, Affine, Expr.Load> half =
        halfway("Results", new Range("x", across().count().times(x.outputs())), c);
    store(rows, along, j -> half.apply(pointY().index(), columnOf(j)));
    site.step(
        purpose + "ResultsAlong",
        "transforms the products back along each tile's rows",
        alongRows(c, rows));
    Range column = new Range("x", size.width());
    Body columns = new Body();
    List<Expr> results = y.result().apply(columns, i -> half.apply(Affine.of(i), column.index()));
    deliver(columns, results, down(), size.height(), sink, at -> cell(c, at, column.index()));
    sink.step(site, formula, downColumns(column, c, columns));
  }

  private static void deliver(
      Body body,
      List<Expr> values,
      Range tiles,
      Size side,
      Sink sink,
      Function<Affine, Point> place) {
    for (int i = 0; i < values.size(); i++) {
      Affine at = tiles.index().then(values.size(), Affine.of(i));
      Expr value = values.get(i);
      Runnable store = () -> body.add(sink.store(place.apply(at), value));
      if (i == 0) {
        store.run();
      } else {
        body.when(at, side, store);
      }
    }
  }

  /** Strips of tiles, transformed in one direction only, addressed by point row and column. */
  private BiFunction<Affine, Affine, Expr.Load> halfway(String role, Range columns, Range c) {
    Size stride = columns.count().times(c.count()).plus(Kernel.ALIGNMENT);
    Buffer buffer = site.scratch(purpose + "Half" + role, strips(), Size.of(y.points()), stride);
    return (pointRow, column) ->
        buffer.at(strip().then(y.points(), pointRow).times(stride).plus(column.then(c)));
  }

  private Point cell(Range c, Affine row, Affine column) {
    return Point.of(site.samples().index(), image().index(), c.index(), row, column);
  }

  private Sweep downColumns(Range column, Range c, Body body) {
    return Sweep.vector(List.of(site.samples(), image(), down(), column, c), body);
  }

  private Sweep alongRows(Range c, Body body) {
    return Sweep.vector(List.of(pointY(), site.samples(), image(), down(), across(), c), body);
  }

  private Affine pointAt(int pointColumn) {
    return pointY().index().then(x.points(), Affine.of(pointColumn));
  }

  private Affine columnOf(int withinTile) {
    return across().index().then(x.outputs(), Affine.of(withinTile));
  }

  /** The rows of tiles that a block has room for. */
  private Size strips() {
    return site.capacity().times(size.images()).times(down().count());
  }

  private Affine strip() {
    return site.samples().index().then(image()).then(down());
  }

  private Affine tile() {
    return strip().then(across());
  }

  private Range pointY() {
    return Range.of("py", y.points());
  }

  private Range image() {
    return new Range("b", size.images());
  }

  private Range down() {
    return new Range("ty", y.tiles(size.height()));
  }

  private Range across() {
    return new Range("tx", x.tiles(size.width()));
  }
}
