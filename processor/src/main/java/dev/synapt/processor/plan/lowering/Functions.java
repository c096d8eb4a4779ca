package dev.synapt.processor.plan.lowering;

import static dev.synapt.processor.ir.Expr.ONE;
import static dev.synapt.processor.ir.Expr.ZERO;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Expr.Comparison;
import dev.synapt.processor.ir.Expr.Function;
import dev.synapt.processor.ir.Expr.Operator;

/**
 * Each function of elements, stated once for every back end. Bools are the floats 0 and 1, and
 * integers are longs.
 */
public final class Functions {
  private static final double GELU_CUBIC = 0.044715;
  private static final double GELU_SCALE = 2 * Math.sqrt(2 / Math.PI);
  private static final Expr NOUGHT = new Expr.Whole(0);

  private Functions() {}

  /** A function of floats. */
  public static Expr real(Fn fn, Expr... operands) {
    Expr a = operands[0];
    Expr b = operands[Math.min(1, operands.length - 1)];
    return switch (fn) {
      case NEG, ABS, FLOOR, CEIL, SQRT, EXP, LOG, SIN, COS, TAN, ASIN, ACOS, ATAN ->
          a.apply(Function.valueOf(fn.name()));
      case ROUND -> a.apply(Function.RINT);
      case SIGN -> a.ifAbove(ZERO, ONE, a.ifBelow(ZERO, Expr.of(-1), a));
      case ERF -> erf(a);
      case SIGMOID -> sigmoid(a);
      case TANH -> tanh(a);
      case RELU -> a.ifBelow(ZERO, ZERO, a);
      case GELU -> a.times(normal(a));
      case GELU_TANH ->
          a.times(
              sigmoid(a.times(Expr.polynomial(a.times(a), GELU_SCALE, GELU_SCALE * GELU_CUBIC))));
      case SILU -> a.times(sigmoid(a));
      case STOP, CAST -> a;
      case ADD, SUB, MUL, DIV, REM -> binary(fn, a, b);
      case POW ->
          b.equals(Expr.of(2))
              ? a.times(a)
              : b.equals(Expr.of(3)) ? a.times(a).times(a) : binary(fn, a, b);
      case MIN -> extreme(a, b, true);
      case MAX -> extreme(a, b, false);
      case AND -> select(a, b, ZERO);
      case OR -> select(a, ONE, b);
      case XOR -> b.equals(ONE) ? select(a, ZERO, ONE) : a.ifEqual(b, ZERO, ONE);
      case LESS -> a.ifBelow(b, ONE, ZERO);
      case LESS_EQUAL -> new Expr.Select(Comparison.LE, a, b, ONE, ZERO);
      case EQUAL -> a.ifEqual(b, ONE, ZERO);
      case FMA -> new Expr.Fma(a, b, operands[2]);
      case SELECT -> select(a, b, operands[2]);
      case SHIFT_LEFT, SHIFT_RIGHT -> throw new IllegalArgumentException(fn + " of floats");
    };
  }

  /** A function that gives that type, of operands of any. */
  static Expr of(Fn fn, Type type, Expr... operands) {
    Expr a = operands[0];
    if (fn == Fn.CAST) {
      return type == Type.BOOL
          ? a.ifEqual(a.isWhole() ? NOUGHT : ZERO, ZERO, ONE)
          : type.isReal() ? toFloat(a) : wrapped(type, a.isWhole() ? a : a.apply(Function.TO_LONG));
    }
    if (!type.isInteger()) {
      return real(fn, operands);
    }
    Expr b = operands[Math.min(1, operands.length - 1)];
    return switch (fn) {
      case SELECT, STOP -> real(fn, operands);
      case SIGN -> a.ifAbove(NOUGHT, new Expr.Whole(1), a.ifBelow(NOUGHT, new Expr.Whole(-1), a));
      case RELU -> a.ifBelow(NOUGHT, NOUGHT, a);
      case MIN -> a.ifBelow(b, a, b);
      case MAX -> a.ifAbove(b, a, b);
      case NEG, ABS -> wrapped(type, real(fn, a));
      case DIV, REM ->
          wrapped(
              type,
              b instanceof Expr.Whole known && known.value() != 0
                  ? binary(fn, a, b)
                  : b.ifEqual(
                      NOUGHT, NOUGHT, binary(fn, a, b.ifEqual(NOUGHT, new Expr.Whole(1), b))));
      default -> wrapped(type, binary(fn, a, b));
    };
  }

