package dev.synapt.processor.onnx;

import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Network.Batch;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.operator.Call;
import dev.synapt.processor.onnx.operator.Operators;
import dev.synapt.processor.onnx.operator.Rule;
import dev.synapt.processor.onnx.walk.Samples;
import dev.synapt.processor.onnx.walk.Step;
import dev.synapt.processor.onnx.walk.Trace;
import dev.synapt.processor.onnx.walk.Walk;
import dev.synapt.processor.onnx.walk.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * How a call divides into samples, and so what the back end is to compile.
 *
 * @param inputs those of one sample, with the constants that ports give
 * @param rule the operators' meaning for one sample
 * @param inputAxes where each input holds the samples, or −1; likewise {@code outputAxes}
 */
record Division(
    Batch batch,
    Graph graph,
    Map<String, Value> inputs,
    Rule rule,
    List<Integer> inputAxes,
    List<Integer> outputAxes) {
  /** The bounds, from the greatest, that a batch may get if its samples mix and no port has one. */
  private static final List<Integer> BOUNDS = List.of(4096, 1024, 256, 64, 16);

  /** Such a bound is the greatest at which no tensor exceeds this. */
  private static final long ROOM = 1 << 22;

  /** Walks with a symbol for the number of samples, even where the file has a number. */
  static Division of(OnnxFile file, Ports ports) {
    int literal = ports.batches() == 0 && ports.outputs().size() == 1 ? ports.literalBatch() : 0;
    if (ports.batches() > 0 || literal > 0) {
      Graph graph = new Graph();
      Rule rule =
          literal > 0 && !ports.fixesBatch() ? call -> loosened(call, literal) : Operators::apply;
      Trace trace =
          Walk.of(file, graph, ports.withBatch(graph, Samples.COUNT.size()), ports.outputs(), rule);
      if (Samples.stayApart(trace) && (ports.batches() < 2 || meet(trace))) {
        Graph single = new Graph();
        return new Division(
            new Batch(true, literal),
            single,
            ports.withBatch(single, Size.ONE),
            call -> ofOne(call, trace),
            axes(trace.inputs()),
            axes(trace.outputs()));
      }
    }
    Graph graph = new Graph();
    Map<String, Value> inputs = ports.whole(graph, ports.batches() == 0 ? 1 : bound(file, ports));
    return new Division(
        Batch.WHOLE,
        graph,
        inputs,
        Operators::apply,
        inputs.values().stream().map(value -> -1).toList(),
        ports.outputs().stream().map(name -> -1).toList());
  }

  /** A file for one sample with one input and output, as one whose samples are free. */
  Division freed() {
    return new Division(new Batch(true, 1), graph, inputs, rule, List.of(0), List.of(0));
  }

  private static List<Integer> axes(List<Wire> wires) {
    return wires.stream().map(wire -> Samples.axis(wire.value())).toList();
  }

  /** Whether an output reads every batched input, so that their numbers of samples must agree. */
  private static boolean meet(Trace trace) {
    List<Value> batched =
        trace.inputs().stream().map(Wire::value).filter(v -> Samples.axis(v) >= 0).toList();
    return trace.outputs().stream()
        .anyMatch(output -> Set.copyOf(Graph.order(List.of(output.value()))).containsAll(batched));
  }

  /** A size of 1 is ambiguous to Squeeze, so shapes come from the walk with the symbol. */
  private static List<Value> ofOne(Call call, Trace symbolic) {
    Step step = symbolic.steps().get(call.node());
    if (step == null
        || !Set.of("Reshape", "Squeeze").contains(call.operator())
        || Samples.axis(step.output().value()) < 0
        || step.output().value().count().symbols().stream().anyMatch(symbol -> symbol.loop() > 0)) {
      return Operators.apply(call);
    }
    call.ignore("allowzero", "axes");
    return List.of(
        call.in(0)
            .reshape(
                step.output().value().shape().stream().map(size -> Samples.in(size, 1)).toList()));
  }

  /** An exporter that knows the batch writes it into shapes, and into constants that it joins. */
  private static List<Value> loosened(Call call, int literal) {
    if (call.operator().equals("Reshape")
        && Samples.axis(call.in(0)) >= 0
        && call.in(1).isConstant()) {
      Value x = call.in(0);
      Size before = Size.product(x.shape().subList(0, Samples.axis(x)));
      List<Size> shape = new ArrayList<>(Size.list(call.constant(1).longs()));
      for (int axis = 0; axis < shape.size(); axis++) {
        long size = shape.get(axis).constant();
        if (Size.product(shape.subList(0, axis)).equals(before)) {
          shape.set(
              axis,
              size > 0 && size % literal == 0
                  ? Samples.COUNT.size().times(size / literal)
                  : Size.of(size));
          return Operators.apply(call.with(1, call.graph().sizes(shape)));
        }
      }
    }
    if (call.operator().equals("Concat") && literal == 1) {
      int axis = call.inputs().stream().mapToInt(Samples::axis).max().orElse(-1);
      for (int i = 0; axis >= 0 && i < call.inputs().size(); i++) {
        Value part = call.in(i);
        if (part.size(axis).is(1) && !(part.op() instanceof Op.Sizes)) {
          List<Size> shape = new ArrayList<>(part.shape());
          shape.set(axis, Samples.COUNT.size());
          call = call.with(i, part.broadcast(shape));
        }
      }
    }
    return Operators.apply(call);
  }

  private static int bound(OnnxFile file, Ports ports) {
    for (int bound : BOUNDS) {
      Graph graph = new Graph();
      Trace trace =
          Walk.of(file, graph, ports.whole(graph, bound), ports.outputs(), Operators::apply);
      if (trace.faults().isEmpty()
          && trace.steps().values().stream()
              .flatMap(step -> step.outputs().stream())
              .map(wire -> wire.value().count())
              .allMatch(count -> count.isLiteral() || count.most() <= ROOM)) {
        return bound;
      }
    }
    return BOUNDS.get(BOUNDS.size() - 1);
  }
}
