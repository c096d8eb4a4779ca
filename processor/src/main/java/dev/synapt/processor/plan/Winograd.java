package dev.synapt.processor.plan;

import dev.synapt.processor.graph.Window;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.plan.Plan.Pass;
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
record Winograd(Windows windows, Filter shape, ToomCook y, ToomCook x) implements Convolution {
  @Override
  public String description() {
    return "Winograd F(" + y.outputs() + "x" + x.outputs() + ", " + y.taps() + "x" + x.taps() + ")";
  }

  @Override
  public Border inBorder() {
    return forward().border(windows.in());
  }

  @Override
  public Border outBorder() {
    return backward().border(windows.out()).union(deltas().border(windows.out()));
  }

  @Override
  public boolean fusesCostly() {
    return false;
  }

  @Override
  public long weightFloats() {
    return (long) y.points() * x.points() * shape.inputs() * Tensor.pad(shape.outputs());
  }

  @Override
  public long sampleFloats() {
    return tiles() * y.points() * x.points() * channels();
  }

  /** The multiplications for one sample's forward product. */
  double products() {
    return (double) tiles() * weightFloats();
  }

  /** The floats that one sample's transforms load and store. */
  double moves() {
    double columns = y.points() == 1 ? 0 : x.outputs() * (1.5 * y.points() + 0.5 * y.outputs());
    return tiles() * channels() * (columns + y.points() * (1.5 * x.points() + 0.5 * x.outputs()));
  }

  @Override
  public void correlate(Site site, Label label, Tensor in, Filter filter, Sink out) {
    convolve(site, label, forward(), in, filter, windows.out(), out);
  }

  @Override
  public void scatter(Site site, Label label, Tensor out, Filter flipped, Sink in) {
    convolve(site, label, backward(), out, flipped, windows.in(), in);
  }

  @Override
  public void weightGradient(Site site, Tensor in, Tensor out, Filter gradient) {
    Tiles tiles = new Tiles(site, "weightGradient", y, x, windows.out());
    Tiles.Points inputs = tiles.spread("Inputs", forward(), in, y.data(), x.data());
    Tiles.Points deltas =
        tiles.spread("Deltas", deltas(), out, y.result().transposed(), x.result().transposed());
    Filter sums = gradient.resized("pointGradient", Buffer.Use.WORKER, y.points(), x.points());
    Expr.Load cell = atPoint(sums, tiles.point().index());
    Contraction product =
        new Contraction(
            List.of(tiles.point(), sums.input()),
            sums.panel(),
            sums.column(),
            List.of(tiles.row()),
            inputs.at(tiles, sums.inputChannel()),
            deltas.at(tiles, sums.outputChannel()),
            cell,
            new Stmt.Store(cell, Contraction.SUM));
    site.step(
        "weightGradient",
        "pointGradient += inputs * deltas at each point, summed over tiles",
        product.coalesced());
    site.schedule().endGroup(site.pass());
    transformGradient(site.in(Pass.FINISH), sums, gradient);
  }

  private void convolve(
      Site site,
      Label label,
      Stencil reading,
      Tensor source,
      Filter filter,
      Shape size,
      Sink sink) {
    Filter weights = transformWeights(site.in(Pass.PREPARE), label.name(), filter);
    Tiles tiles = new Tiles(site, label.name(), y, x, size);
    Tiles.Points inputs = tiles.spread("Inputs", reading, source, y.data(), x.data());
    Tiles.Points products = tiles.points("Products", size.channels());
    Contraction product =
        new Contraction(
            List.of(tiles.point(), tiles.row()),
            weights.panel(),
            weights.column(),
            List.of(weights.input()),
            inputs.at(tiles, weights.inputChannel()),
            atPoint(weights, tiles.point().index()),
            Expr.ZERO,
            new Stmt.Store(products.at(tiles, weights.outputChannel()), Contraction.SUM));
    site.step(
        label.name() + "Products",
        "products = weights * inputs at each point, summed over channels",
        product.coalesced());
    tiles.collect(products, sink, label.formula());
  }

