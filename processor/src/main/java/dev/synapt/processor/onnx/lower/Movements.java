package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.onnx.file.Unsupported;
import dev.synapt.processor.onnx.fold.Operands;
import dev.synapt.processor.onnx.fold.Reshapes;
import java.util.ArrayList;
import java.util.List;

/**
 * Lowers the operators that only move values.
 *
 * @param keepLayers whether each Identity, Reshape and Transpose stands for a layer, as in an
 *     export of ours. Otherwise they become layers only where they must.
 */
record Movements(Draft draft, Layouts layouts, Batch batch, boolean keepLayers) {
  Flow identity(Call call) {
    return keepLayers ? draft.activate(call.name(), call.flow(0), Nonlinearity.NONE) : call.flow(0);
  }

  /** Reshape, Flatten, Squeeze and Unsqueeze. */
  Flow reshape(Call call) {
    Flow in = call.flow(0);
    List<Integer> dims = perSample(call.operands(), in, batch.first());
    Operands second = call.operands(call.operands().opset(), Value.Known::second);
    Unsupported.unless(dims.equals(perSample(second, in, batch.second())), Batch.MIXES);
    Flow out = layouts.withDims(in, dims);
    if (keepLayers && call.operator().equals("Reshape")) {
      out = layouts.ordered(out, Operands.all(out.rank()));
      return out.of(draft.add(call.name(), new Op.Reshape(), out.node(), out.shape()));
    }
    return out;
  }

  private static List<Integer> perSample(Operands node, Flow in, long samples) {
    List<Long> dims;
    try {
      dims = new ArrayList<>(Reshapes.apply(node, Batch.dims(in, samples)));
    } catch (Unsupported e) {
      throw new Unsupported("in a batch of " + samples + ", " + e.reason());
    }
    if (!dims.isEmpty()) {
      Unsupported.unless(dims.get(0) % samples == 0, "it moves the batch out of the first axis");
      dims.set(0, dims.get(0) / samples);
    }
    return Reshapes.narrow(dims);
  }

  Flow transpose(Call call) {
    Flow in = call.flow(0);
    List<Integer> moves = call.operands().permutation(in.rank());
    Unsupported.unless(
        batch.single() || moves.get(0) == 0, "it moves the batch out of the first axis");
    if (keepLayers && in.natural() && moves.get(0) == 0) {
      Op op = new Op.Transpose(moves.stream().skip(1).map(axis -> axis - 1).toList());
      Shape shape = Flow.shapeOf(in.sizes(moves));
      return Flow.plain(
          draft.add(call.name(), op, layouts.plain(in).node(), shape), in.sizes(moves));
    }
    return new Flow(in.node(), in.sizes(moves), in.order().stream().map(moves::indexOf).toList());
  }

  Flow concat(Call call) {
    List<Flow> parts = Operands.all(call.values().size()).stream().map(call::flow).toList();
    Unsupported.unless(call.operands().has("axis"), "it lacks the attribute axis");
    int axis = Operands.axis(call.operands().integer("axis", 0), parts.get(0).rank());
    return join(call.name(), parts, axis);
  }

  /** The flows end to end along an axis. */
  Flow join(String name, List<Flow> parts, int axis) {
    Flow lead = Arithmetic.lead(parts);
    if (parts.size() == 1) {
      return lead;
    }
    batch.checkWithinSample(lead, List.of(axis));
    List<Integer> others = lead.without(List.of(axis));
    List<Layouts.Exposed> exposed = new ArrayList<>();
    int total = 0;
    for (Flow part : parts) {
      Unsupported.unless(
          part.rank() == lead.rank() && part.sizes(others).equals(lead.sizes(others)),
          "the shapes " + lead.dims() + " and " + part.dims() + " cannot be joined");
      exposed.add(layouts.expose(layouts.ordered(part, lead.order()), axis));
      total = Math.addExact(total, part.dims().get(axis));
    }
    Layouts.Exposed first = exposed.get(0);
    List<Node> nodes = exposed.stream().map(Layouts.Exposed::node).toList();
    Op op = new Op.Concat(first.axis());
    return lead.of(
        draft.add(name, op, nodes, Nonlinearity.NONE, first.resized(total)), axis, total);
  }

  /** Adds cells of one value: {@code pads} has their number before each axis, then after each. */
  Flow pad(String name, Flow in, List<Integer> pads, float value) {
    int rank = in.rank();
    List<Integer> dims = new ArrayList<>(in.dims());
    List<Integer> padded =
        Operands.all(rank).stream().filter(a -> pads.get(a) > 0 || pads.get(rank + a) > 0).toList();
    if (padded.isEmpty()) {
      return in;
    }
    padded.forEach(
        a -> dims.set(a, Math.toIntExact((long) dims.get(a) + pads.get(a) + pads.get(rank + a))));

    // A Pad layer leaves its channels alone, so an axis without padding must take their place.
    List<Integer> plain = in.without(padded);
    if (in.natural() && plain.size() >= 2 && plain.get(0).equals(in.order().get(0))) {
      List<Integer> order = Layouts.concat(plain.subList(0, 2), in.without(plain.subList(0, 2)));
      Node source = layouts.shaped(layouts.ordered(in, order)).node();
      Op op =
          new Op.Pad(rank == 4 ? pads.get(order.get(2)) : 0, pads.get(order.get(rank - 1)), value);
      Shape shape = Flow.shapeOf(order.stream().map(dims::get).toList());
      return new Flow(draft.add(name, op, source, shape), dims, order);
    }
    for (int axis : padded) {
      int place = in.order().indexOf(axis);
      Node source = layouts.around(in, place, place + 1).node();
      Shape shape = Shape.of(source.shape().channels(), dims.get(axis), source.shape().width());
      Op op = new Op.Pad(pads.get(axis), 0, value);
      in = in.of(draft.add(name, op, source, shape), axis, dims.get(axis));
    }
    return in;
  }
}
