package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.DataType;
import java.util.Map;

/** Arithmetic, comparisons, logic and casts, element by element. */
public final class Arithmetic {
  private Arithmetic() {}

  static void addTo(Operators table) {
    Map.of("Add", Fn.ADD, "Sub", Fn.SUB, "Mul", Fn.MUL, "Div", Fn.DIV)
        .forEach((name, fn) -> table.add(name, call -> whole(call.in(0).map(fn, second(call)))));
    table.add("Equal", call -> call.in(0).equal(second(call)));
    Map.of("And", Fn.AND, "Or", Fn.OR, "Xor", Fn.XOR)
        .forEach(
            (name, fn) -> {
              table.add(name, call -> call.in(0).map(fn, second(call)));
              table.add("Bitwise" + name, call -> call.in(0).map(fn, call.in(1)));
            });
    Map.of("", Fn.LESS, "OrEqual", Fn.LESS_EQUAL)
        .forEach(
            (suffix, fn) -> {
              table.add("Less" + suffix, call -> call.in(0).map(fn, second(call)));
              table.add("Greater" + suffix, call -> second(call).map(fn, call.in(0)));
            });
    Map.of("Sum", Fn.ADD, "Max", Fn.MAX, "Min", Fn.MIN)
        .forEach((name, fn) -> table.add(name, call -> all(call, fn)));
    table.add("Mean", call -> all(call, Fn.ADD).over(call.in(0).like(call.inputs().size())));
    table.add("Not", call -> call.in(0).not());
    table.add("BitwiseNot", call -> call.in(0).map(Fn.XOR, call.in(0).like(-1)));
    table.add("BitShift", Arithmetic::shift);
    table.add("Pow", call -> power(call.in(0), second(call)));
    table.add("Mod", Arithmetic::modulo);
    table.add("Where", call -> call.in(0).select(call.in(1), call.in(2)));
    table.add("Cast", call -> cast(call, DataType.of(call.integer("to"))));
    table.add("CastLike", call -> cast(call, call.in(1).type()));
  }

  /** The second operand, which opset 6 may align at an axis of the first. */
  public static Value second(Call call) {
    return call.opset() < 7 && call.flag("broadcast", false) && call.has("axis")
        ? Axes.along(call.in(1), call.axis(0), call.in(0).rank())
        : call.in(1);
  }

  /** An activation has a shorter gradient than its parts, and a loss looks for its softmax. */
  private static Value whole(Value result) {
    return result.isConstant() ? result : Spelled.softmax(Spelled.activation(result), false);
  }

  private static Value all(Call call, Fn fn) {
    return call.inputs().stream().reduce((a, b) -> a.map(fn, b)).orElseThrow();
  }

  private static Value shift(Call call) {
    Value x = call.in(0);
    Fn fn =
        call.choice("direction", "LEFT", "RIGHT").equals("LEFT") ? Fn.SHIFT_LEFT : Fn.SHIFT_RIGHT;
    return call.in(1).less(x.like(x.type().bits())).select(x.map(fn, call.in(1)), x.like(0));
  }

  static Value power(Value base, Value exponent) {
    double known = exponent.isConstant() && exponent.count().is(1) ? exponent.data().real(0) : 0;
    if (exponent.rank() <= base.rank() && (known == 2 || known == 3)) {
      return known == 2 ? base.times(base) : base.times(base).times(base);
    }
    Value alike = base.map(Fn.POW, exponent.cast(base.type()));
    if (base.type().isReal() || !exponent.type().isReal()) {
      return alike;
    }
    Value real = base.cast(exponent.type()).map(Fn.POW, exponent).cast(base.type());
    return exponent.equal(exponent.map(Fn.FLOOR)).select(alike, real);
  }

  /** Without {@code fmod}, the result has the divisor's sign. */
  private static Value modulo(Call call) {
    Value divisor = call.in(1);
    Value rest = call.in(0).map(Fn.REM, divisor);
    if (call.flag("fmod", false) || (rest.asSizes().isPresent() && !rest.isConstant())) {
      return rest;
    }
    Value zero = rest.like(0);
    Value opposed = divisor.less(zero).select(zero.less(rest), rest.less(zero));
    return opposed.select(rest.plus(divisor), rest);
  }

  private static Value cast(Call call, Type to) {
    call.ignore("saturate", "round_mode"); // They concern only types that are not supported.
    Value x = call.in(0);
    Misfit.unless(
        x.type() != Type.DOUBLE || !to.isInteger() || x.isConstant() || x.op() instanceof Op.Sizes,
        "it takes integers from DOUBLE, which is computed as FLOAT and would lose digits");
    return x.cast(to);
  }
}
