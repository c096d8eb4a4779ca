package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt.Index.Operation;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import java.util.ArrayList;
import java.util.List;

/**
 * The layers that only move values: concatenation, reshaping, transposition and padding. Each is a
 * map from the input's points to the output's, which serves both directions.
 */
record Moves(Op op) implements Lowering {
  /** Adds a step that copies a tensor, whatever its strides. */
  static void copy(Site site, String name, String formula, Tensor from, Sink to) {
    Grid grid = Grid.exact(site.samples(), from.shape());
    Body body = new Body();
    Point point = grid.point();
    // The inner loop should be the longer one, and a few channels are not worth a loop.
    if (grid.channels().count() <= 4) {
      body.repeat(
          grid.channels(),
          true,
          c -> body.add(to.store(point.withChannel(c), from.at(point.withChannel(c)))));
      site.step(name, formula, Sweep.scalar(List.of(grid.samples(), grid.y(), grid.x()), body));
    } else {
      body.add(to.store(point, from.at(point)));
      site.step(name, formula, Sweep.scalar(grid.all(), body));
    }
  }

  @Override
  public boolean readsVectors() {
    return false;
  }

  @Override
  public void forward(Site site, Sink out) {
    if (op instanceof Op.Pad pad) {
      site.map(
          "fill",
          site.formula("the padding's value"),
          site.shape(),
          out,
          point -> Expr.of(pad.value()));
    }
    for (int i = 0; i < site.inputs().size(); i++) {
      Tensor input = site.inputs().get(i);
      Grid grid = Grid.exact(site.samples(), input.shape());
      Body body = new Body();
      body.add(out.store(destination(site, i, grid.point(), body), input.at(grid.point())));
      site.step("forward", site.formula("in, moved to its place"), sweep(site, i, grid, body));
    }
  }

  @Override
  public void backward(Site site, Tensor delta, List<Sink> inputs) {
    for (int i = 0; i < inputs.size(); i++) {
      Grid grid = Grid.exact(site.samples(), site.inputs().get(i).shape());
      Body body = new Body();
      body.add(
          inputs.get(i).store(grid.point(), delta.at(destination(site, i, grid.point(), body))));
      site.toInput(i).step("backward", "dIn = dOut, moved back", sweep(site, i, grid, body));
    }
  }

  private Sweep sweep(Site site, int input, Grid grid, Body body) {
    List<Range> ranges = grid.all();
    boolean wholeVectors =
        (op instanceof Op.Concat || op instanceof Op.Pad)
            && site.inputs().get(input).shape().channels() % Kernel.ALIGNMENT == 0;
    return wholeVectors ? Sweep.vector(ranges, body) : Sweep.scalar(ranges, body);
  }

  private Point destination(Site site, int input, Point point, Body body) {
    Shape in = site.inputs().get(input).shape();
    List<Affine> indices = new ArrayList<>(indices(in, point));
    if (op instanceof Op.Pad pad) {
      return point.at(point.y().plus(pad.top()), point.x().plus(pad.left()));
    } else if (op instanceof Op.Concat concat) {
      int before =
          site.inputs().stream()
              .limit(input)
              .mapToInt(tensor -> tensor.shape().sizes().get(concat.axis()))
              .sum();
      indices.set(concat.axis(), indices.get(concat.axis()).plus(before));
    } else if (op instanceof Op.Transpose transpose) {
      indices = transpose.order().stream().map(indices::get).toList();
    } else {
      indices =
          unflatten(
              point.channel().then(in.height(), point.y()).then(in.width(), point.x()),
              site.shape().sizes(),
              body);
    }
    Affine y = indices.size() == 3 ? indices.get(1) : Affine.ZERO;
    Affine x = indices.size() > 1 ? indices.get(indices.size() - 1) : Affine.ZERO;
    return new Point(point.sample(), y, x, indices.get(0));
  }

  private static List<Affine> indices(Shape shape, Point point) {
    return switch (shape.rank()) {
      case 1 -> List.of(point.channel());
      case 2 -> List.of(point.channel(), point.x());
      default -> List.of(point.channel(), point.y(), point.x());
    };
  }

  private static List<Affine> unflatten(Affine flat, List<Integer> sizes, Body body) {
    List<Affine> indices = new ArrayList<>();
    Affine rest = flat;
    for (int axis = sizes.size() - 1; axis > 0; axis--) {
      int size = sizes.get(axis);
      indices.add(0, size == 1 ? Affine.ZERO : body.index("place", Operation.MOD, rest, size));
      rest = body.index("rest", Operation.DIV, rest, size);
    }
    indices.add(0, rest);
    return indices;
  }
}
