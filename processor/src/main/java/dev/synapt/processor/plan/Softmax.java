package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Expr.Function;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Nonlinearity.Dimension;
import java.util.ArrayList;
import java.util.List;

/** Softmax and log-softmax over the rows of a grid: the one activation that is not element-wise. */
final class Softmax {
  private final boolean log;
  private final Point point;
  private final Range samples;
  private final List<Range> rows = new ArrayList<>();
  private final List<Range> across = new ArrayList<>();

  Softmax(Nonlinearity f, Grid grid) {
    log = f.kind() == Nonlinearity.Kind.LOG_SOFTMAX;
    point = grid.point();
    samples = grid.samples();
    (f.across().contains(Dimension.HEIGHT) ? across : rows).add(grid.y());
    (f.across().contains(Dimension.WIDTH) ? across : rows).add(grid.x());
    (f.across().contains(Dimension.CHANNELS) ? across : rows).add(grid.channels());
  }

  Sweep forward(Tensor z, Tensor a) {
    Body body = new Body();
    Expr shifted = z.at(point).minus(maximum(body, z));
    Expr.Var total = body.variable("total", Expr.ZERO);
    body.loops(
        across,
        () -> {
          Expr power = body.let("power", shifted.apply(Function.EXP));
          body.store(a.at(point), power);
          body.increase(total, power);
        });
    Expr value =
        log
            ? shifted.minus(body.let("logTotal", total.apply(Function.LOG)))
            : a.at(point).over(total);
    body.loops(across, () -> body.store(a.at(point), value));
    return eachRow(body);
  }

  /** Turns the gradient of {@code a}, which is in {@code delta}, into that of {@code z}. */
  Sweep backward(Tensor a, Tensor delta) {
    Body body = new Body();
    Expr gradient = delta.at(point);
    Expr.Var total = body.variable("total", Expr.ZERO);
    body.loops(across, () -> body.increase(total, log ? gradient : gradient.times(a.at(point))));
    Expr value =
        log
            ? gradient.minus(probability(a).times(total))
            : a.at(point).times(gradient.minus(total));
    body.loops(across, () -> body.store(delta.at(point), value));
    return eachRow(body);
  }

  /** The log loss and its derivative {@code a·Σy − y}, which holds for targets of any sum. */
  Sweep loss(Tensor z, Tensor a, Tensor target, Tensor delta, Expr weight, Expr.Load costCell) {
    Body body = new Body();
    Expr y = target.at(point);
    Expr.Var cost = body.variable("loss", Expr.ZERO);
    body.loops(
        rows,
        () -> {
          Expr shifted = z.at(point).minus(maximum(body, z));
          // The largest output is 1 / Σ exp(shifted), so the sum need not be taken again.
          Expr top = maximum(body, a);
          Expr logTop = body.let("logTop", log ? top : top.apply(Function.LOG));
          Expr.Var mass = body.variable("mass", Expr.ZERO);
          body.loops(
              across,
              () -> {
                body.increase(mass, y);
                body.assign(cost, cost.minus(y.times(shifted.plus(logTop))));
              });
          body.loops(
              across,
              () -> body.store(delta.at(point), probability(a).times(mass).minus(y).times(weight)));
        });
    body.store(costCell, cost);
    return Sweep.scalar(List.of(samples), body);
  }

  private Expr probability(Tensor a) {
    return log ? a.at(point).apply(Function.EXP) : a.at(point);
  }

  private Expr maximum(Body body, Tensor values) {
    Expr.Var max = body.variable("max", Expr.of(Float.NEGATIVE_INFINITY));
    Expr value = values.at(point);
    body.loops(across, () -> body.assign(max, value.ifAbove(max, value, max)));
    return max;
  }

  private Sweep eachRow(Body body) {
    List<Range> parallel = new ArrayList<>(List.of(samples));
    parallel.addAll(rows);
    return Sweep.scalar(parallel, body);
  }
}
