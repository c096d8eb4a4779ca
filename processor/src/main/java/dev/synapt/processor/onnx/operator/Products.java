package dev.synapt.processor.onnx.operator;

import static dev.synapt.processor.onnx.operator.Operators.MICROSOFT;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Value;

/** Matrix products. */
final class Products {
  private Products() {}

  static void addTo(Operators table) {
    table.add("MatMul", call -> Composites.matmul(call.in(0), call.in(1)));
    table.add("Gemm", Products::gemm);
    table.add("Einsum", call -> Einsum.of(call.attribute("equation", String.class), call.inputs()));
    table.add(MICROSOFT + "FusedMatMul", Products::fused);
  }

  /** x plus an input that may be left out. */
  static Value biased(Value x, Call call, int input) {
    return call.has(input) ? x.plus(call.in(input)) : x;
  }

  private static Value gemm(Call call) {
    Misfit.unless(
        call.in(0).rank() == 2 && call.in(1).rank() == 2, "its inputs must have two axes");
    call.ignore("broadcast");
    Value product = product(call, call.in(0), call.in(1));
    double beta = call.real("beta", 1);
    if (!call.has(2) || beta == 0) {
      return product;
    }
    return product.plus(scaled(call.in(2), beta)).reshape(product.shape());
  }

  private static Value fused(Call call) {
    return product(
        call,
        call.flag("transBatchA", false) ? Axes.move(call.in(0), 0, -2) : call.in(0),
        call.flag("transBatchB", false) ? Axes.move(call.in(1), 0, -2) : call.in(1));
  }

  private static Value product(Call call, Value a, Value b) {
    Value left = call.flag("transA", false) && a.rank() > 1 ? Axes.move(a, -1, -2) : a;
    Value right = call.flag("transB", false) && b.rank() > 1 ? Axes.move(b, -1, -2) : b;
    return scaled(Composites.matmul(left, right), call.real("alpha", 1));
  }

  private static Value scaled(Value x, double factor) {
    Misfit.unless(
        x.type().isReal() || factor == Math.rint(factor), "it scales integers by a fraction");
    return x.times(factor);
  }
}
