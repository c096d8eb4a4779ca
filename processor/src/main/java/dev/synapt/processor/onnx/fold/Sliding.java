package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.graph.Window.Axis;
import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Convolutions and pools of constants, with any number of sides. */
final class Sliding {
  /** A tap that reads the declared padding. */
  private static final int PADDING = -1;

  /** A tap that reads nothing, as past the padding under ceil_mode. */
  private static final int NOTHING = -2;

  private Sliding() {}

  static void addTo(Rules rules) {
    rules.add("Conv", Sliding::convolve);
    rules.add("ConvTranspose", Sliding::convolve);
    rules.addSeveral("MaxPool", Sliding::maximum);
    rules.add("AveragePool", Sliding::average);
    rules.add("LpPool", Sliding::norm);
    rules.add("GlobalAveragePool", node -> global(node, Reductions::mean));
    rules.add("GlobalMaxPool", node -> global(node, values -> values.max().orElse(Double.NaN)));
    rules.add(
        "GlobalLpPool",
        node -> {
          int p = node.integer("p", 2);
          return global(node, values -> Reductions.norm(values, p));
        });
  }

  private static Constant image(Operands node) {
    Constant data = node.constant(0);
    Unsupported.unless(data.rank() > 2, "its input has no sides");
    return data;
  }

  private static List<Integer> sides(Constant data) {
    return data.dims().subList(2, data.rank());
  }

  private static Constant convolve(Operands node) {
    Constant data = image(node);
    Constant weights = node.constant(1);
    Kernel kernel = Kernel.of(node, data.dims());
    Constant biases = node.has(2) ? node.perChannel(2, kernel.filters()) : Constant.scalar(0);
    Taps taps = new Taps(kernel.slide(), sides(data), kernel.transposed());
    int cells = Constant.sizeOf(sides(data));
    int channels = data.dims().get(1) / kernel.groups();
    int filters = kernel.filters() / kernel.groups();
    return Constant.tabulate(
        kernel.slide().dims(data.dims().get(0), kernel.filters()),
        data.type(),
        (long) channels * taps.count(),
        index -> {
          int filter = index[1];
          int[] read = taps.at(index).toArray();
          double sum = biases.at(new int[] {filter});
          for (int c = 0; c < channels; c++) {
            int channel = filter / filters * channels + c;
            int plane = (index[0] * data.dims().get(1) + channel) * cells;
            int pair =
                kernel.transposed() ? channel * filters + filter % filters : filter * channels + c;
            for (int tap = 0; tap < read.length; tap++) {
              if (read[tap] >= 0) {
                sum += data.get(plane + read[tap]) * weights.get(pair * read.length + tap);
              }
            }
          }
          return sum;
        });
  }

  /** The maxima, then their places in the whole input. */
  private static List<Constant> maximum(Operands node) {
    Constant data = image(node);
    Constant places =
        pool(
            node,
            DataType.INT64,
            read ->
                read.filter(place -> place >= 0)
                    .reduce((best, next) -> data.get(next) > data.get(best) ? next : best)
                    .orElseThrow(() -> new Unsupported(Slide.IN_PADDING)));
    Constant maxima = Calculate.map(places, data.type(), place -> data.get((int) place));
    if (!node.flag("storage_order", false)) {
      return List.of(maxima, places);
    }
    // Reversing the sides of a column-major count gives each cell its place in that order.
    List<Integer> order = new ArrayList<>(Operands.all(data.rank()));
    Collections.reverse(order.subList(2, order.size()));
    Constant numbers =
        new Constant(data.transpose(order).dims(), DataType.INT64, i -> i).transpose(order);
    return List.of(maxima, Calculate.map(places, DataType.INT64, at -> numbers.get((int) at)));
  }

  private static Constant average(Operands node) {
    Constant data = image(node);
    int least = node.flag("count_include_pad", false) ? PADDING : 0;
    return pool(
        node,
        data.type(),
        read ->
            read.filter(place -> place >= least)
                .mapToDouble(place -> place == PADDING ? 0 : data.get(place))
                .average()
                .orElseThrow(() -> new Unsupported(Slide.IN_PADDING)));
  }

  private static Constant norm(Operands node) {
    Constant data = image(node);
    int p = node.integer("p", 2);
    return pool(
        node,
        data.type(),
        read -> Reductions.norm(read.filter(place -> place >= 0).mapToDouble(data::get), p));
  }

  /** The function gets the place in the input that each tap reads, or why it reads none. */
  private static Constant pool(Operands node, DataType type, ToDoubleFunction<IntStream> function) {
    Constant data = image(node);
    Slide slide = Slide.pooling(node, sides(data));
    Taps taps = new Taps(slide, sides(data), false);
    int cells = Constant.sizeOf(sides(data));
    int channels = data.dims().get(1);
    return Constant.tabulate(
        slide.dims(data.dims().get(0), channels),
        type,
        taps.count(),
        index -> {
          int plane = (index[0] * channels + index[1]) * cells;
          return function.applyAsDouble(taps.at(index).map(at -> at < 0 ? at : plane + at));
        });
  }

  private static Constant global(Operands node, ToDoubleFunction<DoubleStream> function) {
    Constant data = image(node);
    List<Integer> axes = Operands.all(data.rank()).subList(2, data.rank());
    return Calculate.cast(Reductions.over(data, axes, function), data.type());
  }

  /** The taps of a window over an input with these sides. */
  private record Taps(Slide slide, List<Integer> sides, boolean transposed) {
    int count() {
      return Constant.sizeOf(slide.axes().stream().map(Axis::size).toList());
    }

    /** For an index of the output, the cell of a channel that each tap reads. */
    IntStream at(int[] index) {
      return IntStream.range(0, count()).map(tap -> cell(index, tap));
    }

    private int cell(int[] index, int tap) {
      int cell = 0;
      int stride = 1;
      int rest = tap;
      int miss = 0;
      for (int i = sides.size() - 1; i >= 0; i--) {
        Axis axis = slide.axes().get(i);
        int at = position(axis, sides.get(i), index[i + 2], rest % axis.size());
        miss = Math.min(miss, at);
        cell += at * stride;
        stride *= sides.get(i);
        rest /= axis.size();
      }
      return miss < 0 ? miss : cell;
    }

    private int position(Axis axis, long side, long output, long tap) {
      if (transposed) {
        long at = output + axis.before() - tap * axis.dilation();
        boolean hits = at >= 0 && at % axis.stride() == 0 && at / axis.stride() < side;
        return hits ? (int) (at / axis.stride()) : NOTHING;
      }
      long at = output * axis.stride() + tap * axis.dilation() - axis.before();
      return at >= 0 && at < side ? (int) at : at < side + axis.after() ? PADDING : NOTHING;
    }
  }
}
