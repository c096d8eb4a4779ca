package dev.synapt.processor.graph;

/**
 * A function of single elements, with its definition. Operands have one type, which is the
 * result's, except that comparisons give bools and {@link #SELECT} takes one first.
 */
public enum Fn {
  NEG(1),
  ABS(1),
  SIGN(1),
  FLOOR(1),
  CEIL(1),
  /** To the nearest whole number; a half goes to the even one. */
  ROUND(1),
  SQRT(1),
  EXP(1),
  LOG(1),
  SIN(1),
  COS(1),
  TAN(1),
  ASIN(1),
  ACOS(1),
  ATAN(1),
  ERF(1),
  SIGMOID(1),
  TANH(1),
  RELU(1),
  GELU(1),
  GELU_TANH(1),
  SILU(1),
  /** The operand, through which no gradient flows. */
  STOP(1),
  /** To another type. Reals go to integers towards 0, and all but 0 is true. */
  CAST(1),
  ADD(2),
  SUB(2),
  MUL(2),
  /** Integers round towards 0, and give 0 for a divisor of 0. */
  DIV(2),
  POW(2),
  /** NaN if either is. */
  MIN(2),
  /** NaN if either is. */
  MAX(2),
  /** The remainder with the dividend's sign. Integers give 0 for a divisor of 0. */
  REM(2),
  /** Of bools, or of each bit of integers; so are {@link #OR} and {@link #XOR}. */
  AND(2),
  OR(2),
  XOR(2),
  SHIFT_LEFT(2),
  SHIFT_RIGHT(2),
  LESS(2),
  LESS_EQUAL(2),
  EQUAL(2),
  /** {@code a · b + c}, in one rounding where a back end has the instruction. */
  FMA(3),
  /** {@code a ? b : c}. */
  SELECT(3);

  private final int arity;

  Fn(int arity) {
    this.arity = arity;
  }

  /** The number of operands. */
  public int arity() {
    return arity;
  }

  /** Whether it gives a bool. */
  public boolean compares() {
    return this == LESS || this == LESS_EQUAL || this == EQUAL;
  }

  /** Whether operands of that type have a meaning. */
  public boolean takes(Type type) {
    return switch (this) {
      case STOP, CAST, SELECT, EQUAL, LESS, LESS_EQUAL, MIN, MAX -> true;
      case AND, OR, XOR -> !type.isReal();
      case SHIFT_LEFT, SHIFT_RIGHT -> type.isInteger();
      case NEG, ABS, SIGN, RELU, ADD, SUB, MUL, DIV, POW, REM -> type != Type.BOOL;
      default -> type.isReal();
    };
  }

  /** The function of real numbers. Operands past its arity are ignored. */
  public double real(double a, double b, double c) {
    return switch (this) {
      case NEG -> -a;
      case ABS -> Math.abs(a);
      case SIGN -> Math.signum(a);
      case FLOOR -> Math.floor(a);
      case CEIL -> Math.ceil(a);
      case ROUND -> Math.rint(a);
      case SQRT -> Math.sqrt(a);
      case EXP -> StrictMath.exp(a);
      case LOG -> StrictMath.log(a);
      case SIN -> StrictMath.sin(a);
      case COS -> StrictMath.cos(a);
      case TAN -> StrictMath.tan(a);
      case ASIN -> StrictMath.asin(a);
      case ACOS -> StrictMath.acos(a);
      case ATAN -> StrictMath.atan(a);
      case ERF -> erf(a);
      case SIGMOID -> 1 / (1 + StrictMath.exp(-a));
      case TANH -> StrictMath.tanh(a);
      case RELU -> a < 0 ? 0 : a;
      case GELU -> a * (1 + erf(a / Math.sqrt(2))) / 2;
      case GELU_TANH ->
          a * (1 + StrictMath.tanh(Math.sqrt(2 / Math.PI) * (a + 0.044715 * a * a * a))) / 2;
      case SILU -> a / (1 + StrictMath.exp(-a));
      case STOP, CAST -> a;
      case ADD -> a + b;
      case SUB -> a - b;
      case MUL -> a * b;
      case DIV -> a / b;
      case POW -> a == 1 || (a == -1 && Double.isInfinite(b)) ? 1 : StrictMath.pow(a, b);
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case REM -> a % b;
      case LESS -> a < b ? 1 : 0;
      case LESS_EQUAL -> a <= b ? 1 : 0;
      case EQUAL -> a == b ? 1 : 0;
      case FMA -> a * b + c;
      case SELECT -> a != 0 ? b : c;
      case AND, OR, XOR, SHIFT_LEFT, SHIFT_RIGHT ->
          throw new IllegalStateException(this + " of reals");
    };
  }

  /** The function of integers or bools, before the result is wrapped to its type. */
  public long integer(long a, long b, long c) {
    return switch (this) {
      case NEG -> -a;
      case ABS -> Math.abs(a);
      case SIGN -> Long.signum(a);
      case RELU -> Math.max(a, 0);
      case STOP, CAST -> a;
      case ADD -> a + b;
      case SUB -> a - b;
      case MUL -> a * b;
      case DIV -> b == 0 ? 0 : a / b;
      case POW -> (long) StrictMath.pow((double) a, (double) b);
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case REM -> b == 0 ? 0 : a % b;
      case AND -> a & b;
      case OR -> a | b;
      case XOR -> a ^ b;
      case SHIFT_LEFT -> a << b;
      case SHIFT_RIGHT -> a >>> b;
      case LESS -> a < b ? 1 : 0;
      case LESS_EQUAL -> a <= b ? 1 : 0;
      case EQUAL -> a == b ? 1 : 0;
      case SELECT -> a != 0 ? b : c;
      default -> throw new IllegalStateException(this + " of integers");
    };
  }

  /** The series {@code 2/√π · exp(−x²) · Σ 2ⁿx²ⁿ⁺¹ / (2n+1)!!}, whose terms never cancel. */
  private static double erf(double x) {
    if (!(Math.abs(x) < 6)) {
      return Math.signum(x);
    }
    double sum = 0;
    double term = x;
    for (int n = 0; sum + term != sum; n++) {
      sum += term;
      term *= 2 * x * x / (2 * n + 3);
    }
    return 2 / Math.sqrt(Math.PI) * StrictMath.exp(-x * x) * sum;
  }
}
