package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Lanes;
import dev.synapt.processor.ir.Stmt;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Prints plain Java that rounds as one lane of the vector code does. What differs from lane to lane
 * has fused multiply-adds and an exponential of its own; the rest is portable code in both.
 */
class ExactPrinter extends ScalarPrinter {
  /** Adding this to a small float leaves its nearest whole number in the low bits. */
  private static final Expr ROUNDER = Expr.of(0x1.8p23f);

  /** From here on the exponential is infinite, and up to the other it is 0. */
  private static final Expr GREATEST_EXPONENT = Expr.of(89.5);

  private static final Expr LEAST_EXPONENT = Expr.of(-87.5);

  private final Lanes lanes;
  private int exponentials;

  /** A printer for statements in which the variable {@code lane} runs across a vector. */
  ExactPrinter(Map<Buffer, String> arrays, Lines lines, Set<String> taken, String lane) {
    super(arrays, lines, taken);
    lanes = new Lanes(lane);
  }

  /** The declaration of a variable that may differ from lane to lane. */
  protected String declareVector(String name, Expr value) {
    return super.declare(name, value, true);
  }

  protected final boolean varies(Expr value) {
    return lanes.varies(value);
  }

  @Override
  protected final String declare(String name, Expr value, boolean mutable) {
    return lanes.declare(name, value, mutable)
        ? declareVector(name, value)
        : super.declare(name, value, false);
  }

  @Override
  protected final @Nullable String fused(Expr.Fma fma) {
    return varies(fma)
        ? "Math.fma("
            + value(fma.left())
            + ", "
            + value(fma.right())
            + ", "
            + value(fma.addend())
            + ")"
        : null;
  }

  /**
   * The Vector API's EXP may differ between interpreted and compiled code. This one is {@code 2^(k
   * − 1) · 2e^r} with {@code |r| ≤ ln 2 / 2}, and a series for the latter. It is never denormal.
   */
  @Override
  protected final Expr expand(Expr value) {
    Expr inner = value.mapOperands(this::expand);
    if (!(inner instanceof Expr.Unary unary
        && unary.function() == Expr.Function.EXP
        && varies(inner))) {
      return inner;
    }
    int number = exponentials++;
    Expr x = let("exponent" + number, unary.operand());
    Expr clamped =
        let(
            "clamped" + number,
            x.ifAbove(
                GREATEST_EXPONENT,
                GREATEST_EXPONENT,
                x.ifBelow(LEAST_EXPONENT, LEAST_EXPONENT, x)));
    Expr rounded = let("rounded" + number, clamped.times(1.4426950408889634).plus(ROUNDER));
    Expr k = let("doublings" + number, rounded.minus(ROUNDER));
    Expr r =
        let("reduced" + number, clamped.plus(k.times(-0.693359375)).plus(k.times(2.12194440e-4)));
    Expr series = Expr.polynomial(r, 2, 2, 1, 2 / 6.0, 2 / 24.0, 2 / 120.0, 2 / 720.0);
    return let("exponential" + number, series.times(rounded.apply(Expr.Function.HALF_POWER)));
  }

  private Expr let(String name, Expr value) {
    if (value.isAtom()) {
      return value;
    }
    print(new Stmt.Let(name, value, false));
    return new Expr.Var(name);
  }
}
