package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.onnx.fold.Operands;
import java.util.ArrayList;
import java.util.List;

/**
 * A tensor that depends on the input, as a view of a node's values. Reshapes and transposes change
 * only the view, so that those which cancel never become layers.
 *
 * @param node holds the values, in any shape of the right size
 * @param dims the sizes that the file sees in a batch of one. The first grows with the batch.
 * @param order the axes in the order that the node stores them, outermost first
 */
record Flow(Node node, List<Integer> dims, List<Integer> order) implements Value {
  Flow {
    dims = List.copyOf(dims);
    order = List.copyOf(order);
  }

  /** A view in the file's own order. */
  static Flow plain(Node node, List<Integer> dims) {
    return new Flow(node, dims, Operands.all(dims.size()));
  }

  int rank() {
    return dims.size();
  }

  /** The same view of another node. */
  Flow of(Node other) {
    return new Flow(other, dims, order);
  }

  /** The view of a node that is stored as this one is, but with another size along one axis. */
  Flow of(Node other, int axis, int size) {
    List<Integer> resized = new ArrayList<>(dims);
    resized.set(axis, size);
    return new Flow(other, resized, order);
  }

  /** The sizes of some axes. */
  List<Integer> sizes(List<Integer> axes) {
    return axes.stream().map(dims::get).toList();
  }

  /** Those of some axes whose order matters, since they are longer than 1. */
  List<Integer> significant(List<Integer> axes) {
    return axes.stream().filter(axis -> dims.get(axis) != 1).toList();
  }

  /** The stored order without some axes. */
  List<Integer> without(List<Integer> axes) {
    return order.stream().filter(axis -> !axes.contains(axis)).toList();
  }

  /** Whether, after a first axis of size 1, each stored axis can be one size of a {@link Shape}. */
  boolean natural() {
    return rank() >= 2 && rank() <= 4 && dims.get(order.get(0)) == 1;
  }

  /** The shape for the values in their stored order. */
  Shape shape() {
    return shapeOf(sizes(order));
  }

  /** A shape of rank 1 to 3 for these sizes, of which a leading 1 is the batch. */
  static Shape shapeOf(List<Integer> sizes) {
    List<Integer> kept = new ArrayList<>(sizes.isEmpty() ? List.of(1) : sizes);
    if (kept.size() > 1 && kept.get(0) == 1) {
      kept.remove(0);
    }
    while (kept.size() > 3) {
      if (kept.contains(1)) {
        kept.remove(kept.indexOf(1));
      } else {
        kept.set(0, Math.multiplyExact(kept.remove(0), kept.get(0)));
      }
    }
    return Shape.of(kept.stream().mapToInt(size -> size).toArray());
  }
}