  /** {@code G g Gᵀ}, down the columns and then along the rows. */
  private Filter transformWeights(Site site, String purpose, Filter filter) {
    Filter half = filter;
    if (y.points() > 1) {
      Filter columns =
          filter.resized(purpose + "HalfWeights", Buffer.Use.DERIVED, y.points(), x.taps());
      Range kx = Range.of("kx", x.taps());
      transform(
          site,
          purpose + "WeightColumns",
          "G * weight, down each column of taps",
          filter,
          kx,
          y.kernel(),
          i -> filter.at(Affine.of(i), kx.index()),
          i -> columns.at(Affine.of(i), kx.index()));
      half = columns;
    }
    Filter source = half;
    Filter points = filter.resized(purpose + "Weights", Buffer.Use.DERIVED, y.points(), x.points());
    Range py = Range.of("py", y.points());
    transform(
        site,
        purpose + "WeightRows",
        "weights = G * weight * transpose(G), along each row",
        filter,
        py,
        x.kernel(),
        j -> source.at(py.index(), Affine.of(j)),
        j -> atPoint(points, py.index().then(x.points(), Affine.of(j))));
    return points;
  }

  /** {@code Gᵀ sums G}. The sums are cleared as they are read, ready for the next step. */
  private void transformGradient(Site site, Filter sums, Filter gradient) {
    Filter half = gradient.resized("halfGradient", Buffer.Use.CHUNK, y.points(), x.taps());
    Range py = Range.of("py", y.points());
    IntFunction<Expr.Load> cell = j -> atPoint(sums, py.index().then(x.points(), Affine.of(j)));
    Body rows = new Body();
    List<Expr> along = x.kernel().transposed().apply(rows, cell::apply);
    for (int j = 0; j < x.points(); j++) {
      rows.store(cell.apply(j), Expr.ZERO);
    }
    for (int j = 0; j < x.taps(); j++) {
      rows.store(half.at(py.index(), Affine.of(j)), along.get(j));
    }
    site.once(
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
    site.once(
        "gradientColumns",
        "weightGradient += transpose(G) * halfGradient",
        sweep(gradient, kx, columns));
  }

  private static void transform(
      Site site,
      String name,
      String formula,
      Filter filter,
      Range across,
      LinearMap map,
      IntFunction<Expr> from,
      IntFunction<Expr.Load> to) {
    Body body = new Body();
    List<Expr> values = map.apply(body, from);
    for (int i = 0; i < values.size(); i++) {
      body.store(to.apply(i), values.get(i));
    }
    site.once(name, formula, sweep(filter, across, body));
  }

  private static Sweep sweep(Filter filter, Range across, Body body) {
    return Sweep.vector(List.of(filter.panel(), across, filter.input(), filter.column()), body);
  }

  /** Transformed weights lie point by point, in the order that the products read them. */
  private static Expr.Load atPoint(Filter filter, Affine point) {
    return filter
        .buffer()
        .at(
            point
                .then(filter.panel().count(), filter.panel().index())
                .then(filter.inputs(), filter.input().index())
                .then(filter.column().count(), filter.column().index()));
  }

  private Stencil forward() {
    Window window = windows.window();
    return reading(windows.out(), y.points(), window.y().before(), x.points(), window.x().before());
  }

  private Stencil backward() {
    Window window = windows.window();
    return reading(
        windows.in(),
        y.points(),
        y.taps() - 1 - window.y().before(),
        x.points(),
        x.taps() - 1 - window.x().before());
  }

  private Stencil deltas() {
    return reading(windows.out(), y.outputs(), 0, x.outputs(), 0);
  }

  /** The cells that each tile of a result of that size reads. */
  private Stencil reading(Shape size, int rows, int top, int columns, int left) {
    return new Stencil(
        Walk.forward(new Window.Axis(rows, y.outputs(), 1, top, 0), y.tiles(size.height())),
        Walk.forward(new Window.Axis(columns, x.outputs(), 1, left, 0), x.tiles(size.width())));
  }

  private long tiles() {
    return (long) y.tiles(windows.out().height()) * x.tiles(windows.out().width());
  }

  private int channels() {
    return Tensor.pad(shape.inputs()) + Tensor.pad(shape.outputs());
  }
}
