package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.plan.Activations;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * Prints statements with the Vector API. Everything is written out in place, because a vector that
 * crosses a call which was not inlined goes to the heap.
 *
 * <p>C2 inlines a call only if it knows the receiver's class, or the JDK's profile of that call has
 * one. All code in a JVM shares those profiles, so a receiver of unknown class is cast. So is each
 * value that is stored: in a long method C2 inlines late, and has lost the class by then.
 */
final class VectorPrinter extends ScalarPrinter {
  /** Adding this to a small float leaves its nearest whole number in the low bits. */
  private static final float ROUNDER = 0x1.8p23f;

  /** Activations have saturated here, and the reciprocal of the result is still a normal float. */
  private static final Expr LARGEST_EXPONENT = Expr.of(80);

  private final String lane;
  private final Lines lines;
  private final Set<String> vectors = new HashSet<>();

  /** The vectors whose class the JIT cannot infer. */
  private final Set<String> untyped = new HashSet<>();

  private int hashes;

  /** A printer for which the index variable {@code lane} runs across a vector. */
  VectorPrinter(Map<Buffer, String> arrays, Lines lines, String lane) {
    super(arrays, lines);
    this.lines = lines;
    this.lane = lane;
  }

  @Override
  protected String declare(String name, Expr value, boolean mutable) {
    if (!mutable && !varies(value)) {
      return super.declare(name, value, false);
    }
    boolean typed = !mutable && isTyped(value);
    vectors.add(name);
    if (typed) {
      untyped.remove(name);
    } else {
      untyped.add(name);
    }
    return "FloatVector " + name + " = " + vector(value) + ";";
  }

  @Override
  public void printFactor(String name, Expr value) {
    vectors.add(name);
    lines.add("FloatVector " + name + " = " + receiver(value) + ";");
  }

  @Override
  protected String assigned(Expr value) {
    return vector(value);
  }

  @Override
  protected String store(Expr.Load cell, Expr value) {
    return cast(value) + ".intoArray(" + array(cell.buffer()) + ", " + index(cell.index()) + ");";
  }

  /**
   * The API's own EXP may differ between interpreted and compiled code, which would break
   * repeatability. This one is {@code 2^k · e^r} with {@code |r| ≤ ln 2 / 2}, and a series for e^r.
   */
  @Override
  protected Expr expand(Expr value) {
    Expr inner = value.mapOperands(this::expand);
    if (!(inner instanceof Expr.Unary unary
        && unary.function() == Expr.Function.EXP
        && varies(inner))) {
      return inner;
    }
    Expr x = unary.operand();
    Expr least = LARGEST_EXPONENT.times(-1);
    Expr clamped = x.ifAbove(LARGEST_EXPONENT, LARGEST_EXPONENT, x.ifBelow(least, least, x));
    Expr rounded = clamped.times(1.4426950408889634).plus(Expr.of(ROUNDER));
    Expr k = rounded.minus(Expr.of(ROUNDER));
    Expr r = clamped.plus(k.times(-0.693359375)).plus(k.times(2.12194440e-4));
    Expr series = Activations.polynomial(r, 1, 1, 1 / 2.0, 1 / 6.0, 1 / 24.0, 1 / 120.0, 1 / 720.0);
    // From here on, EXP of the rounded value stands for 2^k.
    return series.times(rounded.apply(Expr.Function.EXP));
  }

  private boolean varies(Expr value) {
    return value.contains(
        part ->
            (part instanceof Expr.Var variable && vectors.contains(variable.name()))
                || (part instanceof Expr.Load load && load.index().factor(lane) != 0)
                || part instanceof Expr.Random);
  }

  private String vector(Expr value) {
    if (!varies(value)) {
      return value.equals(Expr.ZERO) ? "zero(F)" : "broadcast(F, " + value(value) + ")";
    } else if (value instanceof Expr.Var variable) {
      return variable.name();
    } else if (value instanceof Expr.Load load) {
      return "fromArray(F, " + array(load.buffer()) + ", " + index(load.index()) + ")";
    } else if (value instanceof Expr.Random random) {
      return noise(random);
    } else if (value instanceof Expr.Unary unary) {
      return receiver(unary.operand())
          + switch (unary.function()) {
            case NEG -> ".neg()";
            case ABS -> ".abs()";
            case SQRT -> ".sqrt()";
            case EXP ->
                ".reinterpretAsInts().lanewise(VectorOperators.LSHL, 23).add(0x3F800000).reinterpretAsFloats()";
            case LOG -> throw new IllegalArgumentException("a logarithm in a kernel with lanes");
          };
    } else if (value instanceof Expr.Binary binary) {
      boolean swap =
          !varies(binary.left())
              && (binary.operator() == Expr.Operator.ADD || binary.operator() == Expr.Operator.MUL);
      return receiver(swap ? binary.right() : binary.left())
          + "."
          + binary.operator().name().toLowerCase(Locale.ROOT)
          + "("
          + argument(swap ? binary.left() : binary.right())
          + ")";
    } else if (value instanceof Expr.Fma fma) {
      return receiver(fma.left())
          + ".fma("
          + vector(fma.right())
          + ", "
          + vector(fma.addend())
          + ")";
    }
    Expr.Select select = (Expr.Select) value;
    return receiver(select.otherwise())
        + ".blend("
        + argument(select.then())
        + ", "
        + receiver(select.left())
        + ".compare(VectorOperators."
        + select.comparison()
        + ", "
        + argument(select.right())
        + "))";
  }

  private String cast(Expr value) {
    return "V.cast(" + vector(value) + ")";
  }

  private String receiver(Expr value) {
    return isTyped(value) ? vector(value) : cast(value);
  }

  /**
   * Arithmetic passes its receiver's class on. Loads, broadcasts and reinterpretations have none.
   */
  private boolean isTyped(Expr value) {
    if (value instanceof Expr.Var variable && untyped.contains(variable.name())) {
      return false;
    }
    return varies(value)
        && !(value instanceof Expr.Load)
        && !(value instanceof Expr.Unary unary && unary.function() == Expr.Function.EXP);
  }

  private String argument(Expr value) {
    return varies(value) ? vector(value) : value(value);
  }

  /** The same hash as the runtime's {@code Noise.uniform}. */
  private String noise(Expr.Random random) {
    String h = "hash" + hashes++;
    String shifted =
        h + " = " + h + ".lanewise(VectorOperators.XOR, " + h + ".lanewise(VectorOperators.LSHR, ";
    lines.add(
        "IntVector " + h + " = LANE_NUMBERS.add(" + index(random.index()) + ").mul(0x9E3779B1);");
    lines.add(
        h
            + " = "
            + h
            + ".lanewise(VectorOperators.XOR, Float.floatToRawIntBits("
            + value(random.key())
            + "));");
    lines.add(shifted + "16)).mul(0x85EBCA6B);");
    lines.add(shifted + "13)).mul(0xC2B2AE35);");
    lines.add(shifted + "16));");
    return "V.cast("
        + h
        + ".lanewise(VectorOperators.LSHR, 9).or(0x3F800000).reinterpretAsFloats()).sub(1.0f)";
  }
}
