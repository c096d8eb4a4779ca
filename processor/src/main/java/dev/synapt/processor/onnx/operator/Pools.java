package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.graph.Window.Axis;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Pools, and the operators that undo a window. */
final class Pools {
  private static final String IN_PADDING = "a window lies wholly in its padding";

  private Pools() {}

  /** A pool over two sides. */
  private interface Planar {
    Value apply(Value x, Window window, Size height, Size width);
  }

  static void addTo(Operators table) {
    table.addSeveral("MaxPool", Pools::max);
    table.add("AveragePool", Pools::average);
    table.add("LpPool", call -> norm(call, x -> pool(Slide.of(call.with(0, x)), Pools::sum)));
    table.add("GlobalAveragePool", call -> call.in(0).mean(sides(call)));
    table.add("GlobalMaxPool", call -> call.in(0).reduce(Fn.MAX, sides(call)));
    table.add("GlobalLpPool", call -> norm(call, x -> x.sum(sides(call))));
    table.add("MaxUnpool", Pools::unpool);
    table.add("Col2Im", Pools::columnsToImage);
  }

  private static int[] sides(Call call) {
    Misfit.unless(call.in(0).rank() > 2, "its input has no sides");
    return Axes.range(2, call.in(0).rank());
  }

  /** Every pool can take its sides one after another, so a third is pooled after the others. */
  private static Value pool(Slide slide, Planar planar) {
    Value x = slide.x();
    if (x.rank() == 3) {
      return planar.apply(x.unsqueeze(2), slide.window(), Size.ONE, slide.width()).squeeze(2);
    }
    if (x.rank() == 4) {
      return planar.apply(x, slide.window(), slide.height(), slide.width());
    }
    Value planes = pool(slide.rest(Axes.merge(x, 1, 3)), planar);
    Value rows = Axes.split(Axes.merge(planes, 2, planes.rank()), 1, x.size(1), x.size(2));
    return planar
        .apply(rows, new Window(slide.axes().get(0), Axis.UNIT), slide.sides().get(0), rows.size(3))
        .reshape(Axes.spliced(x.shape(), 2, x.rank(), slide.sides()));
  }

  private static Value sum(Value x, Window window, Size height, Size width) {
    return x.graph().apply(new Op.Pool(Op.Pool.Form.SUM, window, height, width), x);
  }

  private static Value norm(Call call, UnaryOperator<Value> sum) {
    Value x = call.in(0);
    double p = call.real("p", 2);
    Value total = sum.apply(Arithmetic.power(x.map(Fn.ABS), x.like(p)));
    return p == 2 ? total.map(Fn.SQRT) : total.map(Fn.POW, x.like(1 / p));
  }

  private static Value average(Call call) {
    boolean declared = call.flag("count_include_pad", false);
    Slide slide = Slide.of(call);
    boolean counted = declared || slide.isBare();
    if (slide.hasEmptyWindow()) {
      Misfit.unless(declared, IN_PADDING);
      slide = slide.withZerosJoined();
    } else if (counted && !slide.absorbingZeros().hasEmptyWindow()) {
      slide = slide.absorbingZeros();
    }
    return pool(slide, (x, window, h, w) -> Composites.averagePool(x, window, h, w, counted));
  }

  /** Floats hold the 8-bit integers that it also takes. */
  private static List<Value> max(Call call) {
    Value x = call.in(0);
    Slide slide = Slide.of(call);
    Misfit.unless(!slide.hasEmptyWindow(), IN_PADDING);
    if (x.type().bits() == Byte.SIZE) {
      slide = Slide.of(call.with(0, x.cast(Type.FLOAT)));
    }
    Value max = pool(slide, Composites::maxPool);
    boolean byColumns = call.flag("storage_order", false);
    if (!call.wants(1)) {
      return List.of(max.cast(x.type()));
    }
    Misfit.unless(slide.x().shape().equals(x.shape()), "it gives indices into a size that varies");
    return List.of(max.cast(x.type()), winners(slide, max, byColumns));
  }

  /** The place in the whole input of each window's first largest cell. */
  private static Value winners(Slide slide, Value max, boolean byColumns) {
    Value x = slide.x();
    Graph graph = x.graph();
    int count = slide.axes().size();
    List<Value> places = new ArrayList<>();
    Value inside = graph.scalar(Type.BOOL, 1);
    for (int i = 0; i < count; i++) {
      Axis axis = slide.axes().get(i);
      Value place =
          graph
              .iota(Type.INT64, slide.sides().get(i), i, 2 * count)
              .times(axis.stride())
              .plus(
                  graph
                      .iota(Type.INT64, Size.of(axis.size()), count + i, 2 * count)
                      .times(axis.dilation()))
              .plus(-axis.before());
      inside = inside.map(Fn.AND, Sampling.isWithin(place, x.size(i + 2)));
      places.add(place);
    }
    Value cells = x.gather(2, places.toArray(Value[]::new));
    Value wins = cells.equal(Axes.along(max, 0, cells.rank())).map(Fn.AND, inside);
    Value flat = graph.integer(Type.INT64, 0);
    for (int i = 0; i < count; i++) {
      int side = byColumns ? count - 1 - i : i;
      flat = flat.times(graph.size(Type.INT64, x.size(side + 2))).plus(places.get(side));
    }
    Value tap = Reductions.argMax(Axes.merge(wins, max.rank(), cells.rank()), max.rank());
    Value all = Axes.merge(flat.broadcast(cells.shape()), max.rank(), cells.rank());
    Value plane =
        graph.iota(Type.INT64, x.size(0).times(x.size(1)), 0, 1).reshape(x.shape().subList(0, 2));
    Value area = graph.size(Type.INT64, Size.product(x.shape().subList(2, x.rank())));
    return all.gather(0, Indexing.elements(tap, max.rank()))
        .squeeze(-1)
        .plus(Axes.along(plane.times(area), 0, max.rank()));
  }

  private static Value unpool(Call call) {
    Value x = call.in(0);
    List<Axis> axes = Slide.declared(call, Slide.list(call, "kernel_shape", sides(call).length, 1));
    List<Size> shape = new ArrayList<>(x.shape().subList(0, 2));
    for (int i = 0; i < axes.size(); i++) {
      Axis axis = axes.get(i);
      shape.add(Slide.spread(axis, x.size(i + 2)).plus(-axis.before() - axis.after()));
    }
    List<Size> wanted = call.has(2) ? call.sizes(2) : shape;
    Size count = Size.product(wanted);
    return call.graph()
        .filled(x.type(), List.of(count), 0)
        .scatter(0, null, x, Indexing.checked(call.in(1), count))
        .reshape(wanted);
  }

  private static Value columnsToImage(Call call) {
    List<Size> sides = call.sizes(1);
    List<Size> block = call.sizes(2);
    List<Axis> axes = Slide.declared(call, block.stream().map(Size::literal).toList());
    int count = axes.size();
    Value x = call.in(0);
    List<Size> shape = new ArrayList<>(List.of(x.size(0), x.size(1).over(Size.product(block))));
    shape.addAll(block);
    IntStream.range(0, count)
        .forEach(i -> shape.add(Composites.positions(sides.get(i), axes.get(i))));
    x = x.reshape(shape);
    for (int i = 0; i < count; i++) {
      x = Convolutions.overlap(Axes.move(x, 2 + count, 3 + i), 2 + i, axes.get(i), sides.get(i));
    }
    return x;
  }
}
