package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** The operators that read or write a tensor at places that another gives. */
final class Indexing {
  private Indexing() {}

  static void addTo(Operators table) {
    table.add("Gather", call -> gather(call.in(0), call.axis(0), call.in(1)));
    table.add("GatherElements", call -> call.in(0).gather(0, elements(call)));
    table.add("GatherND", call -> call.in(0).gather(0, tuples(call)));
    table.add("Scatter", call -> scatter(call, elements(call)));
    table.add("ScatterElements", call -> scatter(call, elements(call)));
    table.add("ScatterND", call -> scatter(call, tuples(call)));
    table.add("OneHot", Indexing::oneHot);
    table.add("Trilu", Indexing::triangle);
    table.add("ReverseSequence", Indexing::reverse);
    table.add("NonZero", Indexing::nonZero);
    table.add("Compress", Indexing::compress);
  }

  static Value gather(Value data, int axis, Value indices) {
    return data.gather(axis, checked(indices, data.size(axis)));
  }

  /** Indices counted from the front, of which any that is out of range is an error. */
  static Value checked(Value indices, Size size) {
    Misfit.unless(indices.type().isInteger(), "its indices are %s", indices.type());
    Graph graph = indices.graph();
    List<Size> places =
        indices.asSizes().orElse(List.of()).stream()
            .map(place -> place.most() < 0 ? place.plus(size) : place)
            .toList();
    if (!places.isEmpty()
        && places.stream().allMatch(place -> place.least() >= 0 && place.atMost(size.plus(-1)))) {
      return graph.apply(new Op.Sizes(Type.INT64, indices.bounds(), places));
    }
    graph.guard(indices, size.times(-1), size.plus(-1));
    Value wide = indices.cast(Type.INT64);
    return wide.less(wide.like(0)).select(wide.plus(graph.size(Type.INT64, size)), wide);
  }

  private static Value[] elements(Call call) {
    Value data = call.in(0);
    Value indices = call.in(1);
    int axis = call.axis(0);
    String misfit = "its indices " + indices.shape() + " do not fit " + data.shape();
    Misfit.unless(indices.rank() == data.rank(), "%s", misfit);
    IntStream.range(0, data.rank())
        .filter(other -> other != axis)
        .forEach(
            other ->
                call.graph().requireAtMost(indices.size(other), data.size(other), () -> misfit));
    return elements(checked(indices, data.size(axis)), axis);
  }

  /** An index for every axis: these along one, and each cell's own position along the others. */
  static Value[] elements(Value indices, int axis) {
    return IntStream.range(0, indices.rank())
        .mapToObj(other -> other == axis ? indices : Axes.positions(indices, other, Type.INT64))
        .toArray(Value[]::new);
  }

  /** The last axis of the indices holds one for each of the data's axes after those shared. */
  private static Value[] tuples(Call call) {
    Value data = call.in(0);
    Value indices = call.in(1);
    int shared = call.integer("batch_dims", 0);
    int named = indices.size(-1).literal();
    String misfit = "its indices " + indices.shape() + " do not fit " + data.shape();
    Misfit.unless(
        named > 0 && shared >= 0 && shared < indices.rank() && named <= data.rank() - shared,
        "%s",
        misfit);
    List<Value> all = new ArrayList<>();
    for (int axis = 0; axis < shared; axis++) {
      Size size = call.graph().unify(data.size(axis), indices.size(axis), () -> misfit);
      all.add(call.graph().iota(Type.INT64, size, axis, indices.rank() - 1));
    }
    for (int i = 0; i < named; i++) {
      all.add(checked(indices.at(-1, Size.of(i)), data.size(shared + i)));
    }
    return all.toArray(Value[]::new);
  }

  private static Value scatter(Call call, Value[] indices) {
    String reduction = call.choice("reduction", "none", "add", "mul", "max", "min");
    Fn fn = reduction.equals("none") ? null : Fn.valueOf(reduction.toUpperCase(Locale.ROOT));
    return call.in(0).scatter(0, fn, call.in(2), indices);
  }

  /** An index out of range marks nothing. Since opset 11, a negative one counts from the end. */
  private static Value oneHot(Call call) {
    Value hot = call.in(0).cast(Type.INT64).unsqueeze(call.integer("axis", -1));
    int axis = hot.axis(call.integer("axis", -1));
    Size depth = call.sizes(1).get(0);
    Value values = call.in(2).reshape(Size.list(2));
    if (call.opset() >= 11) {
      hot = hot.less(hot.like(0)).select(hot.plus(call.graph().size(Type.INT64, depth)), hot);
    }
    return hot.equal(call.graph().iota(Type.INT64, depth, axis, hot.rank()))
        .select(values.at(0, Size.ONE), values.at(0, Size.ZERO));
  }

  private static Value triangle(Call call) {
    Value x = call.in(0);
    Value offsets = Sources.offsets(x);
    Value diagonal = call.has(1) ? call.scalar(1) : offsets.like(0);
    Value cut = call.flag("upper", true) ? offsets.less(diagonal) : diagonal.less(offsets);
    return cut.select(x.like(0), x);
  }

  private static Value reverse(Call call) {
    Value x = call.in(0);
    int batch = x.axis(call.integer("batch_axis", 1));
    int time = x.axis(call.integer("time_axis", 0));
    Misfit.unless(batch + time == 1, "its batch and time must be the first two axes");
    call.graph().guard(call.in(1), Size.ZERO, x.size(time));
    Value lengths = call.in(1).reshape(List.of(x.size(batch))).unsqueeze(time);
    Value at = call.graph().iota(lengths.type(), x.size(time), time, 2);
    Value source = at.less(lengths).select(lengths.plus(-1).minus(at), at);
    return x.gather(0, elements(source, time));
  }

  private static Value nonZero(Call call) {
    int[] places = nonZero(call, 0);
    List<Integer> shape = call.in(0).bounds();
    return call.graph()
        .constant(
            Data.integers(
                Type.INT64,
                List.of(shape.size(), places.length),
                i -> {
                  int axis = i / places.length;
                  int stride = Data.sizeOf(shape.subList(axis + 1, shape.size()));
                  return places[i % places.length] / stride % shape.get(axis);
                }));
  }

  private static int[] nonZero(Call call, int input) {
    Misfit.unless(
        call.in(input).isConstant(), "the size of its result depends on the input's values");
    Data data = call.in(input).cast(Type.BOOL).data();
    return IntStream.range(0, data.size()).filter(i -> data.integer(i) != 0).toArray();
  }

  private static Value compress(Call call) {
    int[] kept = nonZero(call, 1);
    Value places =
        call.graph().constant(Data.integers(Type.INT64, List.of(kept.length), i -> kept[i]));
    Value x = call.in(0);
    return call.has("axis")
        ? gather(x, call.axis(0), places)
        : gather(Axes.merge(x, 0, x.rank()), 0, places);
  }
}
