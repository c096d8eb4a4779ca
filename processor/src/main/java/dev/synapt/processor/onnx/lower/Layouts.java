package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.fold.Operands;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Adds the Reshape and Transpose layers that give a flow the layout which its reader needs. */
final class Layouts {
  private final Draft draft;
  private final Map<Move, Node> made = new HashMap<>();

  private record Move(String source, Op op, Shape shape) {}

  /** A node in whose shape one of a flow's axes is the size {@code axis}. */
  record Exposed(Node node, int axis) {
    Shape resized(int size) {
      int[] sizes = node.shape().sizes().stream().mapToInt(each -> each).toArray();
      sizes[axis] = size;
      return Shape.of(sizes);
    }
  }

  Layouts(Draft draft) {
    this.draft = draft;
  }

  /** The flow in the file's own order, with the shape for that. */
  Flow plain(Flow flow) {
    return shaped(ordered(flow, Operands.all(flow.rank())));
  }

  /** The flow in a node of the shape that suits its stored order. */
  Flow shaped(Flow flow) {
    return shaped(flow, flow.shape());
  }

  Flow shaped(Flow flow, Shape shape) {
    return flow.of(reshape(flow.node(), shape));
  }

  /** The flow in a node whose channels are this axis. */
  Flow channelsFirst(Flow flow, int axis) {
    boolean batchApart = axis != 0 && flow.dims().get(0) == 1;
    List<Integer> front = batchApart ? List.of(0, axis) : List.of(axis);
    List<Integer> rest = flow.without(front);
    Flow moved = ordered(flow, concat(front, rest));
    if (batchApart && moved.natural()) {
      return shaped(moved);
    }
    int positions = Constant.sizeOf(flow.sizes(rest));
    int channels = flow.dims().get(axis);
    return shaped(moved, positions == 1 ? Shape.of(channels) : Shape.of(channels, positions));
  }

  /** The flow in a node of rank 3, whose height is the stored axes {@code from} to {@code to}. */
  Flow around(Flow flow, int from, int to) {
    return shaped(flow, cut(flow.sizes(flow.order()), from, to));
  }

  /** Gives an axis a size of its own in a node, and keeps the stored order. */
  Exposed expose(Flow flow, int axis) {
    int place = flow.order().indexOf(axis);
    return flow.natural() && place > 0
        ? new Exposed(shaped(flow).node(), place - 1)
        : new Exposed(around(flow, place, place + 1).node(), 1);
  }

  /** The flow stored in this order, in a node of any shape. */
  Flow ordered(Flow flow, List<Integer> order) {
    List<Integer> present = new ArrayList<>(flow.significant(flow.order()));
    List<Integer> wanted = flow.significant(order);
    Node node = flow.node();
    if (!present.equals(wanted) && flow.natural() && flow.order().get(0).equals(order.get(0))) {
      List<Integer> moves = order.stream().skip(1).map(a -> flow.order().indexOf(a) - 1).toList();
      return new Flow(transpose(reshape(node, flow.shape()), moves), flow.dims(), order);
    }
    // Any order can be reached by swapping the last two of three blocks, once for each axis.
    for (int i = 0; i < wanted.size(); i++) {
      int at = present.indexOf(wanted.get(i));
      if (at != i) {
        Shape blocks = cut(flow.sizes(present), i, at);
        node =
            i == 0
                ? transpose(reshape(node, Shape.of(blocks.height(), blocks.width())), List.of(1, 0))
                : transpose(reshape(node, blocks), List.of(0, 2, 1));
        Collections.rotate(present.subList(i, present.size()), i - at);
      }
    }
    return new Flow(node, flow.dims(), order);
  }

  /** The flow with other sizes. Adding or dropping axes of size 1 leaves a transpose pending. */
  Flow withDims(Flow flow, List<Integer> dims) {
    Flow target = Flow.plain(flow.node(), dims);
    List<Integer> before = flow.significant(Operands.all(flow.rank()));
    List<Integer> after = target.significant(target.order());
    if (!flow.sizes(before).equals(target.sizes(after))) {
      return target.of(ordered(flow, Operands.all(flow.rank())).node());
    }
    Iterator<Integer> stored = flow.significant(flow.order()).iterator();
    List<Integer> order = new ArrayList<>(target.order());
    after.forEach(slot -> order.set(slot, after.get(before.indexOf(stored.next()))));
    return new Flow(flow.node(), dims, order);
  }

  static List<Integer> concat(List<Integer> first, List<Integer> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private static Shape cut(List<Integer> sizes, int from, int to) {
    return Shape.of(
        Constant.sizeOf(sizes.subList(0, from)),
        Constant.sizeOf(sizes.subList(from, to)),
        Constant.sizeOf(sizes.subList(to, sizes.size())));
  }

  private Node reshape(Node node, Shape shape) {
    if (node.shape().equals(shape)) {
      return node;
    }
    boolean ours = node.op() instanceof Op.Reshape && made.containsValue(node);
    return ours
        ? reshape(draft.source(node), shape)
        : move(node, "/reshape", new Op.Reshape(), shape);
  }

  private Node transpose(Node node, List<Integer> order) {
    Shape shape = Shape.of(order.stream().mapToInt(node.shape().sizes()::get).toArray());
    return move(node, "/transpose", new Op.Transpose(order), shape);
  }

  private Node move(Node node, String suffix, Op op, Shape shape) {
    return made.computeIfAbsent(
        new Move(node.name(), op, shape), key -> draft.add(node.name() + suffix, op, node, shape));
  }
}
