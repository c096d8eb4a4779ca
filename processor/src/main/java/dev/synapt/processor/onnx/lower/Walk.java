package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.OnnxGraph;
import dev.synapt.processor.onnx.file.OnnxNode;
import dev.synapt.processor.onnx.file.Unsupported;
import dev.synapt.processor.onnx.fold.Folder;
import dev.synapt.processor.onnx.fold.Operands;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Visits a file's nodes in order, folding or lowering each, and gathers those that fail. */
final class Walk {
  private static final List<String> BRANCHES = List.of("then_branch", "else_branch");
  private static final int DEEPEST_BRANCH = 20;

  private final Draft draft;
  private final Operators operators;
  private final Batch batch;
  private final int opset;
  private final Map<String, Supplier<Constant>> initializers = new HashMap<>();
  private final Map<String, Value> values = new HashMap<>();
  private final List<Fault> faults = new ArrayList<>();

  /** The flows that went into nodes with lost results, and so may have led to the output. */
  private final List<Node> looseEnds = new ArrayList<>();

  /**
   * A node that failed.
   *
   * @param standIn the layer that took its place. If that leads nowhere, the node was a part of an
   *     activation that has been recognised since.
   */
  private record Fault(String text, @Nullable String standIn) {}

  Walk(Draft draft, Operators operators, Batch batch, int opset) {
    this.draft = draft;
    this.operators = operators;
    this.batch = batch;
    this.opset = opset;
  }

  /** The value of the graph's only output. */
  Value run(OnnxGraph graph, String inputName, Flow input) {
    values.put(inputName, input);
    String output = graph.outputs().get(0).name();
    visit(graph, 0);
    try {
      return value(output);
    } catch (Unsupported e) {
      faults.add(new Fault("its output: " + e.reason(), null));
      return new Value.Lost(true);
    }
  }

  /** One line for each node that stands between the input and this output. */
  List<String> faults(Value output) {
    List<Node> ends = new ArrayList<>(looseEnds);
    if (output instanceof Flow flow) {
      ends.add(flow.node());
    }
    Set<String> live = new HashSet<>();
    draft.leadingTo(ends).forEach(node -> live.add(node.name()));
    return faults.stream()
        .filter(fault -> fault.standIn() == null || live.contains(fault.standIn()))
        .map(Fault::text)
        .toList();
  }

  private void visit(OnnxGraph graph, int depth) {
    initializers.putAll(graph.initializers());
    Set<String> needed = needed(graph, depth);
    for (OnnxNode node : graph.nodes()) {
      if (node.outputs().stream().anyMatch(needed::contains)) {
        List<Value> results = attempt(node, depth);
        for (int i = 0; i < node.outputs().size(); i++) {
          String output = node.outputs().get(i);
          values.put(output, i < results.size() ? results.get(i) : lost(node));
          if (i >= results.size() && !results.isEmpty() && needed.contains(output)) {
            fail(node, "its output " + OnnxFile.quote(output) + " is not supported", null);
          }
        }
      }
    }
  }

  private Value lost(OnnxNode node) {
    return new Value.Lost(readsFlow(node));
  }

  /** Whether a node reads values of the network's input, and not only their shape or type. */
  private boolean readsFlow(OnnxNode node) {
    int read =
        switch (node.operator()) {
          case "Shape", "Size" -> 0;
          case "CastLike" -> 1;
          default -> node.inputs().size();
        };
    return node.inputs().stream()
        .limit(read)
        .map(values::get)
        .anyMatch(value -> value != null && value.flows());
  }

  /** The names that the graph's outputs depend on. */
  private static Set<String> needed(OnnxGraph graph, int depth) {
    Set<String> needed = new HashSet<>();
    graph.outputs().forEach(output -> needed.add(output.name()));
    List<OnnxNode> backwards = new ArrayList<>(graph.nodes());
    Collections.reverse(backwards);
    for (OnnxNode node : backwards) {
      if (node.outputs().stream().anyMatch(needed::contains)) {
        node.inputs().stream().filter(name -> !name.isEmpty()).forEach(needed::add);
        for (String name : BRANCHES) {
          Supplier<Object> branch = node.attributes().get(name);
          if (branch != null && depth < DEEPEST_BRANCH && branch.get() instanceof OnnxGraph inner) {
            needed.addAll(needed(inner, depth + 1));
          }
        }
      }
    }
    return needed;
  }

