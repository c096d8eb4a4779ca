package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Lanes;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes the sweeps that store a value in each cell of a tensor, a vector at a time where they can.
 */
final class Sweeps {
  /** A loop of up to this many rounds costs more than its body. */
  private static final int UNROLLED = 4;

  private Sweeps() {}

  /**
   * The value of a cell. {@code lane} names the variable that runs across a vector, if any does.
   */
  @FunctionalInterface
  interface Cell {
    Expr at(Body body, Point point, @Nullable String lane);
  }

  static void fill(Site site, String name, Tensor target, Expr value) {
    store(site, name, target.buffer().role() + " is cleared", target, (body, point, lane) -> value);
  }

  static void store(Site site, String name, String formula, Tensor target, Cell cell) {
    if (Size.product(target.shape()).is(0)) {
      return;
    }
    Sweep sweep = vector(site.samples(), target, cell);
    site.step(name, formula, sweep != null ? sweep : scalar(site.samples(), target, cell));
  }

  /** The axis along which whole vectors can be stored, or −1. */
  static int lane(Tensor target) {
    List<Integer> order = target.order();
    int last = order.isEmpty() ? -1 : order.get(order.size() - 1);
    return last >= 0
            && target.runsAlong(last)
            && (last == target.paddedAxis()
                || target.shape().get(last).isMultipleOf(Kernel.ALIGNMENT))
        ? last
        : -1;
  }

  /**
   * Whether vectors can do a body, along an axis of that size, without reading past an array's end.
   */
  static boolean suits(List<Stmt> body, String lane, Size size) {
    boolean[] overruns = {false};
    Stmt.rewrite(
        body,
        (buffer, index) -> {
          overruns[0] |= buffer != null && !Tensors.hasSlack(buffer) && index.moves(lane);
          return index;
        });
    return Lanes.suit(body, lane) && !(overruns[0] && !size.isMultipleOf(Kernel.ALIGNMENT));
  }

  /** The sweep in vectors, or null. */
  static @Nullable Sweep vector(Range samples, Tensor target, Cell cell) {
    int lane = lane(target);
    if (lane < 0 || target.buffer().whole()) {
      return null;
    }
    Grid grid = Grid.of(samples, target.shape(), lane);
    String name = grid.axes().get(lane).name();
    Body body = new Body();
    body.store(target.at(grid.point()), cell.at(body, grid.point(), name));
    return suits(body.statements(), name, target.shape().get(lane))
        ? Sweep.vector(grid.loops(target.order()), body)
        : null;
  }

  /**
   * A sweep that touches no cell past an axis's end: in vectors if its last loop is whole ones, and
   * the body allows.
   */
  static Sweep inVectorsIfWhole(List<Range> parallel, Body body) {
    Range last = parallel.isEmpty() ? null : parallel.get(parallel.size() - 1);
    return new Sweep(
        parallel,
        last != null
            && last.count().isMultipleOf(Kernel.ALIGNMENT)
            && Lanes.suit(body.statements(), last.name()),
        body.statements());
  }

  private static Sweep scalar(Range samples, Tensor target, Cell cell) {
    Grid grid = Grid.of(samples, target.shape(), -1);
    List<Integer> order =
        target.order().stream().filter(axis -> !target.shape().get(axis).is(1)).toList();
    int last = order.size() - 1;
    Body body = new Body();
    Consumer<Point> store = point -> body.store(target.at(point), cell.at(body, point, null));
    if (last > 0
        && grid.axes().get(order.get(last)).isFixed()
        && target.shape().get(order.get(last)).most() <= UNROLLED) {
      body.repeat(
          grid.axes().get(order.get(last)),
          true,
          place -> store.accept(grid.point().with(order.get(last), place)));
      return Sweep.scalar(grid.loops(order.subList(0, last)), body);
    }
    store.accept(grid.point());
    return Sweep.scalar(grid.loops(order), body);
  }
}
