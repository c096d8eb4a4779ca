package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/**
 * Where a product's results go, through the maps that follow it.
 *
 * @param name the name of the step that stores them
 * @param formula gives that step's formula from the product's own
 */
record Sink(
    String name, UnaryOperator<String> formula, BiFunction<Point, Expr, Stmt.Store> storing) {
  /** Straight into a tensor. */
  static Sink of(String name, Tensor target) {
    return new Sink(
        name,
        product -> target.buffer().role() + " = " + product,
        (point, value) -> new Stmt.Store(target.at(point), value));
  }

  Stmt.Store store(Point point, Expr value) {
    return storing.apply(point, value);
  }

  void step(Site site, String product, Kernel kernel) {
    site.step(name, formula.apply(product), kernel);
  }
}
