package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.graph.Window.Axis;
import java.util.List;
import java.util.stream.IntStream;

/** Convolutions. Beyond two sides, the first one's positions are samples and its taps channels. */
final class Convolutions {
  private Convolutions() {}

  static void addTo(Operators table) {
    table.add("Conv", call -> biased(conv(call, call.in(0), call.in(1)), call));
    table.add(
        "ConvTranspose",
        call -> biased(spread(Slide.of(call), call.in(1), call.integer("group", 1)), call));
  }

  private static Value biased(Value y, Call call) {
    return call.has(2) ? y.plus(Axes.perChannel(call.in(2), y)) : y;
  }

  /** The convolution that a node's attributes describe. */
  static Value conv(Call call, Value x, Value weights) {
    return conv(Slide.of(call, x, weights).absorbingZeros(), weights, call.integer("group", 1));
  }

  private static Value conv(Slide slide, Value weights, int groups) {
    Value x = slide.x();
    if (x.rank() == 3) {
      return Composites.conv(x.unsqueeze(2), weights.unsqueeze(2), slide.window(), groups)
          .squeeze(2);
    }
    if (x.rank() == 4) {
      return Composites.conv(x, weights, slide.window(), groups);
    }
    Axis axis = slide.axes().get(0);
    Size depth = slide.sides().get(0);
    Value padded = x.pad(2, Size.of(axis.before()), Size.of(axis.after()), x.like(0));
    List<Value> taps =
        IntStream.range(0, axis.size())
            .mapToObj(
                tap ->
                    padded
                        .slice(2, Size.of((long) tap * axis.dilation()), depth, axis.stride())
                        .unsqueeze(2))
            .toList();
    Value planes = planes(Axes.merge(x.graph().concat(2, taps), 1, 3));
    return stacked(conv(slide.rest(planes), Axes.merge(weights, 1, 3), groups), x.size(0), depth);
  }

  private static Value spread(Slide slide, Value weights, int groups) {
    Value x = slide.x();
    if (x.rank() <= 4) {
      boolean line = x.rank() == 3;
      Value y =
          Composites.convTranspose(
              line ? x.unsqueeze(2) : x,
              line ? weights.unsqueeze(2) : weights,
              slide.window(),
              groups,
              slide.height(),
              slide.width());
      return line ? y.squeeze(2) : y;
    }
    Axis axis = slide.axes().get(0);
    Value y =
        stacked(
            spread(slide.rest(planes(x)), Axes.merge(weights, 1, 3), groups), x.size(0), x.size(2));
    Value taps = Axes.split(y, 1, weights.size(1).times(groups), weights.size(2));
    return overlap(taps, 2, axis, slide.sides().get(0));
  }

  /** Adds up what each tap, along {@code at}, gives at each position, along the axis after it. */
  static Value overlap(Value taps, int at, Axis axis, Size side) {
    Graph graph = taps.graph();
    Size whole = Slide.spread(axis, taps.size(at + 1)).max(side.plus(axis.before()));
    Value places =
        graph
            .iota(Type.INT64, taps.size(at), 0, 2)
            .times(axis.dilation())
            .plus(graph.iota(Type.INT64, taps.size(at + 1), 1, 2).times(axis.stride()));
    return graph
        .filled(taps.type(), Axes.spliced(taps.shape(), at, at + 2, List.of(whole)), 0)
        .scatter(at, Fn.ADD, taps, places)
        .slice(at, Size.of(axis.before()), side, 1);
  }

  /** Each position along the first side as a sample. */
  private static Value planes(Value x) {
    return Axes.merge(Axes.move(x, 2, 1), 0, 2);
  }

  private static Value stacked(Value planes, Size samples, Size depth) {
    return Axes.move(Axes.split(planes, 0, samples, depth), 1, 2);
  }
}
