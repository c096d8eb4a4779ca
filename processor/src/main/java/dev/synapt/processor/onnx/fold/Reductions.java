package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The operators that sum, search or rank a constant along its axes. */
final class Reductions {
  private Reductions() {}

  static void addTo(Rules rules) {
    add(rules, "ReduceSum", DoubleStream::sum);
    add(rules, "ReduceMean", Reductions::mean);
    add(rules, "ReduceProd", values -> values.reduce(1, (a, b) -> a * b));
    add(rules, "ReduceL1", values -> norm(values, 1));
    add(rules, "ReduceL2", values -> norm(values, 2));
    add(rules, "ReduceSumSquare", values -> values.map(x -> x * x).sum());
    add(rules, "ReduceLogSum", values -> StrictMath.log(values.sum()));
    add(rules, "ReduceLogSumExp", Reductions::logSumExp);
    rules.add("ReduceMax", node -> reduce(node, values -> values.max().orElse(bound(node, -1))));
    rules.add("ReduceMin", node -> reduce(node, values -> values.min().orElse(bound(node, 1))));
    rules.add("ArgMax", node -> search(node, 1));
    rules.add("ArgMin", node -> search(node, -1));
    rules.add("Hardmax", Reductions::hardmax);
    rules.add("CumSum", Reductions::runningSum);
    rules.addSeveral("TopK", Reductions::top);
  }

  private static void add(Rules rules, String operator, ToDoubleFunction<DoubleStream> function) {
    rules.add(operator, node -> reduce(node, function));
  }

  /** The least or the greatest value of the input's type, which is the extreme of no values. */
  private static double bound(Operands node, int sign) {
    DataType type = node.constant(0).type();
    return sign < 0 ? type.least() : type.greatest();
  }

  static double mean(DoubleStream values) {
    return values.average().orElse(Double.NaN);
  }

  static double norm(DoubleStream values, double p) {
    return StrictMath.pow(values.map(x -> StrictMath.pow(Math.abs(x), p)).sum(), 1 / p);
  }

  static double logSumExp(DoubleStream values) {
    return values.reduce(
        Double.NEGATIVE_INFINITY,
        (a, b) -> {
          double top = Math.max(a, b);
          return Double.isInfinite(top)
              ? top
              : top + StrictMath.log1p(StrictMath.exp(-Math.abs(a - b)));
        });
  }

  private static Constant reduce(Operands node, ToDoubleFunction<DoubleStream> function) {
    Constant data = node.constant(0);
    List<Integer> axes = node.reduced(data.rank());
    return Calculate.cast(squeezed(node, over(data, axes, function), axes), data.type());
  }

  /** A function of the values along some axes, which keep the size 1. It is not rounded. */
  static Constant over(Constant data, List<Integer> axes, ToDoubleFunction<DoubleStream> function) {
    List<Integer> order = new ArrayList<>(others(data, axes));
    order.addAll(axes);
    Constant rows = data.transpose(order);
    int length = Constant.sizeOf(axes.stream().map(data.dims()::get).toList());
    List<Integer> dims = new ArrayList<>(data.dims());
    axes.forEach(axis -> dims.set(axis, 1));
    return Constant.tabulate(
            List.of(Constant.sizeOf(dims)),
            DataType.DOUBLE,
            row ->
                function.applyAsDouble(
                    IntStream.range(0, length).mapToDouble(i -> rows.get(row[0] * length + i))))
        .reshape(dims);
  }

  private static Constant squeezed(Operands node, Constant kept, List<Integer> axes) {
    return node.flag("keepdims", true)
        ? kept
        : kept.reshape(others(kept, axes).stream().map(kept.dims()::get).toList());
  }

  private static List<Integer> others(Constant data, List<Integer> axes) {
    return Operands.all(data.rank()).stream().filter(axis -> !axes.contains(axis)).toList();
  }

  private static Constant search(Operands node, int sign) {
    Constant data = node.constant(0);
    List<Integer> axes = List.of(Operands.axis(node.integer("axis", 0), data.rank()));
    boolean last = node.flag("select_last_index", false);
    Constant places = over(data, axes, values -> placeOfMax(values.map(x -> sign * x), last));
    return Calculate.cast(squeezed(node, places, axes), DataType.INT64);
  }

  private static int placeOfMax(DoubleStream values, boolean last) {
    int place = -1;
    double best = Double.NaN;
    PrimitiveIterator.OfDouble rest = values.iterator();
    for (int i = 0; rest.hasNext(); i++) {
      double value = rest.nextDouble();
      if (place < 0 || value > best || (last && value == best)) {
        place = i;
        best = value;
      }
    }
    Unsupported.unless(place >= 0, "it searches an empty axis");
    return place;
  }

  private static Constant hardmax(Operands node) {
    Constant data = node.constant(0);
    List<Integer> axes = node.softmaxAxes(data.rank());
    Constant places = over(data, axes, values -> placeOfMax(values, false));
    return Constant.tabulate(
        data.dims(),
        data.type(),
        index -> {
          int place = 0;
          for (int axis : axes) {
            place = place * data.dims().get(axis) + index[axis];
          }
          return place == places.at(index) ? 1 : 0;
        });
  }

  private static Constant runningSum(Operands node) {
    Constant data = node.constant(0);
    int axis = Operands.axis((long) node.constant(1).only(), data.rank());
    boolean exclusive = node.flag("exclusive", false);
    boolean reverse = node.flag("reverse", false);
    int size = data.dims().get(axis);
    int stride = Constant.sizeOf(data.dims().subList(axis + 1, data.rank()));
    int step = reverse ? -stride : stride;
    double[] sums = Constant.room(data.dims());
    for (int i = 0; i < sums.length; i++) {
      int place = reverse ? sums.length - 1 - i : i;
      if (i / stride % size > 0) {
        sums[place] = sums[place - step] + data.get(exclusive ? place - step : place);
      } else if (!exclusive) {
        sums[place] = data.get(place);
      }
    }
    return new Constant(data.dims(), data.type(), i -> data.type().round(sums[i]));
  }

  /** The values, then their places. Equal values keep their order. */
  private static List<Constant> top(Operands node) {
    Constant data = node.constant(0);
    int axis = Operands.axis(node.integer("axis", -1), data.rank());
    int size = data.dims().get(axis);
    int count = (int) node.real("k", 1, -1);
    Unsupported.unless(count >= 0 && count <= size, "k must be from 0 to " + size);
    int sign = node.flag("largest", true) ? -1 : 1;
    node.flag("sorted", true); // Sorted is one of the orders that it otherwise leaves open.
    Constant.requireRoom(data.dims());
    Map<Integer, List<Integer>> rankings = new HashMap<>();
    Constant places =
        Constant.tabulate(
            Calculate.resized(data, axis, count),
            DataType.INT64,
            index -> {
              // Adding 0 makes the two zeros equal.
              Comparator<Integer> order =
                  Comparator.comparingDouble(
                      at -> sign * data.at(Calculate.moved(index, axis, at)) + 0.0);
              return rankings
                  .computeIfAbsent(
                      data.place(Calculate.moved(index, axis, 0)),
                      row -> Operands.all(size).stream().sorted(order).limit(count).toList())
                  .get(index[axis]);
            });
    return List.of(Indexing.gatherElements(data, places, axis), places);
  }
}
