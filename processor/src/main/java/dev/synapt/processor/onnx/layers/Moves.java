package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.operator.Call;
import dev.synapt.processor.onnx.operator.Operators;
import dev.synapt.processor.onnx.operator.Reshapes;
import dev.synapt.processor.onnx.operator.Slices;
import dev.synapt.processor.onnx.walk.Trace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Describes the operators that only move values.
 *
 * @param keepLayers whether each Identity, Reshape and Transpose stands for a layer, as in an
 *     export of ours. Otherwise they become layers only where they must.
 */
record Moves(Drafts drafts, Layouts layouts, boolean keepLayers) {
  /** Each run of evenly spaced cells becomes a layer, so there must not be thousands. */
  private static final int MOST_RUNS = 64;

  /** Evenly spaced cells along an axis. */
  private record Run(int axis, int start, int step, int count) {}

  /** Identity, Reshape, Flatten, Squeeze and Unsqueeze. */
  Flow reshape(Visit visit) {
    Flow out = layouts.withDims(visit.flow(0), visit.dims());
    if (keepLayers && visit.is("Identity")) {
      return out.of(drafts.add(visit.name(), "Identity", List.of(out.layer()), out.layer().shape));
    }
    if (keepLayers && visit.is("Reshape")) {
      out = layouts.ordered(out, Flow.axes(out.rank()));
      return out.of(drafts.add(visit.name(), "Reshape", List.of(out.layer()), out.shape()));
    }
    return out;
  }

  Flow transpose(Visit visit) {
    Flow in = visit.flow(0);
    List<Integer> moves = IntStream.of(Reshapes.permutation(visit.call())).boxed().toList();
    if (keepLayers && in.natural() && moves.get(0) == 0) {
      List<Integer> order = moves.stream().skip(1).map(axis -> axis - 1).toList();
      return Flow.plain(
          layouts.transpose(visit.name(), layouts.plain(in).layer(), order), visit.dims());
    }
    return new Flow(in.layer(), visit.dims(), in.order().stream().map(moves::indexOf).toList());
  }

  Flow concat(Visit visit) {
    return join(visit.name(), visit.flows(), visit.call().axis(0));
  }

  /** An output of Slice or Split, which on a fresh input is a view that says where it cuts. */
  Flow slice(Visit visit, int output) {
    Flow flow = visit.flow(0);
    Value whole = visit.call().graph().input("", Type.FLOAT, Size.list(flow.dims()));
    Value part = Operators.apply(visit.call().with(0, whole)).get(output);
    if (part.op() instanceof Op.View view) {
      for (int axis = 0; axis < flow.rank(); axis++) {
        Op.View.Axis cut = view.axes().get(axis);
        int start = view.starts().get(axis).literal();
        int step = cut.source() < 0 ? 1 : cut.step();
        flow = take(visit.name(), flow, new Run(axis, start, step, cut.size().literal()));
      }
    }
    return flow;
  }

  Flow gather(Visit visit) {
    Flow in = visit.flow(0);
    int axis = visit.call().axis(0);
    int size = in.dims().get(axis);
    List<Integer> places =
        visit.call().constant(1).longs().stream().map(i -> Math.floorMod(i, size)).toList();
    return layouts.withDims(pick(visit.name(), in, axis, places), visit.dims());
  }

  /** Cuts, and the cells that repeat the input's, are picked. Those of a constant come last. */
  Flow pad(Visit visit) {
    Call call = visit.call();
    Flow flow = visit.flow(0);
    List<Integer> pads = new ArrayList<>(Collections.nCopies(2 * flow.rank(), 0));
    for (int axis = 0; axis < flow.rank(); axis++) {
      List<Integer> places = Slices.sources(call, axis);
      List<Integer> real = places.stream().filter(place -> place >= 0).toList();
      Misfit.unless(!real.isEmpty(), "it keeps nothing");
      int before = places.indexOf(real.get(0));
      pads.set(2 * axis, before);
      pads.set(2 * axis + 1, places.size() - real.size() - before);
      flow =
          runs(axis, real).size() == 1
              ? take(visit.name() + "/cut", flow, runs(axis, real).get(0))
              : pick(visit.name(), flow, axis, real);
    }
    return pad(visit.name(), flow, pads, (float) call.real("value", 2, 0));
  }

