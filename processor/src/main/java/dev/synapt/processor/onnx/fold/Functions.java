package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/** The operators that apply a function to each element of one constant. */
final class Functions {
  private Functions() {}

  static void addTo(Rules rules) {
    Map<String, DoubleUnaryOperator> plain = new HashMap<>();
    addElementary(plain);
    addActivations(plain);
    plain.forEach((operator, function) -> add(rules, operator, node -> function));
    addWithAttributes(rules);
    rules.add("Cast", node -> Calculate.cast(node.constant(0), Folder.castType(node)));
    rules.add(
        "CastLike",
        node -> {
          node.flag("saturate", true);
          return Calculate.cast(node.constant(0), node.constant(1).type());
        });
    rules.add(
        "IsNaN",
        node -> Calculate.map(node.constant(0), DataType.BOOL, x -> Double.isNaN(x) ? 1 : 0));
    rules.add("IsInf", Functions::isInfinite);
    rules.addSeveral("Dropout", Functions::dropout);
  }

  private static void addElementary(Map<String, DoubleUnaryOperator> plain) {
    plain.put("Neg", x -> -x);
    plain.put("Not", x -> 1 - x);
    plain.put("BitwiseNot", x -> (double) ~(long) x);
    plain.put("Abs", Math::abs);
    plain.put("Sign", Math::signum);
    plain.put("Floor", Math::floor);
    plain.put("Ceil", Math::ceil);
    plain.put("Round", Math::rint);
    plain.put("Sqrt", Math::sqrt);
    plain.put("Reciprocal", x -> 1 / x);
    plain.put("Exp", StrictMath::exp);
    plain.put("Log", StrictMath::log);
    plain.put("Sin", StrictMath::sin);
    plain.put("Cos", StrictMath::cos);
    plain.put("Tan", StrictMath::tan);
    plain.put("Asin", StrictMath::asin);
    plain.put("Acos", StrictMath::acos);
    plain.put("Atan", StrictMath::atan);
    plain.put("Sinh", StrictMath::sinh);
    plain.put("Cosh", StrictMath::cosh);
    plain.put("Tanh", StrictMath::tanh);
    plain.put("Asinh", Functions::asinh);
    plain.put("Acosh", x -> StrictMath.log(x + Math.sqrt(x - 1) * Math.sqrt(x + 1)));
    plain.put("Atanh", x -> (StrictMath.log1p(x) - StrictMath.log1p(-x)) / 2);
    plain.put("Erf", Functions::erf);
  }

  private static void addActivations(Map<String, DoubleUnaryOperator> plain) {
    plain.put("Relu", x -> Math.max(x, 0));
    plain.put("Sigmoid", Functions::sigmoid);
    plain.put("Softplus", Functions::softplus);
    plain.put("Softsign", x -> x / (1 + Math.abs(x)));
    plain.put("Mish", x -> x * StrictMath.tanh(softplus(x)));
    plain.put("HardSwish", x -> x * clip(x / 6 + 0.5, 0, 1));
  }

  private static void addWithAttributes(Rules rules) {
    addWithAlpha(rules, "LeakyRelu", 0.01f, (x, alpha) -> x < 0 ? alpha * x : x);
    addWithAlpha(rules, "ThresholdedRelu", 1, (x, alpha) -> x > alpha ? x : 0);
    addWithAlpha(rules, "Elu", 1, Functions::elu);
    addWithAlpha(rules, "Celu", 1, (x, alpha) -> x < 0 ? alpha * StrictMath.expm1(x / alpha) : x);
    addWithAlpha(rules, "Swish", 1, (x, alpha) -> x * sigmoid(alpha * x));
    add(
        rules,
        "Selu",
        node -> {
          double alpha = node.real("alpha", 1.6732632f);
          double gamma = node.real("gamma", 1.050701f);
          return x -> gamma * elu(x, alpha);
        });
    add(
        rules,
        "HardSigmoid",
        node -> {
          double alpha = node.real("alpha", 0.2f);
          double beta = node.real("beta", 0.5);
          return x -> clip(alpha * x + beta, 0, 1);
        });
    add(
        rules,
        "Shrink",
        node -> {
          double limit = node.real("lambd", 0.5);
          double bias = node.real("bias", 0);
          return x -> x < -limit ? x + bias : x > limit ? x - bias : 0;
        });
    add(
        rules,
        "Clip",
        node -> {
          double min = node.real("min", 1, Double.NEGATIVE_INFINITY);
          double max = node.real("max", 2, Double.POSITIVE_INFINITY);
          return x -> clip(x, min, max);
        });
    add(
        rules,
        "Gelu",
        node ->
            node.choice("approximate", "none", "tanh").equals("tanh")
                ? x -> x * sigmoid(Math.sqrt(8 / Math.PI) * (x + 0.044715 * x * x * x))
                : x -> x * (1 + erf(x / Math.sqrt(2))) / 2);
  }

  private static void add(
      Rules rules, String operator, Function<Operands, DoubleUnaryOperator> function) {
    rules.add(
        operator,
        node -> Calculate.map(node.constant(0), node.constant(0).type(), function.apply(node)));
  }

  private static void addWithAlpha(
      Rules rules, String operator, double absent, DoubleBinaryOperator function) {
    add(
        rules,
        operator,
        node -> {
          double alpha = node.real("alpha", absent);
          return x -> function.applyAsDouble(x, alpha);
        });
  }

  private static Constant isInfinite(Operands node) {
    boolean negative = node.flag("detect_negative", true);
    boolean positive = node.flag("detect_positive", true);
    return Calculate.map(
        node.constant(0),
        DataType.BOOL,
        x -> Double.isInfinite(x) && (x < 0 ? negative : positive) ? 1 : 0);
  }

  /** The input, and a mask that keeps all of it. */
  private static List<Constant> dropout(Operands node) {
    node.dropRatio();
    Constant data = node.constant(0);
    DataType mask = node.opset() < 10 ? data.type() : DataType.BOOL;
    return List.of(data, new Constant(data.dims(), mask, i -> 1));
  }

  static double clip(double x, double min, double max) {
    return Math.min(max, Math.max(x, min));
  }

  private static double sigmoid(double x) {
    return 1 / (1 + StrictMath.exp(-x));
  }

  private static double softplus(double x) {
    return Math.max(x, 0) + StrictMath.log1p(StrictMath.exp(-Math.abs(x)));
  }

  private static double elu(double x, double alpha) {
    return x < 0 ? alpha * StrictMath.expm1(x) : x;
  }

  /** In a form that keeps the digits of a small argument. */
  private static double asinh(double x) {
    double size = Math.abs(x);
    double excess = Double.isInfinite(x) ? size : size * (size / (1 + StrictMath.hypot(1, x)));
    return Math.copySign(StrictMath.log1p(size + excess), x);
  }

  /** By a series whose terms are all positive, so that nothing cancels. */
  private static double erf(double x) {
    if (Math.abs(x) > 6) {
      return Math.signum(x);
    }
    double term = x;
    double sum = x;
    for (int n = 1; n < 200; n++) {
      term *= 2 * x * x / (2 * n + 1);
      sum += term;
    }
    return 2 / Math.sqrt(Math.PI) * StrictMath.exp(-x * x) * sum;
  }
}
