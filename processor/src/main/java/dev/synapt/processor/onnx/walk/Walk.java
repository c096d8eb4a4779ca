package dev.synapt.processor.onnx.walk;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Interpreter;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.OnnxGraph;
import dev.synapt.processor.onnx.file.OnnxNode;
import dev.synapt.processor.onnx.operator.Call;
import dev.synapt.processor.onnx.operator.Context;
import dev.synapt.processor.onnx.operator.ControlFlow;
import dev.synapt.processor.onnx.operator.Operators;
import dev.synapt.processor.onnx.operator.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Visits the nodes that the outputs need, in order, and gathers those that fail. */
public final class Walk {
  private static final long MOST_VALUES = 1L << 29;

  /** The most values, over all of its rounds, for which a loop on constants is folded. */
  private static final double MOST_FOLDED = 0x1p26;

  private final OnnxFile file;
  private final Graph graph;
  private final Rule rule;
  private final Map<OnnxNode, Step> steps = new LinkedHashMap<>();
  private final Set<String> faults = new LinkedHashSet<>();
  private boolean quantised;

  /** A tensor is unknown because of a fault that has been recorded. */
  private static final class Lost extends RuntimeException {
    private static final long serialVersionUID = 1;

    Lost() {
      super(null, null, false, false);
    }
  }

  private Walk(OnnxFile file, Graph graph, Rule rule) {
    this.file = file;
    this.graph = graph;
    this.rule = rule;
  }

  /**
   * Walks from these inputs to the tensors of these names.
   *
   * @param rule {@link Operators#apply}, or one that makes exceptions to it
   */
  public static Trace of(
      OnnxFile file, Graph graph, Map<String, Value> inputs, List<String> outputs, Rule rule) {
    Walk walk = new Walk(file, graph, rule);
    List<Wire> given =
        inputs.entrySet().stream().map(e -> new Wire(null, e.getKey(), e.getValue())).toList();
    List<Wire> results = List.of();
    try {
      results = walk.new Scope(null, file.graph(), outputs).visit(given);
    } catch (Misfit e) {
      walk.faults.add("its output: " + e.getMessage());
    } catch (Lost e) {
      // The faults say why.
    }
    return new Trace(graph, given, results, walk.steps, List.copyOf(walk.faults), walk.quantised);
  }

  /** The names of one graph, which hide those of the graphs around it. */
  private final class Scope implements Context {
    private final @Nullable Scope outer;
    private final OnnxGraph source;
    private final List<String> outputs;
    private final Set<String> needed;
    private final Map<String, Wire> wires = new HashMap<>();
    private final Set<String> lost = new HashSet<>();

    Scope(@Nullable Scope outer, OnnxGraph source, List<String> outputs) {
      this.outer = outer;
      this.source = source;
      this.outputs = outputs;
      needed = source.needed(outputs);
    }

    List<Wire> visit(List<Wire> inputs) {
      inputs.forEach(wire -> wires.put(wire.name(), wire));
      for (OnnxNode node : source.nodes()) {
        if (node.outputs().stream().anyMatch(needed::contains)) {
          attempt(node);
        }
      }
      return outputs.stream().map(this::wire).toList();
    }

    /** A file may give any number of inputs of any shape, and sizes that overflow. */
    private void attempt(OnnxNode node) {
      String around = graph.layer();
      graph.enter(node.name());
      try {
        Misfit.unless(
            Operators.names().contains(node.operator()),
            "this operator is not supported%s",
            cut(node));
        List<Wire> results = evaluate(node);
        for (int i = 0; i < node.outputs().size(); i++) {
          String name = node.outputs().get(i);
          if (needed.contains(name)) {
            Misfit.unless(
                i < results.size(), "its output %s is not supported", OnnxFile.quote(name));
            check(results.get(i).value());
            wires.put(name, results.get(i));
          }
        }
      } catch (Misfit e) {
        fail(node, String.valueOf(e.getMessage()));
      } catch (ArithmeticException e) {
        fail(node, "a size in it is zero or too large");
      } catch (IndexOutOfBoundsException | IllegalArgumentException e) {
        fail(node, "its inputs and attributes do not have the sizes that it needs");
      } catch (Lost e) {
        lost.addAll(node.outputs());
      } finally {
        graph.enter(around);
      }
    }

    private List<Wire> evaluate(OnnxNode node) {
      SortedMap<Integer, Wire> inputs = new TreeMap<>();
      Map<Integer, Value> values = new HashMap<>();
      for (int i = 0; i < node.inputs().size(); i++) {
        if (!node.inputs().get(i).isEmpty()) {
          Wire wire = wire(node.inputs().get(i));
          inputs.put(i, wire);
          values.put(i, wire.value());
        }
      }
      Call call = new Call(node, this, values);
      if (node.operator().equals("If") && call.in(0).isConstant()) {
        return visitInner(ControlFlow.taken(call), List.of());
      }
      List<Value> results = rule.apply(call);
      call.ignore("consumed_inputs"); // A hint about memory, in the first opsets.
      call.checkAllRead();
      boolean constant = values.values().stream().allMatch(Value::isConstant);
      List<Wire> made =
          IntStream.range(0, Math.min(results.size(), node.outputs().size()))
              .mapToObj(
                  i ->
                      new Wire(
                          node,
                          node.outputs().get(i),
                          constant ? folded(results.get(i)) : results.get(i)))
              .toList();
      steps.put(node, new Step(call, inputs, made));
      return made;
    }

