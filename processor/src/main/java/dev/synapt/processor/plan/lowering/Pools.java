package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.layout.Border;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The sweeps of {@link Op.Pool}. Of equal values the first wins, as in PyTorch. */
final class Pools {
  private static final Expr NEVER = Expr.of(Float.NEGATIVE_INFINITY);

  private final Lowering lowering;
  private final Site site;
  private final Value pool;
  private final Op.Pool op;
  private final Geometry geometry;
  private final Range channels;

  /** The largest value of some taps, and the number of the tap that has it. */
  private record Best(Expr value, Expr tap) {
    Best against(Best later) {
      return new Best(
          later.value.ifAbove(value, later.value, value),
          later.value.ifAbove(value, later.tap, tap));
    }
  }

  Pools(Lowering lowering, Site site, Value pool) {
    this.lowering = lowering;
    this.site = site;
    this.pool = pool;
    op = (Op.Pool) pool.op();
    geometry = Geometry.of(pool);
    channels = new Range("c", Kernel.pad(pool.size(1)));
  }

  /** The zeros that a pool reads around its operands. */
  static Border border(Value pool) {
    Geometry geometry = Geometry.of(pool);
    return ((Op.Pool) pool.op()).form() == Op.Pool.Form.SPREAD
        ? Stencil.outBorder(geometry)
        : Stencil.forward(geometry).border(geometry.in());
  }

  void lower(Sink sink) {
    Tensor source = operand(0);
    if (op.form() == Op.Pool.Form.SPREAD) {
      spread(source, pool.inputs().size() > 1 ? operand(1) : null, sink);
      return;
    }
    Stencil stencil = Stencil.forward(geometry);
    Point point = stencil.target(site.samples(), channels.index());
    Body body = new Body();
    if (op.form() == Op.Pool.Form.SUM) {
      Expr.Var sum = body.variable("sum", Expr.ZERO);
      stencil.eachTap(body, point, tap -> body.increase(sum, source.at(tap.source())));
      body.add(sink.store(point, sum));
    } else {
      Tensor winners = op.form() == Op.Pool.Form.MAX ? winners() : null;
      boolean tells = winners != null || op.form() == Op.Pool.Form.WINNER;
      Function<Stencil.Tap, Best> entrant =
          tap -> new Best(body.let("value", candidate(source, stencil, tap)), Expr.of(code(tap)));
      Best best =
          stencil.taps() <= Stencil.UNROLLED_TAPS
              ? tournament(stencil, point, body, entrant, tells)
              : scan(stencil, point, body, entrant, tells);
      body.add(sink.store(point, op.form() == Op.Pool.Form.MAX ? best.value : best.tap));
      if (winners != null) {
        body.store(winners.at(point), best.tap);
      }
    }
    String what =
        op.form() == Op.Pool.Form.SUM
            ? "the sum"
            : op.form() == Op.Pool.Form.MAX ? "the largest" : "the winner";
    sink.step(
        site,
        what + " of each window of " + lowering.formulas().of(pool.input(0)),
        Sweep.vector(stencil.cells(site.samples(), channels), body));
  }

  /**
   * Each cell gets a term for each window over it. Small stencils that move together share a sweep,
   * and so their loads.
   */
  private void spread(Tensor delta, @Nullable Tensor winners, Sink sink) {
    List<Stencil> stencils = Stencil.backward(geometry);
    int taps = op.window().taps();
    boolean small = stencils.size() <= Stencil.UNROLLED_TAPS && taps <= Stencil.UNROLLED_TAPS;
    Map<Object, List<Stencil>> sweeps = new LinkedHashMap<>();
    stencils.forEach(
        stencil ->
            sweeps
                .computeIfAbsent(
                    small ? stencil.pixels(site.samples()) : stencil, key -> new ArrayList<>())
                .add(stencil));
    for (List<Stencil> together : sweeps.values()) {
      Body body = new Body();
      for (Stencil stencil : together) {
        Point point = stencil.target(site.samples(), channels.index());
        Expr.Var sum = body.variable("sum", Expr.ZERO);
        stencil.eachTap(
            body,
            point,
            tap -> {
              Expr term = body.once("delta", delta.at(tap.source()));
              body.increase(
                  sum,
                  winners == null
                      ? term
                      : body.once("won", winners.at(tap.source()))
                          .ifEqual(Expr.of(code(tap).times(-1).plus(taps - 1)), term, Expr.ZERO));
            });
        body.add(sink.store(point, sum));
      }
      sink.step(
          site,
          "the sum of "
              + lowering.formulas().of(pool.input(0))
              + " over the windows that "
              + (winners == null ? "hold this cell" : "this cell won"),
          Sweep.vector(together.get(0).cells(site.samples(), channels), body));
    }
  }

