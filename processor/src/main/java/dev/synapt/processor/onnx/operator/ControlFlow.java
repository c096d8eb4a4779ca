package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxGraph;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** If, Loop and Scan. */
public final class ControlFlow {
  private ControlFlow() {}

  static void addTo(Operators table) {
    table.addSeveral("If", ControlFlow::branch);
    table.addSeveral("Loop", ControlFlow::loop);
    table.addSeveral("Scan", ControlFlow::scan);
  }

  /** The branch that an If with a constant condition takes. */
  public static OnnxGraph taken(Call call) {
    return call.attribute(
        call.scalar(0).data().real(0) != 0 ? "then_branch" : "else_branch", OnnxGraph.class);
  }

  /** If the condition is not settled, both branches run. So neither may be able to fail. */
  private static List<Value> branch(Call call) {
    call.ignore("then_branch", "else_branch");
    Context context = call.context();
    Value condition = call.scalar(0);
    if (condition.isConstant()) {
      return context.enter(taken(call), List.of());
    }
    Graph graph = call.graph();
    int checks = graph.guards().size() + graph.requirements().size();
    List<Value> yes = context.enter(call.attribute("then_branch", OnnxGraph.class), List.of());
    List<Value> no = context.enter(call.attribute("else_branch", OnnxGraph.class), List.of());
    Misfit.unless(
        checks == graph.guards().size() + graph.requirements().size()
            && yes.stream()
                .map(Value::shape)
                .toList()
                .equals(no.stream().map(Value::shape).toList()),
        "its condition must be known at compile time%s",
        Call.repair(condition));
    return IntStream.range(0, yes.size())
        .mapToObj(i -> condition.select(yes.get(i), no.get(i)))
        .toList();
  }

  /** The body takes the round, the condition and the states, and gives the last two and more. */
  private static List<Value> loop(Call call) {
    Graph graph = call.graph();
    OnnxGraph body = call.attribute("body", OnnxGraph.class);
    List<Value> initial =
        IntStream.range(2, call.node().inputs().size()).mapToObj(call::in).toList();
    Rounds rounds = Rounds.of(call, body, initial);
    Map<Integer, Long> counters = rounds.steps();
    List<Integer> carried =
        IntStream.range(0, initial.size()).filter(i -> !counters.containsKey(i)).boxed().toList();
    List<Value> results =
        new ArrayList<>(
            graph.loop(
                rounds.trips(),
                false,
                carried.stream().map(initial::get).toList(),
                (round, states) -> {
                  List<Value> arguments = new ArrayList<>(states);
                  counters.keySet().forEach(i -> arguments.add(i, rounds.counter(i, round)));
                  arguments.addAll(
                      0, List.of(graph.size(Type.INT64, round), graph.scalar(Type.BOOL, 1)));
                  List<Value> given = call.context().enter(body, arguments);
                  List<Value> next =
                      new ArrayList<>(carried.stream().map(i -> given.get(1 + i)).toList());
                  next.addAll(given.subList(1 + initial.size(), given.size()));
                  return next;
                }));
    counters.keySet().forEach(i -> results.add(i, rounds.counter(i, rounds.trips())));
    return results;
  }

  private static List<Value> scan(Call call) {
    Misfit.unless(
        call.opset() > 8, "its form in opset 8 is not supported. Export with a later one");
    OnnxGraph body = call.attribute("body", OnnxGraph.class);
    List<Value> inputs = call.inputs();
    int scanned = call.integer("num_scan_inputs");
    int states = inputs.size() - scanned;
    List<Value> sequences = new ArrayList<>();
    for (int i = 0; i < scanned; i++) {
      Value x = Axes.move(inputs.get(states + i), setting(call, "scan_input_axes", i), 0);
      sequences.add(setting(call, "scan_input_directions", i) != 0 ? reversed(x) : x);
      call.graph()
          .unify(x.size(0), sequences.get(0).size(0), () -> "its sequences differ in length");
    }
    List<Value> results =
        new ArrayList<>(
            call.graph()
                .loop(
                    sequences.get(0).size(0),
                    false,
                    inputs.subList(0, states),
                    (round, carried) -> {
                      List<Value> arguments = new ArrayList<>(carried);
                      sequences.forEach(x -> arguments.add(x.at(0, round)));
                      return call.context().enter(body, arguments);
                    }));
    call.ignore("scan_output_directions", "scan_output_axes");
    for (int i = 0; states + i < results.size(); i++) {
      Value y = results.get(states + i);
      y = setting(call, "scan_output_directions", i) != 0 ? reversed(y) : y;
      results.set(states + i, Axes.move(y, 0, setting(call, "scan_output_axes", i)));
    }
    return Collections.unmodifiableList(results);
  }

  private static int setting(Call call, String name, int index) {
    return call.has(name) ? Math.toIntExact(call.integers(name).get(index)) : 0;
  }

  private static Value reversed(Value x) {
    return x.slice(0, x.size(0).plus(-1), x.size(0), -1);
  }
}
