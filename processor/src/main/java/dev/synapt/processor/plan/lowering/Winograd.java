package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Window;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.choice.Image;
import dev.synapt.processor.plan.layout.Border;
import dev.synapt.processor.plan.layout.Filter;
import dev.synapt.processor.plan.layout.Panels;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Convolution with fewer multiplications: the image is cut into tiles, tiles and weights are
 * transformed to values at a few points, each point takes one matrix product over the channels, and
 * the results are transformed back.
 *
 * <p>The input's gradient is the same algorithm with flipped weights. The weights' gradient sums
 * the products of transformed inputs and deltas, and is transformed back once for each step.
 */
record Winograd(Geometry geometry, ToomCook y, ToomCook x) implements Convolution {
  @Override
  public String description() {
    return "Winograd F(" + y.outputs() + "x" + x.outputs() + ", " + y.taps() + "x" + x.taps() + ")";
  }

  @Override
  public Border inBorder() {
    return forward().border(geometry.in());
  }

  @Override
  public Border outBorder() {
    return backward().border(geometry.out()).union(deltas().border(geometry.out()));
  }

  @Override
  public void correlate(Site site, String formula, Tensor in, Filter filter, Sink out) {
    convolve(site, formula, forward(), in, filter, geometry.out(), out);
  }

  @Override
  public void scatter(Site site, String formula, Tensor out, Filter flipped, Sink in) {
    convolve(site, formula, backward(), out, flipped, geometry.in(), in);
  }

  @Override
  public void weightGradient(Site site, Tensor in, Tensor out, Filter gradient) {
    Tiles tiles = new Tiles(site, "weightGradient", y, x, geometry.out());
    Tiles.Points inputs = tiles.spread("Inputs", forward(), in, y.data(), x.data());
    Tiles.Points deltas =
        tiles.spread("Deltas", deltas(), out, y.result().transposed(), x.result().transposed());
    Filter sums =
        resized(site, gradient, "pointGradient", Buffer.Use.WORKER, y.points(), x.points());
    Panels shape = sums.shape();
    Expr.Load cell = atPoint(sums, tiles.point().index());
    site.step(
        "weightGradient",
        "pointGradient += inputs * deltas at each point, summed over tiles",
        new Contraction(
            List.of(tiles.point(), shape.input()),
            shape.panel(),
            shape.column(),
            List.of(tiles.row()),
            inputs.at(tiles, shape.inputChannel()),
            deltas.at(tiles, shape.outputChannel()),
            cell,
            new Stmt.Store(cell, Contraction.SUM)));
    site.schedule().endGroup(site.pass());
    transformGradient(site.in(Pass.FINISH), sums, gradient);
  }

  private void convolve(
      Site site,
      String formula,
      Stencil reading,
      Tensor source,
      Filter filter,
      Image size,
      Sink sink) {
    Filter weights = transformWeights(site.in(Pass.PREPARE), sink.name(), filter);
    Panels shape = weights.shape();
    Tiles tiles = new Tiles(site, sink.name(), y, x, size);
    Tiles.Points inputs = tiles.spread("Inputs", reading, source, y.data(), x.data());
    Tiles.Points products = tiles.points("Products", size.channels());
    site.step(
        sink.name() + "Products",
        "products = weights * inputs at each point, summed over channels",
        new Contraction(
            List.of(tiles.point(), tiles.row()),
            shape.panel(),
            shape.column(),
            List.of(shape.input()),
            inputs.at(tiles, shape.inputChannel()),
            atPoint(weights, tiles.point().index()),
            Expr.ZERO,
            new Stmt.Store(products.at(tiles, shape.outputChannel()), Contraction.SUM)));
    tiles.collect(products, sink, formula);
  }

