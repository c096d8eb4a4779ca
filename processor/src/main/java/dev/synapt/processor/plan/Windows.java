package dev.synapt.processor.plan;

import dev.synapt.processor.graph.Window;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.layer.Shape;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** A window's movement between an input and an output, as walks in either direction. */
record Windows(Window window, Shape in, Shape out) {
  /** The loop over the input's channels, a vector at a time. */
  Range channels() {
    return Range.of("c", Tensor.pad(in.channels()));
  }

  Stencil forward() {
    return new Stencil(
        Walk.forward(window.y(), out.height()), Walk.forward(window.x(), out.width()));
  }

  /** The stencils that together write each of the input's cells once. */
  List<Stencil> backward() {
    List<Stencil> stencils = new ArrayList<>();
    List<Walk> xs = Walk.backward(window.x(), in.width(), out.width());
    for (Walk y : Walk.backward(window.y(), in.height(), out.height())) {
      xs.forEach(x -> stencils.add(new Stencil(y, x)));
    }
    return stencils;
  }

  /**
   * Adds the steps that give each of the input's cells the sum of a term for each window over it.
   * Small stencils that move together share a sweep, and so their loads.
   */
  void sumBackward(Site site, String formula, Sink sink, BiFunction<Body, Stencil.Tap, Expr> term) {
    Range channels = channels();
    List<Stencil> stencils = backward();
    boolean small =
        stencils.size() <= Stencil.UNROLLED_TAPS && window.taps() <= Stencil.UNROLLED_TAPS;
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
        stencil.eachTap(body, point, tap -> body.increase(sum, term.apply(body, tap)));
        body.add(sink.store(point, sum));
      }
      site.step(
          "backward", formula, Sweep.vector(together.get(0).cells(site.samples(), channels), body));
    }
  }

  /** The zeros that going forward reads around the input. */
  Border inBorder() {
    return forward().border(in);
  }

  /** The zeros that going backward reads around the output. */
  Border outBorder() {
    return backward().stream()
        .map(stencil -> stencil.border(out))
        .reduce(Border.NONE, Border::union);
  }
}