  /** Room for the winners of the same windows, if the plan needs them. */
  private @Nullable Tensor winners() {
    Op wanted = new Op.Pool(Op.Pool.Form.WINNER, op.window(), op.height(), op.width());
    for (Value sibling : lowering.fusion().readers(pool.input(0))) {
      if (sibling.op().equals(wanted) && lowering.tensors().find(sibling) == null) {
        Tensor tensor =
            lowering.tensors().allocate(site, "winners", sibling, lowering.orders().of(sibling));
        lowering.tensors().put(sibling, tensor);
        return tensor;
      }
    }
    return null;
  }

  /** Taps meet in pairs, round by round, so that few comparisons wait for another. */
  private static Best tournament(
      Stencil stencil, Point point, Body body, Function<Stencil.Tap, Best> entrant, boolean tells) {
    List<Best> left = new ArrayList<>();
    stencil.eachTap(body, point, tap -> left.add(entrant.apply(tap)));
    while (left.size() > 1) {
      for (int i = 0; i + 1 < left.size(); i++) {
        Best winner = left.get(i).against(left.remove(i + 1));
        left.set(
            i,
            new Best(
                body.let("max", winner.value), tells ? body.let("best", winner.tap) : Expr.ZERO));
      }
    }
    return left.get(0);
  }

  private static Best scan(
      Stencil stencil, Point point, Body body, Function<Stencil.Tap, Best> entrant, boolean tells) {
    Expr.Var max = body.variable("max", NEVER);
    Expr best = tells ? body.variable("best", Expr.ZERO) : Expr.ZERO;
    stencil.eachTap(
        body,
        point,
        tap -> {
          Best winner = new Best(max, best).against(entrant.apply(tap));
          if (best instanceof Expr.Var variable) {
            body.assign(variable, winner.tap);
          }
          body.assign(max, winner.value);
        });
    return new Best(max, best);
  }

  /** A tap's value, which is −∞ in the padding. */
  private Expr candidate(Tensor source, Stencil stencil, Stencil.Tap tap) {
    Expr row = handicap(stencil.y(), tap.ky(), tap.source().along(2), geometry.in().height());
    Expr column = handicap(stencil.x(), tap.kx(), tap.source().along(3), geometry.in().width());
    return source.at(tap.source()).plus(row.plus(column));
  }

  private static Expr handicap(Walk walk, Affine tap, Affine source, Size size) {
    Expr handicap = Expr.ZERO;
    if (walk.source(Affine.ZERO, tap.isConstant() ? tap : Affine.ZERO).constant() < 0) {
      handicap = Expr.of(source).ifBelow(Expr.ZERO, NEVER, handicap);
    }
    if (walk.reachAfter(size, tap.isConstant() ? tap.constant() : walk.taps() - 1) > 0) {
      handicap = Expr.of(source.plus(size.times(-1))).ifBelow(Expr.ZERO, handicap, NEVER);
    }
    return handicap;
  }

  private Affine code(Stencil.Tap tap) {
    return tap.ky().then(op.window().x().size(), tap.kx());
  }

  private Tensor operand(int index) {
    return lowering.tensors().image(site, pool.input(index), border(pool), true);
  }
}
