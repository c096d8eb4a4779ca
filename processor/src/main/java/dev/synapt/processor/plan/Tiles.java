package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.layer.Shape;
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
record Tiles(Site site, String purpose, ToomCook y, ToomCook x, Shape size) {
  /** Transformed tiles, laid out {@code [point][tile][channel]}. */
  record Points(Buffer buffer, int pointStride, int pitch) {
    Expr.Load at(Affine point, Affine tile, Affine channel) {
      return buffer.at(point.times(pointStride).plus(tile.then(pitch, channel)));
    }

    Expr.Load at(Tiles tiles, Affine channel) {
      return at(tiles.point().index(), tiles.row().index(), channel);
    }
  }

  Range point() {
    return Range.of("point", y.points() * x.points());
  }

  /** Every tile of the call's samples. */
  Range row() {
    return new Range("tile", down().count() * across().count(), site.samples().per());
  }

  Points points(String role, int channels) {
    int pitch = Tensor.pad(channels);
    // One vector more keeps the points, which a transform visits together, in different cache sets.
    int stride = Math.multiplyExact(site.block() * row().count(), pitch) + Kernel.ALIGNMENT;
    return new Points(site.scratch(purpose + role, (long) point().count() * stride), stride, pitch);
  }

  /** Transforms the cells that {@code reading} finds for each tile. */
  Points spread(
      String role, Stencil reading, Tensor source, LinearMap columnMap, LinearMap rowMap) {
    Points points = points(role, source.shape().channels());
    Range c = Range.of("c", points.pitch());
    Range column = Range.of("x", (across().count() - 1) * x.outputs() + rowMap.inputs());
    BiFunction<Affine, Affine, Expr.Load> cell =
        (i, at) ->
            source.at(
                new Point(
                    site.samples().index(),
                    reading.y().source(down().index(), i),
                    at.plus(reading.x().sourceStart()),
                    c.index()));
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
          Sweep.vector(List.of(site.samples(), down(), column, c), body));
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
    Range c = Range.of("c", products.pitch());
    Affine s = site.samples().index();
    Body rows = new Body();
    List<Expr> along = x.result().apply(rows, j -> products.at(pointAt(j), tile(), c.index()));
    if (y.points() == 1) {
      deliver(
          rows,
          along,
          across(),
          size.width(),
          sink,
          at -> new Point(s, down().index(), at, c.index()));
      site.step(purpose, formula, alongRows(c, rows));
      return;
    }
    BiFunction<Affine, Affine, Expr.Load> half =
        halfway("Results", Range.of("x", across().count() * x.outputs()), c);
    store(rows, along, j -> half.apply(pointY().index(), columnOf(j)));
    site.step(
        purpose + "ResultsAlong",
        "transforms the products back along each tile's rows",
        alongRows(c, rows));
    Range column = Range.of("x", size.width());
    Body columns = new Body();
    List<Expr> results = y.result().apply(columns, i -> half.apply(Affine.of(i), column.index()));
    deliver(
        columns,
        results,
        down(),
        size.height(),
        sink,
        at -> new Point(s, at, column.index(), c.index()));
    site.step(purpose, formula, Sweep.vector(List.of(site.samples(), down(), column, c), columns));
  }

  private static void deliver(
      Body body,
      List<Expr> values,
      Range tiles,
      int side,
      Sink sink,
      Function<Affine, Point> place) {
    for (int i = 0; i < values.size(); i++) {
      Affine at = tiles.index().then(values.size(), Affine.of(i));
      Expr value = values.get(i);
      Runnable store = () -> body.add(sink.store(place.apply(at), value));
      if ((tiles.count() - 1) * values.size() + i < side) {
        store.run();
      } else {
        body.when(at, side, store);
      }
    }
  }

  private static void store(Body body, List<Expr> values, IntFunction<Expr.Load> cell) {
    for (int i = 0; i < values.size(); i++) {
      body.store(cell.apply(i), values.get(i));
    }
  }

  /** Strips of tiles, transformed in one direction only, addressed by point row and column. */
  private BiFunction<Affine, Affine, Expr.Load> halfway(String role, Range columns, Range c) {
    int stride = columns.count() * c.count() + Kernel.ALIGNMENT;
    Buffer buffer =
        site.scratch(
            purpose + "Half" + role, (long) site.block() * down().count() * y.points() * stride);
    Affine strip = site.samples().index().then(down().count(), down().index());
    return (pointRow, column) ->
        buffer.at(
            strip.then(y.points(), pointRow).times(stride).plus(column.then(c.count(), c.index())));
  }

  private Sweep alongRows(Range c, Body body) {
    return Sweep.vector(List.of(pointY(), site.samples(), down(), across(), c), body);
  }

  private Affine pointAt(int pointColumn) {
    return pointY().index().then(x.points(), Affine.of(pointColumn));
  }

  private Affine columnOf(int withinTile) {
    return across().index().then(x.outputs(), Affine.of(withinTile));
  }

  private Affine tile() {
    return site.samples()
        .index()
        .then(down().count(), down().index())
        .then(across().count(), across().index());
  }

  private Range pointY() {
    return Range.of("py", y.points());
  }

  private Range down() {
    return Range.of("ty", y.tiles(size.height()));
  }

  private Range across() {
    return Range.of("tx", x.tiles(size.width()));
  }
}
