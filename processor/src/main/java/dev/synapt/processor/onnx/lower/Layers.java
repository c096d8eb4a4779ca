package dev.synapt.processor.onnx.lower;

import dev.synapt.annotation.Init;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.graph.Window.Axis;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.Unsupported;
import dev.synapt.processor.onnx.fold.Operands;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;

/** Lowers the matrix products and batch normalisation. */
record Layers(Draft draft, Layouts layouts, Batch batch, Arithmetic arithmetic) {
  private static final List<Integer> SWAP = List.of(1, 0);

  /** The decimal that a float was rounded from, such as 0.15 for 0.15000000596. */
  static double decimal(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value).round(MathContext.DECIMAL32).doubleValue()
        : value;
  }

  Flow gemm(Call call) {
    Operands node = call.operands();
    Flow in = call.flow(0);
    Constant matrix = node.constant(1);
    Unsupported.unless(in.rank() == 2 && matrix.rank() == 2, "its inputs must have two axes");
    Unsupported.unless(!node.flag("transA", false), "with transA, " + Batch.MIXES);
    double alpha = node.real("alpha", 1);
    double beta = node.real("beta", 1);
    node.flag("broadcast", false);
    Constant weights = node.flag("transB", false) ? matrix : matrix.transpose(SWAP);
    Flow product = project(call.weightedName(), in, 1, Arithmetic.map(weights, w -> alpha * w));
    if (!node.has(2)) {
      return product;
    }
    String name = call.name() + "/bias";
    if (call.value(2) instanceof Flow added) {
      Flow scaled = arithmetic.scale(name, added, Constant.scalar(beta), Constant.scalar(0));
      return arithmetic.sum(name, List.of(product, beta == 1 ? added : scaled));
    }
    Constant bias = Arithmetic.map(node.constant(2), b -> beta * b);
    return arithmetic.scale(name, product, Constant.scalar(1), bias);
  }

  Flow matMul(Call call) {
    Unsupported.unless(call.flows().size() == 1, "a product of two layers is not supported");
    boolean onLeft = call.value(0) instanceof Flow;
    Flow in = call.flow(onLeft ? 0 : 1);
    Constant matrix = call.operands().constant(onLeft ? 1 : 0);
    Unsupported.unless(in.rank() > 0 && matrix.rank() > 0, "its inputs must have an axis");
    int axis = Math.max(0, in.rank() - (onLeft ? 1 : 2));
    if (matrix.rank() == 1) {
      Flow out = project(call.weightedName(), in, axis, matrix.reshape(List.of(1, matrix.size())));
      List<Integer> dims = new ArrayList<>(out.dims());
      dims.remove(axis);
      return layouts.withDims(out, dims);
    }
    List<Integer> sides = matrix.dims().subList(matrix.rank() - 2, matrix.rank());
    Unsupported.unless(
        Constant.sizeOf(sides) == matrix.size() && matrix.rank() <= Math.max(2, in.rank()),
        "it multiplies by a stack of matrices");
    Constant weights = matrix.reshape(sides);
    return project(call.weightedName(), in, axis, onLeft ? weights.transpose(SWAP) : weights);
  }

  /** Applies {@code [out, in]} weights along one axis: a dense layer, or one at each position. */
  private Flow project(String name, Flow in, int axis, Constant weights) {
    batch.checkWithinSample(in, List.of(axis));
    int units = weights.dims().get(0);
    int features = in.dims().get(axis);
    Unsupported.unless(
        units > 0 && weights.dims().get(1) == features,
        "its weights take " + weights.dims().get(1) + " values, but it gets " + features);
    Node node;
    if (in.node().shape().size() == features) {
      node = draft.add(name, new Op.Dense(false, Init.AUTO), in.node(), Shape.of(units));
    } else {
      in = layouts.channelsFirst(in, axis);
      Shape shape = in.node().shape();
      Op conv = new Op.Conv(new Window(Axis.UNIT, Axis.UNIT), 1, false, Init.AUTO);
      Shape out = new Shape(shape.rank(), units, shape.height(), shape.width());
      node = draft.add(name, conv, in.node(), out);
    }
    draft.setWeights(node, "weight", weights);
    return in.of(node, axis, units);
  }

  Flow batchNorm(Call call) {
    Operands node = call.operands();
    Flow in = call.flow(0);
    node.requireFixedStatistics();
    boolean perFeature = node.isPerFeature();
    if (in.rank() < 2 || perFeature) {
      Unsupported.unless(in.rank() > 0 && in.dims().get(0) == 1, "its first axis is not the batch");
      Shape flat = Shape.of((int) in.node().shape().size());
      in = layouts.shaped(layouts.ordered(in, Operands.all(in.rank())), flat);
    } else {
      in = layouts.channelsFirst(in, 1);
    }
    // ONNX's momentum is the share of the old statistics that is kept, and ours that of the new.
    float momentum = (float) decimal(1 - decimal(node.real("momentum", 0.9)));
    Op op = new Op.BatchNorm((float) node.real("epsilon", 1e-5f), momentum);
    Shape shape = in.node().shape();
    Node norm = draft.add(call.weightedName(), op, in.node(), shape);
    List<String> fields = List.of("weight", "bias", "running_mean", "running_var");
    for (int i = 0; i < fields.size(); i++) {
      draft.setWeights(norm, fields.get(i), node.perChannel(i + 1, shape.channels()));
    }
    return in.of(norm);
  }
}