  /** One element of a constant. */
  static Expr literal(Data data) {
    return data.type().isInteger() ? new Expr.Whole(data.integer(0)) : Expr.of(data.real(0));
  }

  /** Whether it takes an exponential or the like. */
  static boolean isCostly(Expr value) {
    return value.contains(
        part -> part instanceof Expr.Unary unary && unary.function().compareTo(Function.EXP) >= 0);
  }

  private static Expr toFloat(Expr value) {
    return !value.isWhole()
        ? value
        : value instanceof Expr.FromIndex number
            ? Expr.of(number.index())
            : value.apply(Function.TO_FLOAT);
  }

  /** The graph says where a product and a sum may share one rounding, so none is fused here. */
  private static Expr binary(Fn fn, Expr a, Expr b) {
    return new Expr.Binary(Operator.valueOf(fn.name()), a, b);
  }

  private static Expr wrapped(Type type, Expr value) {
    if (type.bits() == Long.SIZE) {
      return value;
    }
    Expr mask = new Expr.Whole((1L << type.bits()) - 1);
    Expr least = new Expr.Whole(type.least());
    return type.isSigned()
        ? binary(Fn.ADD, binary(Fn.AND, binary(Fn.SUB, value, least), mask), least)
        : binary(Fn.AND, value, mask);
  }

  /** A NaN on either side is the result. */
  private static Expr extreme(Expr a, Expr b, boolean least) {
    if (a instanceof Expr.Const && !(b instanceof Expr.Const)) {
      return extreme(b, a, least);
    }
    Expr chosen = least ? b.ifBelow(a, b, a) : b.ifAbove(a, b, a);
    return b instanceof Expr.Const known && !Float.isNaN(known.value())
        ? chosen
        : b.ifEqual(b, chosen, b);
  }

  private static Expr select(Expr condition, Expr then, Expr otherwise) {
    if (condition instanceof Expr.Const known) {
      return known.value() != 0 ? then : otherwise;
    }
    if (condition instanceof Expr.Select test
        && test.then() instanceof Expr.Const
        && test.otherwise() instanceof Expr.Const) {
      return new Expr.Select(
          test.comparison(),
          test.left(),
          test.right(),
          select(test.then(), then, otherwise),
          select(test.otherwise(), then, otherwise));
    }
    return condition.ifAbove(ZERO, then, otherwise);
  }

  private static Expr sigmoid(Expr z) {
    return ONE.over(ONE.plus(z.apply(Function.NEG).apply(Function.EXP)));
  }

  /** Near 0 the closed form cancels, so the series takes over. */
  private static Expr tanh(Expr z) {
    Expr series =
        z.times(Expr.polynomial(z.times(z), 1, -1 / 3.0, 2 / 15.0, -17 / 315.0, 62 / 2835.0));
    Expr closed = ONE.minus(Expr.of(2).over(z.times(2).apply(Function.EXP).plus(ONE)));
    return z.apply(Function.ABS).ifBelow(Expr.of(0.3), series, closed);
  }

  /**
   * Abramowitz and Stegun's 7.1.26: within 1.5e-7. Near 0 that cancels, so the series takes over.
   */
  private static Expr erf(Expr z) {
    Expr size = z.apply(Function.ABS);
    Expr t = ONE.over(Expr.polynomial(size, 1, 0.3275911));
    Expr tail =
        Expr.polynomial(t, 0.254829592, -0.284496736, 1.421413741, -1.453152027, 1.061405429)
            .times(t)
            .times(z.times(z).apply(Function.NEG).apply(Function.EXP));
    double slope = 2 / Math.sqrt(Math.PI);
    Expr series = z.times(Expr.polynomial(z.times(z), slope, -slope / 3, slope / 10, -slope / 42));
    return size.ifBelow(Expr.of(0.25), series, z.ifBelow(ZERO, tail.minus(ONE), ONE.minus(tail)));
  }

  /** The normal distribution function, by Abramowitz and Stegun's 26.2.17: within 7.5e-8. */
  private static Expr normal(Expr z) {
    Expr t = ONE.over(Expr.polynomial(z.apply(Function.ABS), 1, 0.2316419));
    Expr tail =
        Expr.polynomial(t, 0.319381530, -0.356563782, 1.781477937, -1.821255978, 1.330274429)
            .times(t)
            .times(z.times(z).times(-0.5).apply(Function.EXP))
            .times(1 / Math.sqrt(2 * Math.PI));
    return z.ifBelow(ZERO, tail, ONE.minus(tail));
  }
}
