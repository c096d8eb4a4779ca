package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Nonlinearity.Kind;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.Unsupported;
import dev.synapt.processor.onnx.fold.Folder;
import dev.synapt.processor.onnx.fold.Operands;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Lowers element-wise arithmetic to Scale and Add layers. A condition is a flow of 0 and 1. */
record Arithmetic(Draft draft, Layouts layouts, Batch batch) {
  private static final Constant ZERO = Constant.scalar(0);
  private static final Constant ONE = Constant.scalar(1);
  private static final Constant MINUS_ONE = Constant.scalar(-1);

  /** Add and Sum. */
  Flow add(Call call) {
    Flow sum = sum(call.name(), call.flows());
    for (int i = 0; i < call.values().size(); i++) {
      if (!(call.value(i) instanceof Flow)) {
        sum = scale(call.name(), sum, ONE, constant(call, i));
      }
    }
    call.operands().flag("broadcast", false);
    return sum;
  }

  Flow subtract(Call call) {
    return difference(call, 0, 1);
  }

  private Flow difference(Call call, int plus, int minus) {
    call.operands().flag("broadcast", false);
    if (!(call.value(minus) instanceof Flow subtracted)) {
      return scale(call.name(), call.flow(plus), ONE, map(constant(call, minus), c -> -c));
    }
    return call.value(plus) instanceof Flow first
        ? sum(call.name(), List.of(first, scale(call.name() + "/neg", subtracted, MINUS_ONE, ZERO)))
        : scale(call.name(), subtracted, MINUS_ONE, constant(call, plus));
  }

  Flow multiply(Call call) {
    Unsupported.unless(
        call.flows().size() == 1,
        "a product of two layers is supported only as a part of SiLU or GELU");
    int at = call.value(0) instanceof Flow ? 0 : 1;
    return scale(call.name(), call.flow(at), constant(call, 1 - at), ZERO);
  }

  Flow divide(Call call) {
    return scale(call.name(), call.flow(0), map(constant(call, 1), c -> 1 / c), ZERO);
  }

  Flow negate(Call call) {
    return scale(call.name(), call.flow(0), MINUS_ONE, ZERO);
  }

  Flow not(Call call) {
    return scale(call.name(), call.flow(0), MINUS_ONE, ONE);
  }

  /** Greater and Less, and with "OrEqual" the opposite of the other. */
  Flow compare(Call call) {
    boolean orEqual = call.operator().endsWith("OrEqual");
    int larger = call.operator().startsWith("Greater") != orEqual ? 0 : 1;
    Flow difference = difference(call, larger, 1 - larger);
    Flow step = draft.activate(call.name(), difference, Nonlinearity.of(Kind.STEP));
    return orEqual ? scale(call.name(), step, MINUS_ONE, ONE) : step;
  }

  Flow where(Call call) {
    Flow condition = call.flow(0);
    Constant no = call.operands().constant(2);
    double yes = call.operands().constant(1).only();
    return scale(call.name(), condition, map(no, c -> yes - c), no);
  }

  /** Max and Min with a number. */
  Flow bound(Call call) {
    Unsupported.unless(call.values().size() == 2, "it is supported only with one constant");
    int at = call.value(0) instanceof Flow ? 0 : 1;
    Constant bound = call.operands().constant(1 - at);
    Unsupported.unless(bound.rank() <= call.flow(at).rank(), "its constant has too many axes");
    return draft.activate(
        call.name(),
        call.flow(at),
        call.operator().equals("Max")
            ? Activations.clip(bound.only(), Float.MAX_VALUE)
            : Activations.clip(-Float.MAX_VALUE, bound.only()));
  }

  Flow hardSigmoid(Call call) {
    Constant alpha = Constant.scalar(call.operands().real("alpha", 0.2f));
    Constant beta = Constant.scalar(call.operands().real("beta", 0.5));
    Flow line = scale(call.name(), call.flow(0), alpha, beta);
    return draft.activate(call.name(), line, Activations.clip(0, 1));
  }

  /** With a slope for each channel, it is {@code relu(x) + slope · min(x, 0)}. */
  Flow parametricRelu(Call call) {
    Flow in = call.flow(0);
    Constant slope = call.operands().constant(1);
    if (slope.size() == 1) {
      return draft.activate(call.name(), in, Activations.leaky(slope.only()));
    }
    if (call.operands().opset() < 7 && slope.rank() == 1 && in.rank() > 2) {
      slope = slope.reshape(Layouts.concat(slope.dims(), Collections.nCopies(in.rank() - 2, 1)));
    }
    Flow above = draft.activate(call.name() + "/above", in, Activations.leaky(0));
    Flow below = draft.activate(call.name() + "/below", in, Activations.clip(-Float.MAX_VALUE, 0));
    return sum(call.name(), List.of(above, scale(call.name() + "/slope", below, slope, ZERO)));
  }