  /** {@code pads} has the cells before and after each axis in turn. */
  private Flow pad(String name, Flow flow, List<Integer> pads, float value) {
    int rank = flow.rank();
    List<Integer> dims =
        Flow.axes(rank).stream()
            .map(axis -> flow.dims().get(axis) + pads.get(2 * axis) + pads.get(2 * axis + 1))
            .toList();
    List<Integer> padded =
        Flow.axes(rank).stream().filter(a -> !dims.get(a).equals(flow.dims().get(a))).toList();
    // A Pad layer leaves its channels alone, so an axis without padding must take their place.
    List<Integer> plain = flow.without(padded);
    if (!padded.isEmpty()
        && flow.natural()
        && plain.size() >= 2
        && plain.get(0).equals(flow.order().get(0))) {
      List<Integer> order = Flow.joined(plain.subList(0, 2), flow.without(plain.subList(0, 2)));
      Draft source = layouts.shaped(layouts.ordered(flow, order)).layer();
      List<Integer> y = rank == 4 ? pair(pads, order.get(2)) : List.of(0, 0);
      List<Integer> margins = Flow.joined(y, pair(pads, order.get(rank - 1)));
      return new Flow(pad(drafts, name, source, margins, value), dims, order);
    }
    Flow out = flow;
    for (int axis : padded) {
      int place = out.order().indexOf(axis);
      Draft source = layouts.around(out, place, place + 1).layer();
      List<Integer> margins = Flow.joined(pair(pads, axis), List.of(0, 0));
      out = out.of(pad(drafts, name, source, margins, value), axis, dims.get(axis));
    }
    return out;
  }

  private static List<Integer> pair(List<Integer> pads, int axis) {
    return pads.subList(2 * axis, 2 * axis + 2);
  }

  /** A Pad layer, whose margins are top, bottom, left and right. */
  static Draft pad(Drafts drafts, String name, Draft source, List<Integer> margins, float value) {
    UnaryOperator<Value> padding =
        x -> {
          Value y = x.pad(-1, Size.of(margins.get(2)), Size.of(margins.get(3)), x.like(value));
          return y.pad(-2, Size.of(margins.get(0)), Size.of(margins.get(1)), x.like(value));
        };
    List<Integer> shape = new ArrayList<>(source.shape);
    for (int side = 0; side < 2; side++) {
      int axis = shape.size() - 2 + side;
      shape.set(axis, shape.get(axis) + margins.get(2 * side) + margins.get(2 * side + 1));
    }
    return drafts
        .after(source, name, "Pad", shape, padding)
        .set("top", margins.get(0))
        .set("left", margins.get(2))
        .set("value", value);
  }

  /** The cells at these places along an axis, as slices joined end to end. */
  private Flow pick(String name, Flow in, int axis, List<Integer> places) {
    List<Run> runs = runs(axis, places);
    Misfit.unless(runs.size() <= MOST_RUNS, "it picks too many runs");
    Map<Run, Flow> taken = new HashMap<>();
    List<Flow> parts = new ArrayList<>();
    runs.forEach(
        run -> parts.add(taken.computeIfAbsent(run, key -> take(name + "/part", in, run))));
    return join(name, parts, axis);
  }

  private static List<Run> runs(int axis, List<Integer> places) {
    List<Run> runs = new ArrayList<>();
    int first = 0;
    while (first < places.size()) {
      int start = places.get(first);
      int step = first + 1 < places.size() ? places.get(first + 1) - start : 0;
      int count = 1;
      while (step != 0
          && first + count < places.size()
          && places.get(first + count) == start + count * step) {
        count++;
      }
      runs.add(new Run(axis, start, count > 1 ? step : 1, count));
      first += count;
    }
    return runs;
  }

  private Flow take(String name, Flow in, Run run) {
    if (run.equals(new Run(run.axis, 0, 1, in.dims().get(run.axis)))) {
      return in;
    }
    Misfit.unless(run.count > 0, "its result is empty");
    Layouts.Exposed source = layouts.expose(in, run.axis);
    Draft layer =
        drafts
            .after(
                source.layer(),
                name,
                "Slice",
                source.resized(run.count),
                x -> x.slice(source.axis(), Size.of(run.start), Size.of(run.count), run.step))
            .set("axis", source.axis())
            .set("start", run.start)
            .set("step", run.step);
    return in.of(layer, run.axis, run.count);
  }

  private Flow join(String name, List<Flow> parts, int axis) {
    Flow lead = Layouts.lead(parts);
    if (parts.size() == 1) {
      return lead;
    }
    List<Layouts.Exposed> exposed =
        parts.stream()
            .map(part -> layouts.expose(layouts.ordered(part, lead.order()), axis))
            .toList();
    int total = parts.stream().mapToInt(part -> part.dims().get(axis)).sum();
    Layouts.Exposed first = exposed.get(0);
    List<Draft> sources = exposed.stream().map(Layouts.Exposed::layer).toList();
    List<Function<Trace, Value>> values = sources.stream().map(source -> source.value).toList();
    Draft layer =
        drafts.add(name, "Concat", sources, first.resized(total)).set("axis", first.axis());
    layer.value =
        walk -> walk.graph().concat(first.axis(), values.stream().map(v -> v.apply(walk)).toList());
    return lead.of(layer, axis, total);
  }
}
