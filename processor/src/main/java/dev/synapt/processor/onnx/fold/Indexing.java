package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/** The operators that read or write a constant at places that another constant gives. */
final class Indexing {
  private Indexing() {}

  static void addTo(Rules rules) {
    rules.add(
        "GatherElements", node -> gatherElements(node.constant(0), node.constant(1), axis(node)));
    rules.add("GatherND", Indexing::gatherSlices);
    rules.add("Scatter", Indexing::scatterElements);
    rules.add("ScatterElements", Indexing::scatterElements);
    rules.add("ScatterND", Indexing::scatterSlices);
    rules.add("OneHot", Indexing::oneHot);
    rules.add("NonZero", Indexing::nonZero);
    rules.add("Compress", Indexing::compress);
    rules.add("Trilu", Indexing::triangle);
    rules.add("ReverseSequence", Indexing::reverse);
  }

  private static int axis(Operands node) {
    return Operands.axis(node.integer("axis", 0), node.constant(0).rank());
  }

  static Constant gatherElements(Constant data, Constant indices, int axis) {
    return read(data, elements(data, indices, axis));
  }

  private static Constant gatherSlices(Operands node) {
    Constant data = node.constant(0);
    return read(data, slices(data, node.constant(1), node.integer("batch_dims", 0)));
  }

  private static Constant scatterElements(Operands node) {
    return write(node, elements(node.constant(0), node.constant(1), axis(node)));
  }

  private static Constant scatterSlices(Operands node) {
    return write(node, slices(node.constant(0), node.constant(1), 0));
  }

  /** The places in the data that indices along one axis name. */
  private static Constant elements(Constant data, Constant indices, int axis) {
    Unsupported.unless(
        indices.rank() == data.rank()
            && Operands.all(data.rank()).stream()
                .allMatch(a -> a == axis || indices.dims().get(a) <= data.dims().get(a)),
        "its indices " + indices.dims() + " do not fit " + data.dims());
    int size = data.dims().get(axis);
    return Constant.tabulate(
        indices.dims(),
        DataType.INT64,
        index -> data.place(Calculate.moved(index, axis, Span.position(indices.at(index), size))));
  }

  /** The places in the data of the slices that the last axis of the indices names. */
  private static Constant slices(Constant data, Constant indices, int shared) {
    int outer = indices.rank() - 1;
    int named = indices.dims().get(outer);
    Unsupported.unless(
        shared >= 0
            && shared <= outer
            && named <= data.rank() - shared
            && data.dims().subList(0, shared).equals(indices.dims().subList(0, shared)),
        "its indices " + indices.dims() + " do not fit " + data.dims());
    List<Integer> dims = new ArrayList<>(indices.dims().subList(0, outer));
    dims.addAll(data.dims().subList(shared + named, data.rank()));
    return Constant.tabulate(
        dims,
        DataType.INT64,
        index -> {
          int[] source = Arrays.copyOf(index, data.rank());
          int[] entry = Arrays.copyOf(index, outer + 1);
          for (int i = 0; i < named; i++) {
            entry[outer] = i;
            source[shared + i] = Span.position(indices.at(entry), data.dims().get(shared + i));
          }
          System.arraycopy(index, outer, source, shared + named, index.length - outer);
          return data.place(source);
        });
  }

  private static Constant read(Constant data, Constant places) {
    return Calculate.map(places, data.type(), place -> data.get((int) place));
  }

  private static Constant write(Operands node, Constant places) {
    Constant data = node.constant(0);
    Constant updates = node.constant(2);
    Unsupported.unless(
        updates.dims().equals(places.dims()),
        "its updates are " + updates.dims() + ", and must be " + places.dims());
    DoubleBinaryOperator merge =
        switch (node.choice("reduction", "none", "add", "mul", "max", "min")) {
          case "add" -> Double::sum;
          case "mul" -> (old, update) -> old * update;
          case "max" -> Math::max;
          case "min" -> Math::min;
          default -> (old, update) -> update;
        };
    double[] values = Constant.room(data.dims());
    Arrays.setAll(values, data::get);
    int count = updates.size();
    for (int i = 0; i < count; i++) {
      int place = (int) places.get(i);
      values[place] = data.type().round(merge.applyAsDouble(values[place], updates.get(i)));
    }
    return new Constant(data.dims(), data.type(), i -> values[i]);
  }

  /** Since opset 11, a negative index counts from the end. */
  private static Constant oneHot(Operands node) {
    Constant indices = node.constant(0);
    int depth = (int) node.constant(1).only();
    Constant values = node.constant(2);
    Unsupported.unless(values.size() == 2, "it needs two values");
    int axis = Operands.axis(node.integer("axis", -1), indices.rank() + 1);
    List<Integer> dims = new ArrayList<>(indices.dims());
    dims.add(axis, 1);
    Constant chosen = indices.reshape(dims);
    int wrap = node.opset() < 11 ? 0 : depth;
    return Constant.tabulate(
        Calculate.resized(chosen, axis, depth),
        values.type(),
        index -> {
          long hot = (long) chosen.at(index);
          return values.get((hot < 0 ? hot + wrap : hot) == index[axis] ? 1 : 0);
        });
  }

  private static Constant nonZero(Operands node) {
    Constant data = node.constant(0);
    int[] places = nonZero(data);
    return Constant.tabulate(
        List.of(data.rank(), places.length),
        DataType.INT64,
        index -> {
          int stride = Constant.sizeOf(data.dims().subList(index[0] + 1, data.rank()));
          return places[index[1]] / stride % data.dims().get(index[0]);
        });
  }

  private static int[] nonZero(Constant data) {
    Constant.requireRoom(data.dims());
    return IntStream.range(0, data.size()).filter(i -> data.get(i) != 0).toArray();
  }

  private static Constant compress(Operands node) {
    Constant whole = node.constant(0);
    Constant data = node.has("axis") ? whole : whole.reshape(List.of(whole.size()));
    int axis = Operands.axis(node.integer("axis", 0), data.rank());
    int[] kept = nonZero(node.constant(1));
    return Rearrange.pick(
        data, axis, kept.length, i -> Span.position(kept[i], data.dims().get(axis)));
  }

  private static Constant triangle(Operands node) {
    Constant data = node.constant(0);
    double diagonal = node.has(1) ? node.constant(1).only() : 0;
    boolean upper = node.flag("upper", true);
    int row = data.rank() - 2;
    return Constant.tabulate(
        data.dims(),
        data.type(),
        index -> {
          int offset = index[row + 1] - index[row];
          return (upper ? offset >= diagonal : offset <= diagonal) ? data.at(index) : 0;
        });
  }

  private static Constant reverse(Operands node) {
    Constant data = node.constant(0);
    int batch = Operands.axis(node.integer("batch_axis", 1), data.rank());
    int time = Operands.axis(node.integer("time_axis", 0), data.rank());
    Constant lengths = node.constant(1).reshape(List.of(data.dims().get(batch)));
    return Constant.tabulate(
        data.dims(),
        data.type(),
        index -> {
          double mirrored = lengths.get(index[batch]) - 1 - index[time];
          int at = mirrored < 0 ? index[time] : Span.position(mirrored, data.dims().get(time));
          return data.at(Calculate.moved(index, time, at));
        });
  }
}
