package dev.synapt.processor.emit.opencl;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Lanes;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints statements as OpenCL C, whose operators and functions take scalars and vectors alike. */
final class ClPrinter extends StatementPrinter {
  private final String width;
  private final String lane;
  private final Lanes lanes;
  private final Map<Buffer, String> arrays;
  private final Lines lines;
  private Offsets offsets = new Offsets(List.of());

  /**
   * A printer for which the index variable {@code lane} runs across a vector.
   *
   * @param width what follows {@code float} in the vector's type; empty for no vectors
   */
  ClPrinter(Map<Buffer, String> arrays, Lines lines, String width, String lane) {
    super(arrays, lines);
    this.arrays = arrays;
    this.lines = lines;
    this.width = width;
    this.lane = lane;
    lanes = new Lanes(lane);
  }

  /** Prints a sweep's work at one point, whose variables have been declared. */
  void point(Sweep sweep) {
    offsets = new Offsets(sweep.parallel());
    offsets.declare(sweep.body(), arrays, lines);
    print(sweep.body());
  }

  /** Stores a product's result, given the vector that holds the sum of its terms. */
  void finish(Contraction product, String sum) {
    print(new Stmt.Let(Contraction.SUM.name(), product.initial().plus(new Expr.Var(sum)), true));
    print(product.result());
  }

  /** The value as text, with its loads of vectors. */
  String lanes(Expr value) {
    return value(withVectors(value));
  }

  @Override
  protected String index(Affine index) {
    return offsets.shorten(index).toString();
  }

  @Override
  protected String declare(String name, Expr value, boolean mutable) {
    return !width.isEmpty() && lanes.declare(name, value, mutable)
        ? "float" + width + " " + name + " = " + lanes(value) + ";"
        : super.declare(name, value, mutable);
  }

  @Override
  protected String assigned(Expr value) {
    return lanes(value);
  }

  @Override
  protected String store(Expr.Load cell, Expr value) {
    if (width.isEmpty()) {
      return super.store(cell, value);
    }
    String stored =
        lanes.varies(value) ? lanes(value) : "(float" + width + ")(" + value(value) + ")";
    return "vstore" + width + "(" + stored + ", 0, " + address(cell) + ");";
  }

  @Override
  protected String call(Expr.Function function, boolean whole, String operand) {
    return switch (function) {
      case ABS -> whole ? "as_long(abs(" + operand + "))" : "fabs(" + operand + ")";
      case TO_FLOAT -> "convert_float(" + operand + ")";
      case TO_LONG -> "toLong(" + operand + ")";
      case NEG, HALF_POWER -> throw new IllegalArgumentException("OpenCL has no " + function);
      default -> function.name().toLowerCase(Locale.ROOT) + "(" + operand + ")";
    };
  }

  @Override
  protected @Nullable String call(
      Expr.Operator operator, boolean whole, String left, String right) {
    String operands = "(" + left + ", " + right + ")";
    return switch (operator) {
      case DIV -> "quotientOf" + operands;
      case REM -> (whole ? "remainderOf" : "fmod") + operands;
      case POW -> (whole ? "powerOf" : "pow") + operands;
      case SHIFT_RIGHT -> "as_long(as_ulong(" + left + ") >> (" + right + "))";
      default -> null;
    };
  }

  @Override
  protected String special(float value) {
    return Float.isNaN(value) ? "NAN" : value > 0 ? "INFINITY" : "-INFINITY";
  }

  @Override
  protected String whole(long value) {
    return value == Long.MIN_VALUE ? "LONG_MIN" : super.whole(value);
  }

  @Override
  protected String clamped(String value, String last) {
    return "(int) clamp(" + value + ", 0L, (long) " + Indices.operand(last) + ")";
  }

  @Override
  protected String random(String key, String index) {
    return "noise(" + key + ", " + index + ")";
  }

  /** What differs from lane to lane becomes a word of its own, which prints as it stands. */
  private Expr withVectors(Expr value) {
    if (width.isEmpty() || !value.place().moves(lane)) {
      return value.mapOperands(this::withVectors);
    } else if (value instanceof Expr.Load load) {
      return new Expr.Var("vload" + width + "(0, " + address(load) + ")");
    }
    Affine index = value.place();
    String indices = index(index) + " + vload" + width + "(0, LANE_NUMBERS)";
    return new Expr.Var(
        value instanceof Expr.Random random
            ? "noise" + width + "(" + value(random.key()) + ", " + indices + ")"
            : "convert_float" + width + "(" + indices + ")");
  }

  private String address(Expr.Load cell) {
    return array(cell.buffer()) + " + " + Indices.operand(index(cell.index()));
  }
}
