package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints statements as plain Java, one value at a time. It never calls {@code Math.fma}. */
class ScalarPrinter extends StatementPrinter {
  ScalarPrinter(Map<Buffer, String> arrays, Lines lines) {
    super(arrays, lines);
  }

  @Override
  protected String call(Expr.Function function, boolean whole, String operand) {
    return switch (function) {
      case NEG -> "-(" + operand + ")";
      case ABS -> "Math.abs(" + operand + ")";
      case EXP -> "Exponential.exp(" + operand + ")";
      case HALF_POWER -> "Exponential.halfPower(" + operand + ")";
      case TO_FLOAT -> "(float) (" + operand + ")";
      case TO_LONG -> "(long) (" + operand + ")";
      case SQRT, FLOOR, CEIL, RINT, LOG, SIN, COS, TAN, ASIN, ACOS, ATAN ->
          "(float) Math." + name(function) + "(" + operand + ")";
    };
  }

  @Override
  protected @Nullable String call(
      Expr.Operator operator, boolean whole, String left, String right) {
    String operands = "(" + left + ", " + right + ")";
    return switch (operator) {
      case POW -> (whole ? "(long)" : "(float)") + " Math.pow" + operands;
      case SHIFT_RIGHT -> "((" + left + ") >>> (" + right + "))";
      default -> null;
    };
  }

  static String name(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  @Override
  protected String special(float value) {
    return Float.isNaN(value)
        ? "Float.NaN"
        : value > 0 ? "Float.POSITIVE_INFINITY" : "Float.NEGATIVE_INFINITY";
  }

  @Override
  protected String clamped(String value, String last) {
    return "(int) Math.max(0, Math.min(" + value + ", " + last + "))";
  }

  @Override
  protected String random(String key, String index) {
    return "Noise.uniform(" + key + ", " + index + ")";
  }

  @Override
  protected String choice() {
    return "Choice.of";
  }
}
