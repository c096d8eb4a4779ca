package dev.synapt.processor.emit.java;

import static dev.synapt.processor.ir.Expr.ONE;
import static dev.synapt.processor.ir.Expr.ZERO;

import dev.synapt.annotation.Loss;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Expr.Function;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.plan.lowering.Functions;
import java.util.Locale;

/**
 * The activations and costs of a tiny network, with their derivatives as a textbook writes them.
 */
final class Curves {
  private Curves() {}

  /** {@code a = f(z)}. */
  static Expr value(Nonlinearity f, Expr z) {
    return switch (f.kind()) {
      case NONE -> z;
      case LEAKY_RELU -> z.ifBelow(ZERO, z.times(f.alpha()), z);
      case STEP -> z.ifAbove(ZERO, ONE, ZERO);
      default -> Functions.real(Fn.valueOf(f.kind().name()), z);
    };
  }

  /** {@code gradient · f′(z)}, from {@code a = f(z)} alone unless {@link #needsInput}. */
  static Expr chain(Nonlinearity f, Expr gradient, Expr z, Expr a) {
    return switch (f.kind()) {
      case NONE -> gradient;
      case SIGMOID -> a.times(ONE.minus(a)).times(gradient);
      case TANH -> ONE.minus(a.times(a)).times(gradient);
      case RELU -> a.ifAbove(ZERO, gradient, ZERO);
      case LEAKY_RELU -> a.ifAbove(ZERO, gradient, gradient.times(f.alpha()));
      case STEP -> ZERO;
      case GELU -> {
        Expr below = ONE.plus(Functions.real(Fn.ERF, z.times(Math.sqrt(0.5)))).times(0.5);
        Expr bell = z.times(z).times(-0.5).apply(Function.EXP).times(1 / Math.sqrt(2 * Math.PI));
        yield below.plus(z.times(bell)).times(gradient);
      }
      case SILU -> {
        Expr gate = Functions.real(Fn.SIGMOID, z);
        yield gate.times(ONE.plus(z.times(ONE.minus(gate)))).times(gradient);
      }
      default -> throw new IllegalArgumentException(f + " in a tiny network");
    };
  }

  /** Whether the derivative cannot be told from the function's value. */
  static boolean needsInput(Nonlinearity f) {
    return f.kind() == Nonlinearity.Kind.GELU || f.kind() == Nonlinearity.Kind.SILU;
  }

  /** One output's share of the loss. The log loss uses {@code z}, so that it stays finite. */
  static Expr cost(Loss loss, Expr z, Expr a, Expr y) {
    if (loss == Loss.QUADRATIC) {
      return a.minus(y).times(a.minus(y)).times(0.5);
    }
    Expr tail = ONE.plus(z.apply(Function.ABS).apply(Function.NEG).apply(Function.EXP));
    return z.ifBelow(ZERO, ZERO, z).minus(z.times(y)).plus(tail.apply(Function.LOG));
  }

  /** The function's name in comments. */
  static String name(Nonlinearity f) {
    return f.kind().name().toLowerCase(Locale.ROOT);
  }

  /** {@code f(argument)} in words. */
  static String formula(Nonlinearity f, String argument) {
    return f.equals(Nonlinearity.NONE) ? argument : name(f) + "(" + argument + ")";
  }
}
