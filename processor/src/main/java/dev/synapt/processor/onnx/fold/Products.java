package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.Collections;
import java.util.List;

/** The products of constant matrices. */
final class Products {
  private static final List<Integer> SWAP = List.of(1, 0);

  private Products() {}

  static void addTo(Rules rules) {
    rules.add("MatMul", node -> matMul(node.constant(0), node.constant(1)));
    rules.add("Gemm", Products::gemm);
    rules.add("Einsum", Einsum::evaluate);
  }

  private static Constant matMul(Constant left, Constant right) {
    Constant a = left.rank() == 1 ? left.reshape(List.of(1, left.size())) : left;
    Constant b = right.rank() == 1 ? right.reshape(List.of(right.size(), 1)) : right;
    int inner = a.dims().get(a.rank() - 1);
    Unsupported.unless(
        inner == b.dims().get(b.rank() - 2),
        "the shapes " + left.dims() + " and " + right.dims() + " cannot be multiplied");
    List<Integer> dims =
        Calculate.broadcast(a.dims().subList(0, a.rank() - 2), b.dims().subList(0, b.rank() - 2));
    int row = dims.size();
    int columns = b.dims().get(b.rank() - 1);
    Collections.addAll(dims, a.dims().get(a.rank() - 2), columns);
    Constant product =
        Constant.tabulate(
            dims,
            a.type(),
            inner,
            index -> {
              int inA = a.place(Calculate.moved(index, row + 1, 0));
              int inB = b.place(Calculate.moved(index, row, 0));
              double sum = 0;
              for (int k = 0; k < inner; k++) {
                sum += a.get(inA + k) * b.get(inB + k * columns);
              }
              return sum;
            });
    if (right.rank() == 1) {
      dims.remove(row + 1);
    }
    if (left.rank() == 1) {
      dims.remove(row);
    }
    return product.reshape(dims);
  }

  private static Constant gemm(Operands node) {
    Constant a = node.constant(0);
    Constant b = node.constant(1);
    Unsupported.unless(a.rank() == 2 && b.rank() == 2, "its inputs must have two axes");
    Constant product =
        matMul(
            node.flag("transA", false) ? a.transpose(SWAP) : a,
            node.flag("transB", false) ? b.transpose(SWAP) : b);
    double alpha = node.real("alpha", 1);
    double beta = node.real("beta", 1);
    node.flag("broadcast", false);
    Constant c = node.has(2) ? node.constant(2) : Constant.scalar(0);
    return Calculate.zip(product, c, a.type(), (x, bias) -> alpha * x + beta * bias);
  }
}
