package dev.synapt.processor.plan;

import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A graph rewritten for prediction, where only the output is asked for: dropout is gone, and batch
 * norms and activations have moved into the layer before them.
 *
 * @param norms the batch norm folded into each node that has one
 * @param notes what became of each node that is gone
 */
record Fusion(Graph graph, Map<String, Node> norms, Map<String, String> notes) {
  static Fusion none(Graph graph) {
    return new Fusion(graph, Map.of(), Map.of());
  }

  static Fusion forPrediction(Graph graph) {
    Map<String, Node> kept = new LinkedHashMap<>(Map.of(Graph.INPUT, graph.input()));
    Map<String, String> alias = new HashMap<>();
    Map<String, Integer> readers = new HashMap<>();
    graph
        .layers()
        .forEach(node -> node.inputs().forEach(name -> readers.merge(name, 1, Integer::sum)));
    Map<String, Node> norms = new HashMap<>();
    Map<String, String> notes = new HashMap<>();
    for (Node node : graph.layers()) {
      List<String> inputs =
          node.inputs().stream().map(name -> alias.getOrDefault(name, name)).toList();
      Node source = Objects.requireNonNull(kept.get(inputs.get(0)));
      boolean passes = node.op() instanceof Op.Dropout || node.op() instanceof Op.Identity;
      boolean open =
          !source.inputs().isEmpty()
              && source.activation().equals(Nonlinearity.NONE)
              && readers.getOrDefault(source.name(), 0) == 1;
      boolean folds =
          node.op() instanceof Op.BatchNorm
              && isLinear(source.op())
              && !norms.containsKey(source.name());
      if (passes && node.activation().equals(Nonlinearity.NONE)) {
        notes.put(node.name(), "skipped");
      } else if (open && (passes || folds)) {
        kept.put(
            source.name(),
            new Node(
                source.name(), source.op(), source.inputs(), node.activation(), source.shape()));
        notes.put(node.name(), (folds ? "folded" : "fused") + " into the layer that it reads");
        if (folds) {
          norms.put(source.name(), node);
        }
      } else {
        kept.put(
            node.name(),
            new Node(
                node.name(),
                passes ? new Op.Identity() : node.op(),
                inputs,
                node.activation(),
                node.shape()));
        continue;
      }
      alias.put(node.name(), source.name());
      readers.merge(source.name(), readers.getOrDefault(node.name(), 0) - 1, Integer::sum);
    }
    return new Fusion(
        new Graph(new ArrayList<>(kept.values()), graph.loss(), graph.arithmetic()), norms, notes);
  }

  private static boolean isLinear(Op op) {
    return Stream.of(Op.Dense.class, Op.Conv.class, Op.ConvTranspose.class)
        .anyMatch(type -> type.isInstance(op));
  }
}
