package dev.synapt.processor.onnx.operator;

import static dev.synapt.processor.onnx.operator.Operators.MICROSOFT;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxNode;
import java.util.List;
import java.util.Set;

/** Integers with a scale. Weights stay integer constants, and products are taken in floats. */
final class Quantisation {
  /** A float sums this many products of bytes exactly. */
  private static final int EXACT_TERMS = 256;

  private static final Set<String> INTEGER_PRODUCTS = Set.of("MatMulInteger", "ConvInteger");
  private static final Set<String> SCALED_PRODUCTS =
      Set.of(MICROSOFT + "MatMulIntegerToFloat", MICROSOFT + "QAttention");

  private Quantisation() {}

  static void addTo(Operators table) {
    for (String domain : List.of("", MICROSOFT)) {
      table.add(domain + "QuantizeLinear", Quantisation::quantise);
      table.add(domain + "DequantizeLinear", Quantisation::dequantise);
    }
    table.addSeveral("DynamicQuantizeLinear", Quantisation::dynamic);
    table.add("MatMulInteger", Quantisation::integerProduct);
    table.add("ConvInteger", Quantisation::integerConv);
    table.add("QLinearMatMul", Quantisation::linearProduct);
    table.add("QLinearConv", Quantisation::linearConv);
    table.add(
        MICROSOFT + "DynamicQuantizeMatMul",
        call ->
            Products.biased(
                inFloats(call, call.in(0), centred(call, 1, 3, -1).times(call.in(2))), call, 4));
    table.add(
        MICROSOFT + "MatMulIntegerToFloat",
        call -> {
          Value x = centred(call, 0, 4, -1).times(call.in(2));
          return Products.biased(
              inFloats(call, x, centred(call, 1, 5, -1).times(call.in(3))), call, 6);
        });
  }

  private static Value quantise(Call call) {
    call.ignore("saturate"); // It concerns only types that are not supported.
    Value scale = spread(call, 1);
    Type precision = call.type("precision", scale.type());
    Value steps = call.in(0).cast(precision).over(scale.cast(precision)).cast(Type.FLOAT);
    Value zero = call.has(2) ? spread(call, 2) : call.graph().scalar(Type.UINT8, 0);
    return stored(steps, zero, call.type("output_dtype", zero.type()));
  }

  private static Value stored(Value steps, Value zero, Type type) {
    Value code = steps.map(Fn.ROUND).plus(zero.cast(Type.FLOAT));
    return Composites.clip(
            code, code.like((double) type.least()), code.like((double) type.greatest()))
        .cast(type);
  }

  private static Value dequantise(Call call) {
    Value scale = spread(call, 1);
    Value x = call.in(0).cast(Type.FLOAT);
    Value steps = call.has(2) ? x.minus(spread(call, 2).cast(Type.FLOAT)) : x;
    return steps.times(scale.cast(Type.FLOAT)).cast(call.type("output_dtype", scale.type()));
  }

  /** A scale or zero point for the whole tensor, each slice or each block, ready to broadcast. */
  private static Value spread(Call call, int input) {
    call.ignore("axis");
    int block = call.integer("block_size", 0);
    Value given = call.in(input);
    if (given.count().is(1)) {
      return call.scalar(input);
    }
    Value x = call.in(0);
    int axis = call.axis(1);
    if (block == 0) {
      return Axes.along(given.reshape(List.of(x.size(axis))), axis, x.rank());
    }
    Misfit.unless(
        block > 0 && given.shape().equals(Axes.resized(x, axis, x.size(axis).ceilOver(block))),
        "its parameter %s does not fit %s in blocks of %s",
        given.shape(),
        x.shape(),
        block);
    return Axes.repeat(given, axis, Size.of(block)).slice(axis, Size.ZERO, x.size(axis), 1);
  }

  /**
   * Where the codes only enter products that are scaled back, the floats pass as they are, with a
   * scale of 1. That also keeps a sample's result from depending on the rest of its batch.
   */
  private static List<Value> dynamic(Call call) {
    Value x = call.in(0);
    if (isScaledBack(call)) {
      call.context().noteFloatArithmetic();
      return List.of(x, x.like(1), x.like(0));
    }
    int[] all = Axes.range(0, x.rank());
    Value least = x.reduce(Fn.MIN, all).reshape(List.of()).map(Fn.MIN, x.like(0));
    Value most = x.reduce(Fn.MAX, all).reshape(List.of()).map(Fn.MAX, x.like(0));
    Value scale = most.equal(least).select(x.like(1), most.minus(least).over(x.like(255)));
    Value zero = stored(least.map(Fn.NEG).over(scale), x.like(0), Type.UINT8);
    return List.of(stored(x.over(scale), zero, Type.UINT8), scale, zero);
  }

