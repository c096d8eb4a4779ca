package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Prints statements with the Vector API. Everything is written out in place, because a vector that
 * crosses a call which was not inlined goes to the heap.
 *
 * <p>C2 inlines a call only if it knows the receiver's class, or the JDK's profile of that call has
 * one. All code in a JVM shares those profiles, so a receiver of unknown class is cast. So is each
 * value that is stored: in a long method C2 inlines late, and has lost the class by then.
 */
final class VectorPrinter extends ExactPrinter {
  private final Lines lines;
  private final String lane;

  /** The variables that a statement changes. */
  private final Set<String> changed;

  /** The vectors whose class the JIT cannot infer. */
  private final Set<String> untyped = new HashSet<>();

  private int hashes;

  /** Whether the loop around the next statement carries a vector. */
  private boolean summing;

  /** A printer for those statements, in which the variable {@code lane} runs across a vector. */
  VectorPrinter(
      Map<Buffer, String> arrays, Lines lines, Set<String> taken, String lane, List<Stmt> body) {
    super(arrays, lines, taken, lane);
    this.lines = lines;
    this.lane = lane;
    changed =
        Stmt.all(body)
            .filter(Stmt.Assign.class::isInstance)
            .map(statement -> ((Stmt.Assign) statement).name())
            .collect(Collectors.toSet());
  }

  @Override
  protected String step(Range range) {
    return range.name().equals(lane) ? "LANES" : "1";
  }

  @Override
  protected String index(Affine index) {
    return super.index(index.without(Dialect.LANE));
  }

  /**
   * JDK 17 boxes a vector that a loop carries if an inner loop, which may be skipped, changes it.
   * So an inner sum that always has a round is tested only at its end.
   */
  @Override
  protected void printLoop(Stmt.Loop loop) {
    Range range = loop.range();
    boolean inSum = summing;
    summing = carries(loop);
    if (inSum && summing && !range.isFixed() && range.count().least() > 0) {
      lines.add("int " + range.name() + " = 0;").open("do");
      printBody(loop.body());
      lines.close(" while (++" + range.name() + " < " + range.count() + ");");
    } else {
      super.printLoop(loop);
    }
    summing = inSum;
  }

  /** Whether a loop changes a variable that was declared before it. */
  private static boolean carries(Stmt.Loop loop) {
    Set<String> declared = new HashSet<>();
    for (Stmt statement : Stmt.all(loop.body()).toList()) {
      if (statement instanceof Stmt.Let let) {
        declared.add(let.name());
      } else if (statement instanceof Stmt.Assign assign && !declared.contains(assign.name())) {
        return true;
      }
    }
    return false;
  }

  @Override
  protected String declareVector(String name, Expr value) {
    boolean factor = !varies(value) && !changed.contains(name);
    String text = factor ? cast(value) : vector(value);
    if (factor || (isTyped(value) && !changed.contains(name))) {
      untyped.remove(name);
    } else {
      untyped.add(name);
    }
    return "FloatVector " + name + " = " + text + ";";
  }

  @Override
  protected String assigned(Expr value) {
    return vector(value);
  }

  @Override
  protected String store(Expr.Load cell, Expr value) {
    return cast(value) + ".intoArray(" + array(cell.buffer()) + ", " + index(cell.index()) + ");";
  }

  private String vector(Expr value) {
    if (!varies(value)) {
      return value.equals(Expr.ZERO) ? "zero(F)" : "broadcast(F, " + value(value) + ")";
    } else if (value instanceof Expr.Var variable) {
      return variable.name();
    } else if (value instanceof Expr.Load load) {
      return "fromArray(F, " + array(load.buffer()) + ", " + index(load.index()) + ")";
    } else if (value instanceof Expr.FromIndex number) {
      return "LANE_FLOATS.add((float) (" + index(number.index()) + "))";
    } else if (value instanceof Expr.Random random) {
      return noise(random);
    } else if (value instanceof Expr.Unary unary) {
      return receiver(unary.operand())
          + switch (unary.function()) {
            case NEG -> ".neg()";
            case ABS -> ".abs()";
            case SQRT -> ".sqrt()";
            case HALF_POWER ->
                ".reinterpretAsInts().lanewise(VectorOperators.LSHL, 23).add(0x3F000000).reinterpretAsFloats()";
            default ->
                throw new IllegalArgumentException(unary.function() + " in a kernel with lanes");
          };
    } else if (value instanceof Expr.Binary binary) {
      boolean swap =
          !varies(binary.left())
              && (binary.operator() == Expr.Operator.ADD || binary.operator() == Expr.Operator.MUL);
      return receiver(swap ? binary.right() : binary.left())
          + "."
          + name(binary.operator())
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
    if (select.left().isWhole()) {
      Expr holds =
          new Expr.Select(select.comparison(), select.left(), select.right(), Expr.ONE, Expr.ZERO);
      return vector(holds.ifAbove(Expr.ZERO, select.then(), select.otherwise()));
    }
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
        && !(value instanceof Expr.Unary unary && unary.function() == Expr.Function.HALF_POWER);
  }

  private String argument(Expr value) {
    return varies(value) ? vector(value) : value(value);
  }

  /** The same hash as the runtime's {@code Noise.uniform}. */
  private String noise(Expr.Random random) {
    String h = "hash" + hashes++;
    String shifted =
        "I.cast(" + h + ".lanewise(VectorOperators.XOR, " + h + ".lanewise(VectorOperators.LSHR, ";
    lines.add(
        "IntVector "
            + h
            + " = I.cast(LANE_NUMBERS.add("
            + index(random.index())
            + ")).mul(0x9E3779B1);");
    lines.add(
        h
            + " = I.cast(I.cast("
            + h
            + ").lanewise(VectorOperators.XOR, Float.floatToRawIntBits("
            + value(random.key())
            + ")));");
    lines.add(h + " = I.cast(" + shifted + "16))).mul(0x85EBCA6B));");
    lines.add(h + " = I.cast(" + shifted + "13))).mul(0xC2B2AE35));");
    lines.add(h + " = " + shifted + "16)));");
    return "V.cast(I.cast(I.cast("
        + h
        + ".lanewise(VectorOperators.LSHR, 9)).or(0x3F800000)).reinterpretAsFloats()).sub(1.0f)";
  }
}
