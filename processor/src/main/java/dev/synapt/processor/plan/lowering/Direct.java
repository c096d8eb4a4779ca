package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.layout.Filter;
import dev.synapt.processor.plan.layout.Panels;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.ArrayList;
import java.util.List;

/** Convolution as the plain sum of products. Each of its three products is one contraction. */
record Direct(Geometry geometry) implements Convolution {
  @Override
  public String description() {
    return "direct";
  }

  @Override
  public boolean readsVectors() {
    return false;
  }

  @Override
  public void correlate(Site site, String formula, Tensor in, Filter filter, Sink out) {
    product(site, formula, Stencil.forward(geometry), in, filter, out);
  }

  @Override
  public void scatter(Site site, String formula, Tensor out, Filter flipped, Sink in) {
    Stencil.backward(geometry)
        .forEach(stencil -> product(site, formula, stencil, out, flipped, in));
  }

  @Override
  public void weightGradient(Site site, Tensor in, Tensor out, Filter gradient) {
    Panels shape = gradient.shape();
    Stencil stencil = Stencil.forward(geometry);
    Point point = stencil.target(site.samples(), shape.outputChannel());
    Stencil.Tap tap = stencil.tap(point, stencil.tapsY().index(), stencil.tapsX().index());
    Expr.Load cell = gradient.at(tap.ky(), tap.kx());
    site.step(
        "weightGradient",
        "weightGradient += in * dOut, summed over samples and positions",
        new Contraction(
            List.of(shape.group(), stencil.tapsY(), stencil.tapsX(), shape.input()),
            shape.panel(),
            shape.column(),
            stencil.pixels(site.samples()),
            in.at(tap.source().withChannel(shape.inputChannel())),
            out.at(point),
            cell,
            new Stmt.Store(cell, Contraction.SUM)));
  }

  private static void product(
      Site site, String formula, Stencil stencil, Tensor source, Filter filter, Sink sink) {
    Panels shape = filter.shape();
    Point point = stencil.target(site.samples(), shape.outputChannel());
    List<Range> parallel = new ArrayList<>(List.of(shape.group()));
    parallel.addAll(stencil.pixels(site.samples()));
    if (stencil.taps() == 0) {
      Body body = new Body();
      body.add(sink.store(point, Expr.ZERO));
      parallel.addAll(List.of(shape.panel(), shape.column()));
      sink.step(site, "0", Sweep.vector(parallel, body));
      return;
    }
    Stencil.Tap tap = stencil.tap(point, stencil.tapsY().index(), stencil.tapsX().index());
    sink.step(
        site,
        formula,
        new Contraction(
            parallel,
            shape.panel(),
            shape.column(),
            List.of(stencil.tapsY(), stencil.tapsX(), shape.input()),
            source.at(tap.source().withChannel(shape.inputChannel())),
            filter.at(tap.ky(), tap.kx()),
            Expr.ZERO,
            sink.store(point, Contraction.SUM)));
  }
}
