package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Rewrite;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.layout.Filter;
import dev.synapt.processor.plan.layout.Panels;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Convolution with one filter for each channel. Nothing sums over channels, so it is a sweep. */
record Depthwise(Geometry geometry) implements Convolution {
  private static final int MOST_ACCUMULATORS = 8;
  private static final int MOST_OPERATIONS = 64;

  @Override
  public String description() {
    return "depthwise";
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

  /** A row of the kernel is summed at once, which keeps several FMAs in flight. */
  @Override
  public void weightGradient(Site site, Tensor in, Tensor out, Filter gradient) {
    Panels shape = gradient.shape();
    Stencil stencil = Stencil.forward(geometry);
    Point point = stencil.target(site.samples(), shape.outputChannel());
    boolean wholeRow = stencil.x().taps() <= MOST_ACCUMULATORS;
    Body body = new Body();
    List<Stencil.Tap> taps = new ArrayList<>();
    if (wholeRow) {
      body.repeat(
          stencil.tapsX(), true, kx -> taps.add(stencil.tap(point, stencil.tapsY().index(), kx)));
    } else {
      taps.add(stencil.tap(point, stencil.tapsY().index(), stencil.tapsX().index()));
    }
    List<Expr.Var> sums =
        taps.stream().map(tap -> body.variable("sum", gradient.at(tap.ky(), tap.kx()))).toList();
    body.loops(
        stencil.pixels(site.samples()),
        () -> {
          Expr delta = body.let("delta", out.at(point));
          for (int i = 0; i < taps.size(); i++) {
            body.increase(sums.get(i), in.at(taps.get(i).source()).times(delta));
          }
        });
    for (int i = 0; i < taps.size(); i++) {
      body.store(gradient.at(taps.get(i).ky(), taps.get(i).kx()), sums.get(i));
    }
    List<Range> parallel =
        List.of(
            shape.panel(),
            stencil.tapsY(),
            wholeRow ? Range.of("kx", 1) : stencil.tapsX(),
            shape.column());
    site.step(
        "weightGradient",
        "weightGradient += in * dOut, channel by channel",
        Sweep.vector(parallel, body));
  }

  /** A few neighbours along x are summed together, since they share most of their loads. */
  private static void product(
      Site site, String formula, Stencil stencil, Tensor source, Filter filter, Sink sink) {
    Panels shape = filter.shape();
    Point point = stencil.target(site.samples(), shape.outputChannel());
    Range x = stencil.positionX();
    int together = together(stencil, sink.store(point, Contraction.SUM).value());
    List<Rewrite> neighbours =
        IntStream.range(0, together)
            .<Rewrite>mapToObj(
                i -> (buffer, index) -> index.with(x.name(), x.index().times(together).plus(i)))
            .toList();
    Body body = new Body();
    List<Expr.Var> sums = neighbours.stream().map(each -> body.variable("sum", Expr.ZERO)).toList();
    stencil.eachTap(
        body,
        point,
        tap -> {
          Expr weight = filter.at(tap.ky(), tap.kx());
          weight = together > 1 ? body.let("factor", weight) : weight;
          for (int i = 0; i < together; i++) {
            Expr cell = source.at(tap.source()).rewrite(neighbours.get(i));
            body.increase(
                sums.get(i), (together > 1 ? body.once("cell", cell) : cell).times(weight));
          }
        });
    for (int i = 0; i < together; i++) {
      body.add(sink.store(point, sums.get(i)).rewrite(neighbours.get(i)));
    }
    List<Range> cells =
        stencil.cells(site.samples(), shape.panel(), shape.column()).stream()
            .map(range -> range.equals(x) ? new Range(x.name(), x.count().over(together)) : range)
            .toList();
    sink.step(site, formula, Sweep.vector(cells, body));
  }

  /** The most neighbours that divide a row, and leave a method that C2 inlines all of. */
  private static int together(Stencil stencil, Expr stored) {
    if (stencil.x().taps() < 2 || stencil.x().taps() > Stencil.UNROLLED_TAPS) {
      return 1;
    }
    int most = stencil.taps() > Stencil.UNROLLED_TAPS ? 4 : 2;
    int room = Functions.isCostly(stored) ? most / 2 : MOST_OPERATIONS / (1 + stored.operations());
    return IntStream.rangeClosed(1, Math.max(1, Math.min(most, room)))
        .filter(stencil.x().positions()::isMultipleOf)
        .max()
        .orElseThrow();
  }
}
