package dev.synapt.processor.onnx.operator;

import static dev.synapt.processor.onnx.operator.Operators.MICROSOFT;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;

/** Elementary functions and activations. */
public final class Functions {
  static final String TRAINING = "it is in training mode. Export the model in evaluation mode";

  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private Functions() {}

  static void addTo(Operators table) {
    for (String name :
        "Neg Abs Sign Sqrt Exp Log Sin Cos Tan Asin Acos Atan Erf Sigmoid Tanh Relu Floor Ceil Round"
            .split(" ", -1)) {
      add(table, name, x -> x.map(Fn.valueOf(name.toUpperCase(Locale.ROOT))));
    }
    add(table, "Reciprocal", x -> x.like(1).over(x));
    add(table, "Cosh", Functions::cosh);
    add(table, "Sinh", x -> x.map(Fn.TANH).times(cosh(x)));
    add(table, "Asinh", Functions::asinh);
    add(table, "Acosh", Functions::acosh);
    add(table, "Atanh", x -> log1p(x).minus(log1p(x.map(Fn.NEG))).times(0.5));
    add(table, "IsNaN", Functions::isNan);
    table.add("IsInf", Functions::isInfinite);
    addActivations(table);
    table.add("Clip", Functions::clip);
    table.add("PRelu", call -> Composites.leakyRelu(call.in(0), slope(call)));
    table.addSeveral("Dropout", Functions::dropout);
  }

  private static void addActivations(Operators table) {
    add(table, "Softplus", Functions::softplus);
    add(table, "Softsign", Functions::softsign);
    add(table, "Mish", x -> x.times(softplus(x).map(Fn.TANH)));
    add(table, "HardSwish", x -> x.times(hardSigmoid(x, 1.0 / 6, 0.5)));
    table.add("HardSigmoid", c -> hardSigmoid(c.in(0), c.real("alpha", 0.2f), c.real("beta", 0.5)));
    table.add(
        "LeakyRelu", c -> Composites.leakyRelu(c.in(0), c.in(0).like(c.real("alpha", 0.01f))));
    table.add("ThresholdedRelu", call -> thresholded(call.in(0), call.real("alpha", 1)));
    table.add("Elu", call -> elu(call.in(0), call.real("alpha", 1), 1));
    table.add("Celu", call -> elu(call.in(0), call.real("alpha", 1), call.real("alpha", 1)));
    table.add(
        "Selu",
        c -> elu(c.in(0), c.real("alpha", 1.6732632f), 1).times(c.real("gamma", 1.050701f)));
    table.add("Swish", call -> swish(call.in(0), call.real("alpha", 1)));
    table.add("Shrink", Functions::shrink);
    table.add(
        "Gelu",
        c ->
            c.in(0)
                .map(
                    c.choice("approximate", "none", "tanh").equals("tanh")
                        ? Fn.GELU_TANH
                        : Fn.GELU));
    add(table, MICROSOFT + "Gelu", x -> x.map(Fn.GELU));
    table.add(MICROSOFT + "BiasGelu", call -> call.in(0).plus(call.in(1)).map(Fn.GELU));
    table.add(MICROSOFT + "FastGelu", c -> Products.biased(c.in(0), c, 1).map(Fn.GELU_TANH));
    table.add(MICROSOFT + "QuickGelu", call -> swish(call.in(0), call.real("alpha", 1.702f)));
  }

  private static void add(Operators table, String name, UnaryOperator<Value> function) {
    table.add(name, call -> function.apply(call.in(0)));
  }

  static Value isNan(Value x) {
    return x.equal(x).not();
  }

  private static Value isInfinite(Call call) {
    Value x = call.in(0);
    Value above = x.equal(x.like(call.flag("detect_positive", true) ? INFINITY : Double.NaN));
    Value below = x.equal(x.like(call.flag("detect_negative", true) ? -INFINITY : Double.NaN));
    return above.map(Fn.OR, below);
  }

  /** {@code log(1 + x)}, with the digits that the sum rounds away added back. */
  private static Value log1p(Value x) {
    Value sum = x.plus(1);
    Value lost = x.minus(sum.plus(-1)).over(sum);
    return sum.map(Fn.LOG).plus(isNan(lost).select(x.like(0), lost).map(Fn.STOP));
  }