    /** The repair for a node that is not supported, if the graph can be cut before it. */
    private String cut(OnnxNode node) {
      List<String> before =
          node.inputs().stream()
              .map(wires::get)
              .filter(wire -> wire != null && wire.producer() != null && !wire.value().isConstant())
              .map(wire -> OnnxFile.quote(wire.name()))
              .distinct()
              .toList();
      return outer != null || before.isEmpty() || node.inputs().stream().anyMatch(lost::contains)
          ? ""
          : ". To stop before it, set outputs = {" + String.join(", ", before) + "}";
    }

    private void fail(OnnxNode node, String reason) {
      faults.add(node.label() + ": " + reason);
      lost.addAll(node.outputs());
    }

    private Wire wire(String name) {
      if (lost.contains(name)) {
        throw new Lost();
      }
      Supplier<Data> initializer = source.initializers().get(name);
      Wire wire = wires.get(name);
      if (wire != null) {
        return wire;
      }
      if (initializer != null) {
        return new Wire(null, name, graph.constant(initializer.get()));
      }
      if (outer == null) {
        throw new Misfit("no earlier node gives " + OnnxFile.quote(name));
      }
      return outer.wire(name);
    }

    private List<Wire> visitInner(OnnxGraph inner, List<Value> arguments) {
      Misfit.unless(
          inner.inputs().size() == arguments.size(),
          "its graph must take %s inputs",
          arguments.size());
      return new Scope(this, inner, inner.outputNames())
          .visit(
              IntStream.range(0, arguments.size())
                  .mapToObj(i -> new Wire(null, inner.inputs().get(i).name(), arguments.get(i)))
                  .toList());
    }

    @Override
    public Graph graph() {
      return graph;
    }

    @Override
    public OnnxFile file() {
      return file;
    }

    @Override
    public List<Value> enter(OnnxGraph inner, List<Value> arguments) {
      return visitInner(inner, arguments).stream().map(Wire::value).toList();
    }

    @Override
    public <T> T rehearse(Supplier<T> trial) {
      Set<OnnxNode> before = Set.copyOf(steps.keySet());
      T result = graph.rehearse(trial);
      steps.keySet().retainAll(before);
      return result;
    }

    @Override
    public boolean needs(String name) {
      return needed.contains(name);
    }

    @Override
    public List<OnnxNode> readers(String name) {
      List<OnnxNode> readers = new ArrayList<>();
      for (OnnxNode node : source.nodes()) {
        if (node.graphs().stream()
            .anyMatch(inner -> inner.needed(inner.outputNames()).contains(name))) {
          return List.of();
        }
        if (node.inputs().contains(name) && node.outputs().stream().anyMatch(needed::contains)) {
          readers.add(node);
        }
      }
      return outputs.contains(name) ? List.of() : readers;
    }

    @Override
    public @Nullable Call producer(String name) {
      Wire wire = wires.get(name);
      Step step = wire == null ? null : steps.get(wire.producer());
      return step == null ? null : step.call();
    }

    @Override
    public List<Object> declared(String name) {
      return Stream.concat(source.outputs().stream(), source.inner().stream())
          .filter(port -> port.name().equals(name))
          .flatMap(port -> Stream.ofNullable(port.dims()))
          .findFirst()
          .orElse(List.of());
    }

    @Override
    public void noteFloatArithmetic() {
      quantised = true;
    }
  }

  /** Fails if kernels could not hold a value. A batch without a bound counts as one sample. */
  private static void check(Value value) {
    if (value.isConstant()) {
      Data.sizeOf(value.bounds());
      return;
    }
    Misfit.unless(
        value.type().runs(),
        "it computes in %s, which is supported only in constants. Export the model in FLOAT and INT64",
        value.type());
    long count =
        value.count().substitute(s -> s.equals(Samples.COUNT) ? Size.ONE : s.size()).most();
    Misfit.unless(
        count <= MOST_VALUES || !value.loops().isEmpty(),
        "%s",
        String.format(
            Locale.ROOT, "its result has %,d values, and the limit is %,d", count, MOST_VALUES));
  }

  /** The graph folds everything but loops, which the interpreter runs here if they are short. */
  private static Value folded(Value value) {
    if (value.isConstant() || value.loop() != null) {
      return value;
    }
    double trips = 1;
    double work = 0;
    for (Value each : Graph.order(List.of(value), inner -> !inner.isConstant())) {
      Size size = each.op() instanceof Op.Loop loop ? loop.trips() : each.count();
      boolean varies =
          !size.isLiteral() || (each.scope() == Value.Scope.CALL && each.loop() == null);
      if (varies || each.op() instanceof Op.Input || each.op() instanceof Op.Saved) {
        return value;
      }
      trips *= each.op() instanceof Op.Loop ? (double) size.constant() : 1;
      work += (double) each.count().constant();
    }
    if (trips * work > MOST_FOLDED) {
      return value;
    }
    Data data = new Interpreter(1).evaluate(value).get(0);
    return value
        .graph()
        .constant(
            data.type().isReal()
                ? Data.reals(data.type(), data.shape(), i -> data.type().round(data.real(i)))
                : data);
  }
}
