package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/** The operators that combine constants element by element, with broadcasting. */
final class Combinations {
  private Combinations() {}

  static void addTo(Rules rules) {
    add(rules, "Add", Double::sum);
    add(rules, "Sum", Double::sum);
    add(rules, "Sub", (a, b) -> a - b);
    add(rules, "Mul", (a, b) -> a * b);
    add(rules, "Div", (a, b) -> a / b);
    add(rules, "Pow", StrictMath::pow);
    add(rules, "Max", Math::max);
    add(rules, "Min", Math::min);
    add(rules, "And", Math::min);
    add(rules, "Or", Math::max);
    add(rules, "Xor", (a, b) -> a == b ? 0 : 1);
    add(rules, "BitwiseAnd", (a, b) -> (double) ((long) a & (long) b));
    add(rules, "BitwiseOr", (a, b) -> (double) ((long) a | (long) b));
    add(rules, "BitwiseXor", (a, b) -> (double) ((long) a ^ (long) b));
    addComparison(rules, "Equal", (a, b) -> a == b ? 1 : 0);
    addComparison(rules, "Less", (a, b) -> a < b ? 1 : 0);
    addComparison(rules, "LessOrEqual", (a, b) -> a <= b ? 1 : 0);
    addComparison(rules, "Greater", (a, b) -> a > b ? 1 : 0);
    addComparison(rules, "GreaterOrEqual", (a, b) -> a >= b ? 1 : 0);
    rules.add("Mean", Combinations::mean);
    rules.add("Mod", Combinations::remainder);
    rules.add("BitShift", Combinations::shift);
    rules.add("PRelu", Combinations::parametricRelu);
    rules.add("Where", Combinations::where);
  }

  private static void add(Rules rules, String operator, DoubleBinaryOperator function) {
    rules.add(operator, node -> combine(node, node.constant(0).type(), function));
  }

  private static void addComparison(Rules rules, String operator, DoubleBinaryOperator function) {
    rules.add(operator, node -> combine(node, DataType.BOOL, function));
  }

  private static Constant combine(Operands node, DataType type, DoubleBinaryOperator function) {
    List<Constant> inputs = node.constants();
    Constant result = inputs.get(0);
    for (Constant next : inputs.subList(1, inputs.size())) {
      result =
          Calculate.zip(
              result, next.reshape(node.aligned(next.dims(), result.rank())), type, function);
    }
    return result;
  }

  private static Constant mean(Operands node) {
    int count = node.node().inputs().size();
    Constant sum = combine(node, DataType.DOUBLE, Double::sum);
    return Calculate.map(sum, node.constant(0).type(), x -> x / count);
  }

  /** With the sign of the dividend under fmod, and otherwise of the divisor. */
  private static Constant remainder(Operands node) {
    boolean truncated = node.flag("fmod", false);
    return combine(
        node,
        node.constant(0).type(),
        (a, b) -> {
          double rest = a % b;
          return truncated ? rest : Math.copySign(rest * Math.signum(b) < 0 ? rest + b : rest, b);
        });
  }

  /** A count that is negative or too large shifts every bit out. */
  private static Constant shift(Operands node) {
    boolean left = node.choice("direction", "LEFT", "RIGHT").equals("LEFT");
    return combine(
        node,
        node.constant(0).type(),
        (a, bits) ->
            bits < 0 || bits >= Long.SIZE
                ? (left || a >= 0 ? 0 : -1)
                : (double) (left ? (long) a << (int) bits : (long) a >> (int) bits));
  }

  /** Before opset 7, a list of slopes has one for each channel. */
  private static Constant parametricRelu(Operands node) {
    Constant data = node.constant(0);
    Constant slopes = node.constant(1);
    if (node.opset() < 7 && slopes.rank() == 1) {
      slopes = Calculate.along(slopes, 1, data.rank());
    }
    return Calculate.zip(data, slopes, data.type(), (x, slope) -> x < 0 ? slope * x : x);
  }

  private static Constant where(Operands node) {
    Constant condition = node.constant(0);
    Constant yes = node.constant(1);
    Constant no = node.constant(2);
    return Constant.tabulate(
        Calculate.broadcast(condition.dims(), Calculate.broadcast(yes.dims(), no.dims())),
        yes.type(),
        index -> (condition.at(index) != 0 ? yes : no).at(index));
  }
}
