package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.check.Limits;
import dev.synapt.processor.diagnostic.Rejection;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The layers made so far, with their weights. Some will turn out to lead nowhere. */
final class Draft {
  private static final int LONGEST_NAME = 200;

  private final Map<String, Node> nodes = new LinkedHashMap<>();
  private final Map<String, Constant> weights = new HashMap<>();

  /** Adds a node, under this name or one like it. */
  Node add(String name, Op op, List<Node> inputs, Nonlinearity activation, Shape shape) {
    List<String> sources = inputs.stream().map(Node::name).toList();
    Node node = new Node(unique(name), op, sources, activation, shape);
    try {
      Site site = Site.ofInterface(name);
      Limits.shape(site, "output", shape.rank(), shape.channels(), shape.height(), shape.width());
      Limits.check(site, node, inputs.isEmpty() ? shape : inputs.get(0).shape());
    } catch (Rejection tooLarge) {
      throw new Unsupported(tooLarge.problems().get(0).detail().replaceFirst("\\. .*", ""));
    }
    replace(node);
    return node;
  }

  /** Adds a node with one input and no activation. */
  Node add(String name, Op op, Node input, Shape shape) {
    return add(name, op, List.of(input), Nonlinearity.NONE, shape);
  }

  /** Adds an activation as a node of its own. */
  Flow activate(String name, Flow in, Nonlinearity activation) {
    return in.of(add(name, new Op.Identity(), List.of(in.node()), activation, in.node().shape()));
  }

  /** Puts a node in the place of the one with its name. */
  void replace(Node node) {
    nodes.put(node.name(), node);
  }

  Node node(String name) {
    return Objects.requireNonNull(nodes.get(name));
  }

  Node source(Node node) {
    return node(node.inputs().get(0));
  }

  void setWeights(Node node, String field, Constant values) {
    weights.put(node.name() + "." + field, values);
  }

  Constant weights(Node node, String field) {
    return Objects.requireNonNull(weights.get(node.name() + "." + field));
  }

  /** The nodes that lead to these, in order. */
  List<Node> leadingTo(Collection<Node> ends) {
    Set<String> needed = new HashSet<>();
    ends.forEach(end -> needed.add(end.name()));
    List<Node> all = new ArrayList<>(nodes.values());
    for (int i = all.size() - 1; i >= 0; i--) {
      if (needed.contains(all.get(i).name())) {
        needed.addAll(all.get(i).inputs());
      }
    }
    all.removeIf(node -> !needed.contains(node.name()));
    return all;
  }

  private String unique(String name) {
    int kept = Math.min(LONGEST_NAME, name.codePointCount(0, name.length()));
    String stem = name.isEmpty() ? "layer" : name.substring(0, name.offsetByCodePoints(0, kept));
    String unique = stem;
    for (int n = 2; nodes.containsKey(unique); n++) {
      unique = stem + "_" + n;
    }
    return unique;
  }
}
