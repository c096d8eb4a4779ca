package dev.synapt.processor.plan;

import dev.synapt.annotation.Loss;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Expr.Function;
import dev.synapt.processor.layer.Nonlinearity;

/** The losses that are sums of one term for each output. {@link Softmax} has the other. */
public final class Losses {
  private Losses() {}

  /** One output's share of the loss. The log loss uses {@code z}, so that it stays finite. */
  public static Expr cost(Loss loss, Expr z, Expr a, Expr y) {
    if (loss == Loss.QUADRATIC) {
      return a.minus(y).times(a.minus(y)).times(0.5);
    }
    Expr tail = Expr.ONE.plus(z.apply(Function.ABS).apply(Function.NEG).apply(Function.EXP));
    return z.ifBelow(Expr.ZERO, Expr.ZERO, z).minus(z.times(y)).plus(tail.apply(Function.LOG));
  }

  /** The derivative of that share with respect to {@code z}. */
  public static Expr delta(Loss loss, Nonlinearity f, Expr z, Expr a, Expr y) {
    return loss == Loss.QUADRATIC ? Activations.chain(f, a.minus(y), z, a) : a.minus(y);
  }

  /** Whether the network has a loss to compute. */
  public static boolean exists(Loss loss) {
    return loss == Loss.QUADRATIC || loss == Loss.LOG;
  }
}