  /** A float stays what it is, and so does a condition in any type. */
  Flow cast(Call call) {
    Flow in = call.flow(0);
    DataType type = Folder.castType(call.operands());
    Unsupported.unless(
        type == DataType.FLOAT || in.node().activation().kind() == Kind.STEP,
        "it converts to " + type + ", and layers compute in FLOAT");
    return in;
  }

  /** The sum, stored as the operand is that has a transpose pending, if any has. */
  Flow sum(String name, List<Flow> flows) {
    Flow lead = lead(flows);
    if (flows.size() == 1) {
      return lead;
    }
    List<Node> nodes = new ArrayList<>();
    for (Flow flow : flows) {
      Unsupported.unless(
          flow.dims().equals(lead.dims()),
          "it broadcasts one layer over another: " + flow.dims() + " and " + lead.dims());
      nodes.add(layouts.shaped(layouts.ordered(flow, lead.order()), lead.node().shape()).node());
    }
    return lead.of(draft.add(name, new Op.Add(), nodes, Nonlinearity.NONE, lead.node().shape()));
  }

  static Flow lead(List<Flow> flows) {
    return flows.stream()
        .filter(flow -> !flow.order().equals(Operands.all(flow.rank())))
        .findFirst()
        .orElse(flows.get(0));
  }

  /** {@code factor · in + shift}, with both broadcast as in NumPy. */
  Flow scale(String name, Flow in, Constant factor, Constant shift) {
    int rank = Math.max(factor.rank(), shift.rank());
    if (rank > in.rank()) {
      Unsupported.unless(batch.single(), "its constant has more axes than the layer");
      in = layouts.withDims(in, padded(in.dims(), rank));
    }
    Constant factors = stored(factor, in);
    Constant shifts = stored(shift, in);
    List<Integer> dims = new ArrayList<>();
    for (int axis = 0; axis < factors.rank(); axis++) {
      dims.add(Math.max(factors.dims().get(axis), shifts.dims().get(axis)));
    }
    Shape constants = Shape.of(dims.stream().mapToInt(size -> size).toArray());
    Node node = draft.add(name, new Op.Scale(constants), in.node(), in.node().shape());
    draft.setWeights(node, "scale", Constant.tabulate(dims, DataType.FLOAT, factors::at));
    draft.setWeights(node, "shift", Constant.tabulate(dims, DataType.FLOAT, shifts::at));
    return in.of(node);
  }

  /** A constant in the order and shape of the flow's node, with size 1 wherever it is even. */
  private Constant stored(Constant constant, Flow in) {
    List<Integer> shape = in.node().shape().sizes();
    if (constant.size() == 1) {
      return constant.reshape(Collections.nCopies(shape.size(), 1));
    }
    Constant aligned = constant.reshape(padded(constant.dims(), in.rank()));
    List<Long> full = Batch.dims(in, batch.first());
    for (int axis = 0; axis < in.rank(); axis++) {
      int size = aligned.dims().get(axis);
      Unsupported.unless(
          size == 1 || size == full.get(axis),
          "its constant " + constant.dims() + " does not broadcast over the layer " + in.dims());
    }
    Unsupported.unless(
        batch.single() || isEven(aligned, 0), "its constant differs from sample to sample");
    Constant spread =
        Constant.tabulate(in.dims(), DataType.FLOAT, aligned::at)
            .transpose(in.order())
            .reshape(shape);
    for (int axis = 0; axis < shape.size(); axis++) {
      if (isEven(spread, axis)) {
        List<Integer> dims = new ArrayList<>(spread.dims());
        dims.set(axis, 1);
        spread = Constant.tabulate(dims, DataType.FLOAT, spread::at);
      }
    }
    return spread;
  }

  private static boolean isEven(Constant constant, int axis) {
    int size = constant.dims().get(axis);
    int stride = Constant.sizeOf(constant.dims().subList(axis + 1, constant.rank()));
    return IntStream.range(0, constant.size())
        .allMatch(i -> i / stride % size == 0 || constant.get(i) == constant.get(i - stride));
  }

  private static List<Integer> padded(List<Integer> dims, int rank) {
    return Layouts.concat(Collections.nCopies(rank - dims.size(), 1), dims);
  }

  /** A constant operand, aligned as opset 6 asks. */
  private static Constant constant(Call call, int input) {
    Constant constant = call.operands().constant(input);
    return input == 1 && call.value(0) instanceof Flow first
        ? constant.reshape(call.operands().aligned(constant.dims(), first.rank()))
        : constant;
  }

  static Constant map(Constant constant, DoubleUnaryOperator function) {
    return new Constant(
        constant.dims(), DataType.FLOAT, i -> function.applyAsDouble(constant.get(i)));
  }
}