  private List<Value> attempt(OnnxNode node, int depth) {
    try {
      node.inputs().stream().filter(name -> !name.isEmpty()).forEach(this::value);
      Call call = new Call(node, opset, values);
      List<Value> results = List.of();
      try {
        results = guarded(() -> evaluate(call, depth));
      } finally {
        if (results.isEmpty()) {
          call.flows().forEach(flow -> looseEnds.add(flow.node()));
        }
      }
      return results;
    } catch (Unsupported e) {
      fail(node, e.reason(), null);
      return List.of();
    }
  }

  private List<Value> evaluate(Call call, int depth) {
    String operator = call.operator();
    if (call.values().stream().anyMatch(Value.Lost.class::isInstance)) {
      operators.screen(call.operands(), readsFlow(call.operands().node()));
      return List.of();
    }
    if (operator.equals("If")) {
      return branch(call.operands(), depth);
    }
    if (call.flows().isEmpty()) {
      return fold(call);
    }
    if (operator.equals("Shape") || operator.equals("Size")) {
      Constant first = Folder.measure(call.operands(), Batch.dims(call.flow(0), batch.first()));
      Constant second = Folder.measure(call.operands(), Batch.dims(call.flow(0), batch.second()));
      call.operands().checkAllRead();
      return List.of(new Value.Known(first, second));
    }
    if (operator.equals("CastLike") && call.value(1) instanceof Flow) {
      return List.of(call.value(0) instanceof Flow flow ? flow : asFloat(call));
    }
    return operator.equals("Split") ? List.copyOf(operators.split(call)) : List.of(lower(call));
  }

  private static Value asFloat(Call call) {
    return Value.Known.of(Arithmetic.map(call.operands().constant(0), value -> (float) value));
  }

  private List<Value> fold(Call call) {
    List<Constant> first = Folder.fold(call.operands(opset, Value.Known::first));
    boolean varies = call.values().stream().anyMatch(v -> v instanceof Value.Known k && k.varies());
    List<Constant> second = varies ? Folder.fold(call.operands(opset, Value.Known::second)) : first;
    return Operands.all(first.size()).stream()
        .<Value>map(i -> new Value.Known(first.get(i), second.get(i)))
        .toList();
  }

  private List<Value> branch(Operands node, int depth) {
    Unsupported.unless(depth < DEEPEST_BRANCH, "its branches are nested too deeply");
    OnnxGraph taken =
        node.attribute(BRANCHES.get(node.constant(0).only() != 0 ? 0 : 1), OnnxGraph.class);
    visit(taken, depth + 1);
    return taken.outputs().stream().map(output -> value(output.name())).toList();
  }

  private Flow lower(Call call) {
    Flow out;
    try {
      out = guarded(() -> operators.lower(call));
    } catch (Unsupported e) {
      if (!Operators.keepsShape(call.operator())) {
        throw e;
      }
      out = standIn(call);
      fail(call.operands().node(), e.reason(), out.node().name());
    }
    operators.remember(out, call);
    return out;
  }

  private Flow standIn(Call call) {
    Flow largest =
        Collections.max(call.flows(), Comparator.comparingLong(flow -> flow.node().shape().size()));
    List<Node> inputs = call.flows().stream().map(Flow::node).toList();
    return largest.of(
        draft.add(call.name(), new Op.Add(), inputs, Nonlinearity.NONE, largest.node().shape()));
  }

  /** A file may give any number of inputs of any shape, and sizes that overflow. */
  private static <T> T guarded(Supplier<T> step) {
    try {
      return step.get();
    } catch (ArithmeticException e) {
      throw new Unsupported("a size in it is zero or too large");
    } catch (IndexOutOfBoundsException e) {
      throw new Unsupported("its inputs and attributes do not have the sizes that it needs");
    }
  }

  private Value value(String name) {
    if (!values.containsKey(name)) {
      Supplier<Constant> initializer = initializers.get(name);
      if (initializer == null) {
        throw new Unsupported("no earlier node gives " + OnnxFile.quote(name));
      }
      values.put(name, Value.Known.of(initializer.get()));
    }
    return Objects.requireNonNull(values.get(name));
  }

  private void fail(OnnxNode node, String reason, @Nullable String standIn) {
    faults.add(new Fault(node.label() + ": " + reason, standIn));
  }
}
