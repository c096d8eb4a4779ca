package dev.synapt.processor.onnx.layers;

import static dev.synapt.processor.onnx.layers.Flow.axes;
import static dev.synapt.processor.onnx.layers.Flow.joined;

import dev.synapt.processor.graph.Data;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Adds the Reshape and Transpose layers that give a flow the layout which its reader needs. */
final class Layouts {
  private final Drafts drafts;
  private final Map<List<Object>, Draft> made = new HashMap<>();

  /** A layer in whose shape one of a flow's axes stands alone, at {@code axis}. */
  record Exposed(Draft layer, int axis) {
    List<Integer> resized(int size) {
      List<Integer> sizes = new ArrayList<>(layer.shape);
      sizes.set(axis, size);
      return sizes;
    }
  }

  Layouts(Drafts drafts) {
    this.drafts = drafts;
  }

  /** The flow in the file's own order, with the shape for that. */
  Flow plain(Flow flow) {
    return shaped(ordered(flow, axes(flow.rank())));
  }

  /** The flow in a layer of the shape that suits its stored order. */
  Flow shaped(Flow flow) {
    return shaped(flow, flow.shape());
  }

  Flow shaped(Flow flow, List<Integer> shape) {
    return flow.of(reshape(flow.layer(), shape));
  }

  /** The flow in a layer whose channels are this axis. */
  Flow channelsFirst(Flow flow, int axis) {
    boolean batchApart = axis != 0 && flow.dims().get(0) == 1;
    List<Integer> front = batchApart ? List.of(0, axis) : List.of(axis);
    List<Integer> rest = flow.without(front);
    Flow moved = ordered(flow, joined(front, rest));
    if (batchApart && moved.natural()) {
      return shaped(moved);
    }
    int positions = Data.sizeOf(flow.sizes(rest));
    int channels = flow.dims().get(axis);
    return shaped(moved, positions == 1 ? List.of(channels) : List.of(channels, positions));
  }

  /** The flow in a layer of rank 3, whose height is the stored axes {@code from} to {@code to}. */
  Flow around(Flow flow, int from, int to) {
    return shaped(flow, cut(flow.sizes(flow.order()), from, to));
  }

  /** Gives an axis a size of its own in a layer, and keeps the stored order. */
  Exposed expose(Flow flow, int axis) {
    int place = flow.order().indexOf(axis);
    return flow.natural() && place > 0
        ? new Exposed(shaped(flow).layer(), place - 1)
        : new Exposed(around(flow, place, place + 1).layer(), 1);
  }

  /** The flow stored in this order, in a layer of any shape. */
  Flow ordered(Flow flow, List<Integer> order) {
    List<Integer> present = new ArrayList<>(flow.significant(flow.order()));
    List<Integer> wanted = flow.significant(order);
    Draft layer = flow.layer();
    if (!present.equals(wanted) && flow.natural() && flow.order().get(0).equals(order.get(0))) {
      List<Integer> moves = order.stream().skip(1).map(a -> flow.order().indexOf(a) - 1).toList();
      return new Flow(transpose(reshape(layer, flow.shape()), moves), flow.dims(), order);
    }
    // Any order can be reached by swapping the last two of three blocks, once for each axis.
    for (int i = 0; i < wanted.size(); i++) {
      int at = present.indexOf(wanted.get(i));
      if (at != i) {
        List<Integer> blocks = cut(flow.sizes(present), i, at);
        layer =
            i == 0
                ? transpose(reshape(layer, blocks.subList(1, 3)), List.of(1, 0))
                : transpose(reshape(layer, blocks), List.of(0, 2, 1));
        Collections.rotate(present.subList(i, present.size()), i - at);
      }
    }
    return new Flow(layer, flow.dims(), order);
  }

  /** The flow with other sizes. Adding or dropping axes of size 1 leaves a transpose pending. */
  Flow withDims(Flow flow, List<Integer> dims) {
    Flow target = Flow.plain(flow.layer(), dims);
    List<Integer> before = flow.significant(axes(flow.rank()));
    List<Integer> after = target.significant(target.order());
    if (!flow.sizes(before).equals(target.sizes(after))) {
      return target.of(ordered(flow, axes(flow.rank())).layer());
    }
    Iterator<Integer> stored = flow.significant(flow.order()).iterator();
    List<Integer> order = new ArrayList<>(target.order());
    after.forEach(slot -> order.set(slot, after.get(before.indexOf(stored.next()))));
    return new Flow(flow.layer(), dims, order);
  }

  /** The flow that has a transpose pending, if any has. Those that it meets take its order. */
  static Flow lead(List<Flow> flows) {
    return flows.stream()
        .filter(flow -> !flow.order().equals(axes(flow.rank())))
        .findFirst()
        .orElse(flows.get(0));
  }

  private static List<Integer> cut(List<Integer> sizes, int from, int to) {
    return List.of(
        Data.sizeOf(sizes.subList(0, from)),
        Data.sizeOf(sizes.subList(from, to)),
        Data.sizeOf(sizes.subList(to, sizes.size())));
  }

  private Draft reshape(Draft layer, List<Integer> shape) {
    if (layer.shape.equals(shape)) {
      return layer;
    }
    if (layer.is("Reshape") && made.containsValue(layer)) {
      return reshape(layer.source(), shape);
    }
    return made.computeIfAbsent(
        List.of(layer, "Reshape", shape),
        key ->
            drafts.after(
                layer, layer.name + "/reshape", "Reshape", shape, x -> Flow.shaped(x, shape)));
  }

  private Draft transpose(Draft layer, List<Integer> order) {
    return made.computeIfAbsent(
        List.of(layer, "Transpose", order),
        key -> transpose(layer.name + "/transpose", layer, order));
  }

  Draft transpose(String name, Draft layer, List<Integer> order) {
    List<Integer> shape = order.stream().map(layer.shape::get).toList();
    return drafts
        .after(layer, name, "Transpose", shape, x -> Flow.transposed(x, order))
        .set("order", order);
  }
}
