package dev.synapt.processor.plan;

import static dev.synapt.processor.ir.Expr.ONE;
import static dev.synapt.processor.ir.Expr.ZERO;

import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Expr.Function;
import dev.synapt.processor.layer.Nonlinearity;
import java.util.Locale;

/** Each element-wise activation and its derivative, stated once for every back end. */
public final class Activations {
  private static final double GELU_CUBIC = 0.044715;
  private static final double GELU_SCALE = 2 * Math.sqrt(2 / Math.PI);

  private Activations() {}

  /** {@code a = f(z)}. */
  public static Expr value(Nonlinearity f, Expr z) {
    Expr alpha = Expr.of(f.alpha());
    Expr beta = Expr.of(f.beta());
    return switch (f.kind()) {
      case NONE -> z;
      case SIGMOID -> sigmoid(z);
      case TANH -> tanh(z);
      case RELU -> z.ifBelow(ZERO, ZERO, z);
      case LEAKY_RELU -> z.ifBelow(ZERO, z.times(alpha), z);
      case STEP -> z.ifAbove(ZERO, ONE, ZERO);
      case GELU -> z.times(normal(z));
      case GELU_TANH -> z.times(sigmoid(geluArgument(z)));
      case SILU -> z.times(sigmoid(z));
      case CLIP -> f.alpha() > f.beta() ? beta : z.ifAbove(beta, beta, z.ifBelow(alpha, alpha, z));
      case SOFTMAX, LOG_SOFTMAX -> throw new IllegalArgumentException(f + " is not element-wise");
    };
  }

  /** {@code gradient · f′(z)}, from {@code a = f(z)} alone unless {@link #needsInput}. */
  public static Expr chain(Nonlinearity f, Expr gradient, Expr z, Expr a) {
    return switch (f.kind()) {
      case NONE -> gradient;
      case SIGMOID -> a.times(ONE.minus(a)).times(gradient);
      case TANH -> ONE.minus(a.times(a)).times(gradient);
      case RELU -> a.ifAbove(ZERO, gradient, ZERO);
      case LEAKY_RELU -> (needsInput(f) ? z : a).ifAbove(ZERO, gradient, gradient.times(f.alpha()));
      case STEP -> ZERO;
      case GELU ->
          normal(z).plus(z.times(bell(z)).times(1 / Math.sqrt(2 * Math.PI))).times(gradient);
      case GELU_TANH ->
          gated(z, geluArgument(z), polynomial(z.times(z), GELU_SCALE, 3 * GELU_SCALE * GELU_CUBIC))
              .times(gradient);
      case SILU -> gated(z, z, ONE).times(gradient);
      case CLIP ->
          a.ifAbove(Expr.of(f.alpha()), a.ifBelow(Expr.of(f.beta()), gradient, ZERO), ZERO);
      case SOFTMAX, LOG_SOFTMAX -> throw new IllegalArgumentException(f + " is not element-wise");
    };
  }

  /** Whether the derivative cannot be told from the function's value. */
  public static boolean needsInput(Nonlinearity f) {
    return switch (f.kind()) {
      case GELU, GELU_TANH, SILU -> true;
      case LEAKY_RELU -> f.alpha() < 0;
      default -> false;
    };
  }

  /** The function's name in comments. */
  public static String name(Nonlinearity f) {
    return f.kind().name().toLowerCase(Locale.ROOT);
  }

  /** {@code f(argument)} in words. */
  public static String formula(Nonlinearity f, String argument) {
    return f.equals(Nonlinearity.NONE) ? argument : name(f) + "(" + argument + ")";
  }

  /** {@code c₀ + c₁x + c₂x² + …} by Horner's rule. */
  public static Expr polynomial(Expr x, double... coefficients) {
    Expr sum = Expr.of(coefficients[coefficients.length - 1]);
    for (int i = coefficients.length - 2; i >= 0; i--) {
      sum = new Expr.Fma(sum, x, Expr.of(coefficients[i]));
    }
    return sum;
  }

  private static Expr sigmoid(Expr z) {
    return ONE.over(ONE.plus(z.apply(Function.NEG).apply(Function.EXP)));
  }

  /** Near 0 the closed form cancels, so the series takes over. */
  private static Expr tanh(Expr z) {
    Expr series = z.times(polynomial(z.times(z), 1, -1 / 3.0, 2 / 15.0, -17 / 315.0, 62 / 2835.0));
    Expr closed = ONE.minus(Expr.of(2).over(z.times(2).apply(Function.EXP).plus(ONE)));
    return z.apply(Function.ABS).ifBelow(Expr.of(0.3), series, closed);
  }

  /** The normal distribution function, by Abramowitz and Stegun's 26.2.17: within 7.5e-8. */
  private static Expr normal(Expr z) {
    Expr t = ONE.over(polynomial(z.apply(Function.ABS), 1, 0.2316419));
    Expr tail =
        polynomial(t, 0.319381530, -0.356563782, 1.781477937, -1.821255978, 1.330274429)
            .times(t)
            .times(bell(z))
            .times(1 / Math.sqrt(2 * Math.PI));
    return z.ifBelow(ZERO, tail, ONE.minus(tail));
  }

  private static Expr bell(Expr z) {
    return z.times(z).times(-0.5).apply(Function.EXP);
  }

  /** {@code (1 + tanh u) / 2} is the sigmoid of {@code 2u}, which this is. */
  private static Expr geluArgument(Expr z) {
    return z.times(polynomial(z.times(z), GELU_SCALE, GELU_SCALE * GELU_CUBIC));
  }

  /** The derivative of {@code z · sigmoid(u)}, where {@code slope} is that of {@code u}. */
  private static Expr gated(Expr z, Expr u, Expr slope) {
    Expr gate = sigmoid(u);
    return gate.times(ONE.plus(z.times(slope).times(ONE.minus(gate))));
  }
}
