package dev.synapt.processor.onnx.file;

import dev.synapt.processor.graph.Data;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A file's graph, or a branch or a loop's body within it.
 *
 * @param initializers the stored tensors, each decoded when it is asked for
 * @param inputs the inputs that have no initializer
 * @param inner the other tensors whose types the file states
 */
public record OnnxGraph(
    List<OnnxNode> nodes,
    Map<String, Supplier<Data>> initializers,
    List<Port> inputs,
    List<Port> outputs,
    List<Port> inner) {
  /**
   * An input or an output.
   *
   * @param type ONNX's code for the type of its elements
   * @param dims each size as a Long or, if symbolic, as a String; null if not even the rank is
   *     given
   */
  public record Port(String name, long type, @Nullable List<Object> dims) {}

  /** The names of its outputs. */
  public List<String> outputNames() {
    return outputs.stream().map(Port::name).toList();
  }

  /** These tensors and all that they depend on, here or in the graphs around. */
  public Set<String> needed(Collection<String> wanted) {
    return needed(wanted, OnnxNode::inputs);
  }

  /** The same, if each node read other inputs. */
  Set<String> needed(Collection<String> wanted, Function<OnnxNode, List<String>> reads) {
    Set<String> needed = new HashSet<>(wanted);
    for (int i = nodes.size() - 1; i >= 0; i--) {
      OnnxNode node = nodes.get(i);
      if (node.outputs().stream().anyMatch(needed::contains)) {
        reads.apply(node).stream().filter(name -> !name.isEmpty()).forEach(needed::add);
        node.graphs().forEach(inner -> needed.addAll(inner.captured(reads)));
      }
    }
    return needed;
  }

  /** The names that it takes from the graphs around it. */
  private Set<String> captured(Function<OnnxNode, List<String>> reads) {
    Set<String> names = needed(outputNames(), reads);
    names.removeAll(initializers.keySet());
    inputs.forEach(input -> names.remove(input.name()));
    nodes.forEach(node -> node.outputs().forEach(names::remove));
    return names;
  }
}