  private static boolean isScaledBack(Call call) {
    Context context = call.context();
    List<String> outputs = call.node().outputs();
    List<OnnxNode> products = context.readers(outputs.get(0));
    return call.wants(1)
        && !products.isEmpty()
        && (!call.wants(2) || context.readers(outputs.get(2)).equals(products))
        && !context.readers(outputs.get(1)).isEmpty()
        && products.stream()
            .allMatch(
                node ->
                    node.inputs().indexOf(outputs.get(0)) == 0
                        && node.inputs().contains(outputs.get(2))
                        && (SCALED_PRODUCTS.contains(node.operator())
                            || (INTEGER_PRODUCTS.contains(node.operator())
                                && isCastAndScaled(context, node))));
  }

  private static boolean isCastAndScaled(Context context, OnnxNode product) {
    OnnxNode node = product;
    for (String operator : List.of("Cast", "Mul")) {
      List<OnnxNode> readers = context.readers(node.outputs().get(0));
      if (readers.size() != 1 || !readers.get(0).operator().equals(operator)) {
        return false;
      }
      node = readers.get(0);
    }
    return true;
  }

  /** An input as floats, less its zero point, which may have a value for each cell of an axis. */
  static Value centred(Call call, int input, int zeroPoint, int axis) {
    Value x = call.in(input).cast(Type.FLOAT);
    if (!call.has(zeroPoint)) {
      return x;
    }
    Value zero = aligned(call, zeroPoint, x, axis).cast(Type.FLOAT);
    return zero.isConstant() && zero.data().isUniform() && zero.data().real(0) == 0
        ? x
        : x.minus(zero);
  }

  private static Value aligned(Call call, int input, Value x, int axis) {
    Value given = call.in(input);
    return given.count().is(1)
        ? call.scalar(input)
        : given.rank() == 1 ? Axes.along(given, x.axis(axis), x.rank()) : given;
  }

  private static Value inFloats(Call call, Value left, Value right) {
    call.context().noteFloatArithmetic();
    return Composites.matmul(left, right);
  }

  private static Value integerProduct(Call call) {
    Value left = centred(call, 0, 2, -2);
    Value right = centred(call, 1, 3, -1);
    if (call.in(0).type().isReal()) {
      return Composites.matmul(left, right);
    }
    int terms = left.size(-1).literal();
    int axis = right.rank() == 1 ? 0 : -2;
    Misfit.unless(
        right.size(axis).is(terms), "the shapes %s and %s do not fit", left.shape(), right.shape());
    Value sum = call.graph().scalar(Type.INT32, 0);
    for (int start = 0; start == 0 || start < terms; start += EXACT_TERMS) {
      int count = Math.min(EXACT_TERMS, terms - start);
      sum =
          sum.plus(
              Composites.matmul(left.slice(-1, start, count), right.slice(axis, start, count))
                  .cast(Type.INT32));
    }
    return sum;
  }

  private static Value integerConv(Call call) {
    call.context().noteFloatArithmetic();
    Value sums = Convolutions.conv(call, centred(call, 0, 2, 1), centred(call, 1, 3, 0));
    return call.in(0).type().isReal() ? sums : sums.map(Fn.ROUND).cast(Type.INT32);
  }

  private static Value linearProduct(Call call) {
    Value sums = inFloats(call, centred(call, 0, 2, -2), centred(call, 3, 5, -1));
    return requantised(call, sums, aligned(call, 1, sums, -2), aligned(call, 4, sums, -1));
  }

  private static Value linearConv(Call call) {
    call.context().noteFloatArithmetic();
    Value sums =
        Convolutions.conv(call, centred(call, 0, 2, 1), centred(call, 3, 5, 0)).map(Fn.ROUND);
    Value biased =
        call.has(8) ? sums.plus(Axes.perChannel(call.in(8), sums).cast(Type.FLOAT)) : sums;
    return requantised(call, biased, call.scalar(1), aligned(call, 4, sums, 1));
  }

  private static Value requantised(Call call, Value sums, Value leftScale, Value rightScale) {
    Value factor = leftScale.times(rightScale).over(call.scalar(6)).cast(Type.FLOAT);
    return stored(sums.times(factor), call.scalar(7), call.in(7).type());
  }
}
