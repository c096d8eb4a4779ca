package dev.synapt.processor.layer;

import dev.synapt.annotation.Arithmetic;
import dev.synapt.annotation.Loss;
import dev.synapt.processor.graph.Window;
import java.util.ArrayList;
import java.util.List;

/**
 * A network whose shapes have been checked. The first node is the input, each node reads only
 * earlier ones, and every node leads to the last, which is the output.
 */
public record Graph(List<Node> nodes, Loss loss, Arithmetic arithmetic) {
  /** The name of the first node. */
  public static final String INPUT = "input";

  /** The most layers that a network may have. */
  public static final int MAX_LAYERS = 1000;

  /**
   * The most values in one sample's output of a layer, or in one parameter, with channels rounded
   * up to a multiple of 16 and padding included. It leaves room for a transform's larger buffers.
   */
  public static final long MAX_VALUES = 1L << 29;

  /** Copies the list. */
  public Graph {
    nodes = List.copyOf(nodes);
  }

  /** The input node. */
  public Node input() {
    return nodes.get(0);
  }

  /** The output node. */
  public Node output() {
    return nodes.get(nodes.size() - 1);
  }

  /** The nodes after the input. */
  public List<Node> layers() {
    return nodes.subList(1, nodes.size());
  }

  /** The node of that name. */
  public Node node(String name) {
    return nodes.stream().filter(node -> node.name().equals(name)).findFirst().orElseThrow();
  }

  /** The first node that {@code node} reads. */
  public Node source(Node node) {
    return node(node.inputs().get(0));
  }

  /** The nodes that read {@code node}, in order. */
  public List<Node> readers(Node node) {
    return nodes.stream().filter(reader -> reader.inputs().contains(node.name())).toList();
  }

  /** The saved tensors of {@code node}. */
  public List<Parameter> parameters(Node node) {
    return node.inputs().isEmpty() ? List.of() : parameters(node, source(node).shape());
  }

  /** The saved tensors of a node whose first input has the shape {@code in}. */
  public static List<Parameter> parameters(Node node, Shape in) {
    int channels = node.shape().channels();
    Op op = node.op();
    if (op instanceof Op.Dense dense) {
      return weighted(node, List.of(channels, Math.toIntExact(in.size())), dense.bias());
    }
    if (op instanceof Op.Conv conv) {
      return weighted(
          node, kernel(channels, in.channels() / conv.groups(), in, conv.window()), conv.bias());
    }
    if (op instanceof Op.ConvTranspose conv) {
      return weighted(
          node, kernel(in.channels(), channels / conv.groups(), in, conv.window()), conv.bias());
    }
    if (op instanceof Op.BatchNorm) {
      return alike(node, List.of(channels), "weight", "bias", "running_mean", "running_var");
    }
    if (op instanceof Op.Scale scale) {
      return alike(node, scale.constants().sizes(), "scale", "shift");
    }
    return List.of();
  }

  private static List<Integer> kernel(int first, int second, Shape in, Window window) {
    return in.rank() == 3
        ? List.of(first, second, window.y().size(), window.x().size())
        : List.of(first, second, window.x().size());
  }

  private static List<Parameter> weighted(Node node, List<Integer> shape, boolean bias) {
    List<Parameter> parameters = new ArrayList<>(alike(node, shape, "weight"));
    if (bias) {
      parameters.addAll(alike(node, List.of(node.shape().channels()), "bias"));
    }
    return parameters;
  }

  private static List<Parameter> alike(Node node, List<Integer> shape, String... fields) {
    return List.of(fields).stream().map(field -> new Parameter(node.name(), field, shape)).toList();
  }
}