  /** {@code G g Gᵀ}, down the columns and then along the rows. */
  private Filter transformWeights(Site site, String purpose, Filter filter) {
    Filter half =
        y.points() > 1
            ? resized(
                site, filter, purpose + "HalfWeights", Buffer.Use.DERIVED, y.points(), x.taps())
            : filter;
    if (y.points() > 1) {
      Range kx = Range.of("kx", x.taps());
      site.step(
          purpose + "WeightColumns",
          "G * weight, down each column of taps",
          sweep(
              filter,
              kx,
              transform(
                  y.kernel(),
                  i -> filter.at(Affine.of(i), kx.index()),
                  i -> half.at(Affine.of(i), kx.index()))));
    }
    Filter points =
        resized(site, filter, purpose + "Weights", Buffer.Use.DERIVED, y.points(), x.points());
    Range py = Range.of("py", y.points());
    site.step(
        purpose + "WeightRows",
        "weights = G * weight * transpose(G), along each row",
        sweep(
            filter,
            py,
            transform(
                x.kernel(),
                j -> half.at(py.index(), Affine.of(j)),
                j -> atPoint(points, py.index().then(x.points(), Affine.of(j))))));
    return points;
  }

  /** {@code Gᵀ sums G}. The sums are cleared as they are read, ready for the next step. */
  private void transformGradient(Site site, Filter sums, Filter gradient) {
    Filter half = resized(site, gradient, "halfGradient", Buffer.Use.CHUNK, y.points(), x.taps());
    Range py = Range.of("py", y.points());
    IntFunction<Expr.Load> cell = j -> atPoint(sums, py.index().then(x.points(), Affine.of(j)));
    Body rows =
        transform(x.kernel().transposed(), cell::apply, j -> half.at(py.index(), Affine.of(j)));
    for (int j = 0; j < x.points(); j++) {
      rows.store(cell.apply(j), Expr.ZERO);
    }
    site.step(
        "gradientRows",
        "halfGradient = pointGradient * G; pointGradient = 0",
        sweep(gradient, py, rows));
    Range kx = Range.of("kx", x.taps());
    Body columns = new Body();
    List<Expr> down =
        y.kernel().transposed().apply(columns, i -> half.at(Affine.of(i), kx.index()));
    for (int i = 0; i < y.taps(); i++) {
      Expr.Load total = gradient.at(Affine.of(i), kx.index());
      columns.store(total, total.plus(down.get(i)));
    }
    site.step(
        "gradientColumns",
        "weightGradient += transpose(G) * halfGradient",
        sweep(gradient, kx, columns));
  }

  private static Filter resized(
      Site site, Filter filter, String role, Buffer.Use use, int height, int width) {
    Panels shape = filter.shape().resized(height, width);
    return new Filter(site.buffer(role, use, shape.sizes()), shape);
  }

  private static Body transform(LinearMap map, IntFunction<Expr> from, IntFunction<Expr.Load> to) {
    Body body = new Body();
    Tiles.store(body, map.apply(body, from), to);
    return body;
  }

  private static Sweep sweep(Filter filter, Range across, Body body) {
    Panels shape = filter.shape();
    return Sweep.vector(List.of(shape.panel(), across, shape.input(), shape.column()), body);
  }

  /** Transformed weights lie point by point, in the order that the products read them. */
  private static Expr.Load atPoint(Filter filter, Affine point) {
    Panels shape = filter.shape();
    return filter.buffer().at(point.then(shape.panel()).then(shape.input()).then(shape.column()));
  }

  private Stencil forward() {
    Window window = geometry.window();
    return reading(
        geometry.out(), y.points(), window.y().before(), x.points(), window.x().before());
  }

  private Stencil backward() {
    Window window = geometry.window();
    return reading(
        geometry.in(),
        y.points(),
        y.taps() - 1 - window.y().before(),
        x.points(),
        x.taps() - 1 - window.x().before());
  }

  private Stencil deltas() {
    return reading(geometry.out(), y.outputs(), 0, x.outputs(), 0);
  }

  /** The cells that each tile of a result of that size reads. */
  private Stencil reading(Image size, int rows, int top, int columns, int left) {
    return new Stencil(
        size.images(),
        Walk.forward(new Window.Axis(rows, y.outputs(), 1, top, 0), y.tiles(size.height())),
        Walk.forward(new Window.Axis(columns, x.outputs(), 1, left, 0), x.tiles(size.width())));
  }
}