  /** In halves, which overflow no sooner than the result. */
  private static Value cosh(Value x) {
    Value root = x.map(Fn.ABS).times(0.5).map(Fn.EXP);
    return root.times(0.5).times(root).plus(x.like(0.5).over(root).over(root));
  }

  private static Value asinh(Value x) {
    Value negative = x.less(x.like(0));
    Value size = negative.select(x.map(Fn.NEG), x);
    Value square = size.times(size);
    Value result = large(size, log1p(size.plus(square.over(square.plus(1).map(Fn.SQRT).plus(1)))));
    return negative.select(result.map(Fn.NEG), result);
  }

  private static Value acosh(Value x) {
    Value excess = x.plus(-1);
    return large(x, log1p(excess.plus(excess.map(Fn.SQRT).times(x.plus(1).map(Fn.SQRT)))));
  }

  /** Both inverse functions tend to {@code log 2x}, which no square can overflow. */
  private static Value large(Value x, Value otherwise) {
    Value limit = x.like(0x1p28);
    return limit.less(x).select(x.map(Fn.MAX, limit).map(Fn.LOG).plus(Math.log(2)), otherwise);
  }

  static Value softplus(Value x) {
    Value positive = x.like(0).less(x);
    return positive.select(x, x.like(0)).plus(log1p(positive.select(x.map(Fn.NEG), x).map(Fn.EXP)));
  }

  static Value softsign(Value x) {
    return x.over(x.map(Fn.ABS).plus(1));
  }

  static Value hardSigmoid(Value x, double alpha, double beta) {
    return Composites.clip(x.times(alpha).plus(beta), x.like(0), x.like(1));
  }

  static Value thresholded(Value x, double alpha) {
    return x.like(alpha).less(x).select(x, x.like(0));
  }

  static Value elu(Value x, double alpha, double width) {
    Value negative = x.less(x.like(0));
    Value below = negative.select(x, x.like(0)).over(x.like(width)).map(Fn.EXP).plus(-1);
    return negative.select(below.times(alpha), x);
  }

  private static Value swish(Value x, double alpha) {
    return alpha == 1 ? x.map(Fn.SILU) : x.times(x.times(alpha).map(Fn.SIGMOID));
  }

  private static Value shrink(Call call) {
    Value x = call.in(0).type().isReal() ? call.in(0) : call.in(0).cast(Type.FLOAT);
    double limit = call.real("lambd", 0.5);
    double bias = call.real("bias", 0);
    Value above = x.like(limit).less(x).select(x.plus(-bias), x.like(0));
    return x.less(x.like(-limit)).select(x.plus(bias), above).cast(call.in(0).type());
  }

  /** A bound that is left out is the last finite number of the type. */
  private static Value clip(Call call) {
    Value x = call.in(0);
    double most = x.type() == Type.DOUBLE ? INFINITY : x.type().isReal() ? Float.MAX_VALUE : 0;
    boolean real = x.type().isReal();
    Value least =
        real ? x.like(call.real("min", -most)) : x.graph().integer(x.type(), x.type().least());
    Value greatest =
        real ? x.like(call.real("max", most)) : x.graph().integer(x.type(), x.type().greatest());
    least = call.has(1) ? call.scalar(1) : least;
    greatest = call.has(2) ? call.scalar(2) : greatest;
    return real ? Composites.clip(x, least, greatest) : x.map(Fn.MAX, least).map(Fn.MIN, greatest);
  }

  /** A PRelu's slope, which opset 6 aligns at the channels. */
  public static Value slope(Call call) {
    return call.opset() < 7 && call.in(1).rank() == 1
        ? Axes.along(call.in(1), 1, call.in(0).rank())
        : call.in(1);
  }

  /** The input, and a mask that keeps all of it. */
  private static List<Value> dropout(Call call) {
    call.ignore("seed", "ratio");
    boolean training =
        call.opset() < 7 ? !call.flag("is_test", false) : call.real("training_mode", 2, 0) != 0;
    Misfit.unless(!training || call.real("ratio", 1, 0.5) == 0, TRAINING);
    Value x = call.in(0);
    return List.of(x, x.graph().filled(call.opset() < 10 ? x.type() : Type.BOOL, x.shape(), 1));
  }
}
