package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import java.util.List;

/** A slice along one axis. The input's other cells get a gradient of zero. */
record Slicing(Op.Slice slice) implements Lowering {
  @Override
  public boolean readsVectors() {
    return false;
  }

  @Override
  public void forward(Site site, Sink out) {
    Grid grid = Grid.exact(site.samples(), site.shape());
    Body body = new Body();
    body.add(out.store(grid.point(), site.input().at(source(site.shape(), grid.point()))));
    site.step("forward", site.formula("the cells of in that are kept"), sweep(site, grid, body));
  }

  /** A sink takes each cell once, so the zeros and the kept cells meet in a buffer first. */
  @Override
  public void backward(Site layer, Tensor delta, List<Sink> inputs) {
    Site site = layer.toInput(0);
    Shape in = site.input().shape();
    Tensor spread =
        Tensor.channelsLast(
            site.node().name(), "spread", in, Tensor.pad(in.channels()), Border.NONE);
    Sink store = (point, value) -> new Stmt.Store(spread.at(point), value);
    site.map("clear", "spread = 0", in, store, point -> Expr.ZERO);

    Grid grid = Grid.exact(site.samples(), site.shape());
    Body body = new Body();
    body.store(spread.at(source(site.shape(), grid.point())), delta.at(grid.point()));
    site.step("spread", "spread = dOut, moved back", sweep(site, grid, body));
    Moves.copy(site, "backward", "dIn = spread", spread, inputs.get(0));
  }

  private Sweep sweep(Site site, Grid grid, Body body) {
    boolean wholeVectors =
        site.shape().channels() % Kernel.ALIGNMENT == 0
            && (slice.axis() > 0 || (slice.step() == 1 && slice.start() % Kernel.ALIGNMENT == 0));
    return wholeVectors ? Sweep.vector(grid.all(), body) : Sweep.scalar(grid.all(), body);
  }

  private Point source(Shape shape, Point point) {
    if (slice.axis() == 0) {
      return point.withChannel(moved(point.channel()));
    }
    return slice.axis() == shape.rank() - 1
        ? point.at(point.y(), moved(point.x()))
        : point.at(moved(point.y()), point.x());
  }

  private Affine moved(Affine index) {
    return index.times(slice.step()).plus(slice.start());
  }
}
