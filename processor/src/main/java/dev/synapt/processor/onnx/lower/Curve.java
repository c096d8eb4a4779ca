package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Nonlinearity.Kind;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The function {@code p(x) + q(x)·g(r(x))}, for polynomials p, q and r. Exporters spell an
 * activation as many operators in many orders, and all of them come to the same curve.
 *
 * <p>An operation whose result has no such form gives null.
 */
record Curve(Cubic p, Cubic q, Gate g, Cubic r) {
  static final Curve X = polynomial(Cubic.X);

  /** How near a coefficient must be: as near as a float can get. */
  private static final double EXACT = 1e-6;

  /** How near GELU's constants must be, which people type with five digits. */
  private static final double TYPED = 2e-5;

  private static final Cubic HALF_X = Cubic.X.times(0.5);
  private static final Cubic ERF_ARGUMENT = Cubic.X.times(Math.sqrt(0.5));
  private static final Cubic TANH_ARGUMENT =
      new Cubic(List.of(0.0, 1.0, 0.0, 0.044715)).times(Math.sqrt(2 / Math.PI));

  /** The choices of {@code g}. */
  enum Gate {
    NONE,
    SIGMOID,
    TANH,
    ERF,
    SIGN,
    STEP
  }

  static Curve constant(double value) {
    return polynomial(Cubic.constant(value));
  }

  private static Curve polynomial(Cubic p) {
    return new Curve(p, Cubic.ZERO, Gate.NONE, Cubic.ZERO);
  }

  @Nullable Curve plus(Curve other) {
    if (g == Gate.NONE && other.g != Gate.NONE) {
      return other.plus(this);
    }
    boolean alike = other.g == Gate.NONE || (g == other.g && r.equals(other.r));
    return alike ? new Curve(p.plus(other.p), q.plus(other.q), g, r) : null;
  }

  Curve times(double factor) {
    return new Curve(p.times(factor), q.times(factor), g, r);
  }

  @Nullable Curve times(Curve other) {
    if (other.g != Gate.NONE) {
      return g == Gate.NONE ? other.times(this) : null;
    }
    boolean fits = Math.max(p.degree(), q.degree()) + other.p.degree() <= Cubic.DEGREE;
    return fits ? new Curve(p.times(other.p), q.times(other.p), g, r) : null;
  }

  @Nullable Curve minus(Curve other) {
    return plus(other.times(-1));
  }

  @Nullable Curve over(Curve other) {
    return other.isConstant() ? times(1 / other.p.get(0)) : null;
  }

  @Nullable Curve power(Curve exponent) {
    Curve square = exponent.isConstant() ? times(this) : null;
    if (square == null || exponent.p.get(0) == 2) {
      return square;
    }
    return exponent.p.get(0) == 3 ? square.times(this) : null;
  }

  /** The gate applied to this. An odd one gets an argument that rises. */
  @Nullable Curve through(Gate gate) {
    boolean odd = gate == Gate.TANH || gate == Gate.ERF || gate == Gate.SIGN;
    double sign = odd && p.get(1) < 0 ? -1 : 1;
    return g == Gate.NONE ? new Curve(Cubic.ZERO, Cubic.constant(sign), gate, p.times(sign)) : null;
  }

  /** The greater of this and 0. */
  @Nullable Curve rectified() {
    boolean sign = g == Gate.SIGN && is(p, Cubic.ZERO) && is(q, Cubic.ONE);
    return sign ? new Curve(p, q, Gate.STEP, r) : null;
  }

  /** The activation that this is, if any. */
  @Nullable Nonlinearity activation() {
    boolean gelu = is(p, HALF_X) && is(q, HALF_X);
    if (g == Gate.SIGMOID && is(p, Cubic.ZERO) && is(q, Cubic.X) && is(r, Cubic.X)) {
      return Nonlinearity.of(Kind.SILU);
    }
    if (g == Gate.ERF && gelu && r.near(ERF_ARGUMENT, TYPED)) {
      return Nonlinearity.of(Kind.GELU);
    }
    if (g == Gate.TANH && gelu && r.near(TANH_ARGUMENT, TYPED)) {
      return Nonlinearity.of(Kind.GELU_TANH);
    }
    return g == Gate.STEP && r.degree() == 1 ? piecewise() : null;
  }

  private @Nullable Nonlinearity piecewise() {
    double knee = -r.get(0) / r.get(1);
    Cubic left = r.get(1) > 0 ? p : p.plus(q);
    Cubic right = r.get(1) > 0 ? p.plus(q) : p;
    if (knee == 0 && r.get(1) > 0 && is(left, Cubic.ZERO) && is(right, Cubic.ONE)) {
      return Nonlinearity.of(Kind.STEP);
    }
    if (is(right, Cubic.X) && is(left, Cubic.constant(knee))) {
      return Activations.clip(knee, Float.MAX_VALUE);
    }
    if (is(left, Cubic.X) && is(right, Cubic.constant(knee))) {
      return Activations.clip(-Float.MAX_VALUE, knee);
    }
    boolean leaky = knee == 0 && is(right, Cubic.X) && is(left, Cubic.X.times(left.get(1)));
    return leaky ? Activations.leaky(left.get(1)) : null;
  }

  private boolean isConstant() {
    return g == Gate.NONE && p.degree() == 0;
  }

  private static boolean is(Cubic actual, Cubic expected) {
    return actual.near(expected, EXACT);
  }

  /** A polynomial, by its coefficients from the constant up. */
  record Cubic(List<Double> terms) {
    static final int DEGREE = 3;
    static final Cubic ZERO = constant(0);
    static final Cubic ONE = constant(1);
    static final Cubic X = new Cubic(List.of(0.0, 1.0, 0.0, 0.0));

    static Cubic constant(double value) {
      return new Cubic(List.of(value, 0.0, 0.0, 0.0));
    }

    double get(int power) {
      return terms.get(power);
    }

    int degree() {
      return powers().filter(i -> get(i) != 0).max().orElse(0);
    }

    Cubic plus(Cubic other) {
      return new Cubic(powers().mapToObj(i -> get(i) + other.get(i)).toList());
    }

    Cubic times(double factor) {
      return times(constant(factor));
    }

    Cubic times(Cubic other) {
      return new Cubic(
          powers()
              .mapToObj(
                  n ->
                      IntStream.rangeClosed(0, n).mapToDouble(i -> get(i) * other.get(n - i)).sum())
              .toList());
    }

    boolean near(Cubic other, double tolerance) {
      return powers()
          .allMatch(i -> Math.abs(get(i) - other.get(i)) <= tolerance * Math.abs(other.get(i)));
    }

    private static IntStream powers() {
      return IntStream.rangeClosed(0, DEGREE);
    }
  }
}
