package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One of a file's tensors, as a view of a layer's values. Reshapes and transposes change only the
 * view, so that those which cancel never become layers.
 *
 * @param layer holds the values, in any shape of the right size
 * @param dims the sizes that the file sees in a batch of one
 * @param order the axes in the order that the layer stores them, outermost first
 */
record Flow(Draft layer, List<Integer> dims, List<Integer> order) {
  Flow {
    dims = List.copyOf(dims);
    order = List.copyOf(order);
  }

  /** A view in the file's own order. */
  static Flow plain(Draft layer, List<Integer> dims) {
    return new Flow(layer, dims, axes(dims.size()));
  }

  static List<Integer> axes(int rank) {
    return IntStream.range(0, rank).boxed().toList();
  }

  static List<Integer> joined(List<Integer> first, List<Integer> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  static Value shaped(Value value, List<Integer> shape) {
    return value.reshape(Size.list(shape));
  }

  static Value transposed(Value value, List<Integer> order) {
    return value.transpose(order.stream().mapToInt(axis -> axis).toArray());
  }

  /** The order that undoes another. */
  static List<Integer> inverse(List<Integer> order) {
    return axes(order.size()).stream().map(order::indexOf).toList();
  }

  int rank() {
    return dims.size();
  }

  /** The same view of another layer. */
  Flow of(Draft other) {
    return new Flow(other, dims, order);
  }

  /** The view of a layer that is stored as this one is, but with another size along one axis. */
  Flow of(Draft other, int axis, int size) {
    List<Integer> resized = new ArrayList<>(dims);
    resized.set(axis, size);
    return new Flow(other, resized, order);
  }

  /** The file's tensor as the layer holds it. */
  Value stored(Value tensor) {
    return shaped(transposed(shaped(tensor, dims), order), layer.shape);
  }

  /** The reverse, for values that broadcast over the layer and then do so over the tensor. */
  Value seen(Value values) {
    if (values.count().is(1)) {
      return shaped(values, List.of());
    }
    Value inOrder =
        natural() && layer.shape.equals(shape())
            ? values.unsqueeze(0)
            : shaped(values.broadcast(Size.list(layer.shape)), sizes(order));
    return transposed(inOrder, inverse(order));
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

  /** Whether, after a first axis of size 1, each stored axis can be one of a layer's. */
  boolean natural() {
    return rank() >= 2 && rank() <= 4 && dims.get(order.get(0)) == 1;
  }

  /** The shape for the values in their stored order. */
  List<Integer> shape() {
    return shapeOf(sizes(order));
  }

  /** A shape of rank 1 to 3 for these sizes, of which a leading 1 is the batch. */
  static List<Integer> shapeOf(List<Integer> sizes) {
    List<Integer> kept = new ArrayList<>(sizes.isEmpty() ? List.of(1) : sizes);
    if (kept.size() > 1 && kept.get(0) == 1) {
      kept.remove(0);
    }
    while (kept.size() > 3) {
      if (kept.contains(1)) {
        kept.remove(kept.indexOf(1));
      } else {
        int outer = kept.remove(0);
        kept.set(0, outer * kept.get(0));
      }
    }
    return List.copyOf(kept);
  }
}
