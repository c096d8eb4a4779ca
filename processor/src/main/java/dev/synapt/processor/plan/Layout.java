package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Parameter;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Where kernels keep a saved tensor's values. It is the same in every plan.
 *
 * @param digits the terms whose sum is a value's place, given its indices in PyTorch's order
 */
public record Layout(int length, List<Digit> digits) {
  /** The term {@code (index[axis] / divisor % modulus) · stride}. */
  public record Digit(int axis, int divisor, int modulus, int stride) {}

  /** The layout of one of the graph's parameters. */
  public static Layout of(Graph graph, Parameter parameter) {
    Node node = graph.node(parameter.node());
    Geometry geometry = Geometry.of(node, graph.source(node).shape());
    if (geometry != null && parameter.field().equals("weight")) {
      return geometry.layout();
    }
    if (node.op() instanceof Op.Scale scale) {
      return Scaling.layout(scale.constants());
    }
    return strided(Tensor.pad(node.shape().channels()), parameter.shape(), List.of(1));
  }

  static Layout strided(int length, List<Integer> shape, List<Integer> strides) {
    return new Layout(
        length,
        IntStream.range(0, shape.size())
            .mapToObj(axis -> new Digit(axis, 1, shape.get(axis), strides.get(axis)))
            .toList());
  }

  /** A parameter with one value for each of the node's channels. */
  static Buffer perChannel(Node node, String field) {
    return Buffer.fixed(
        node.name(), field, Buffer.Use.PARAMETER, Tensor.pad(node.shape().channels()));
  }

  /** The buffer in which a worker sums a parameter's gradient. */
  static Buffer gradientOf(Buffer parameter) {
    return Buffer.fixed(
        parameter.layer(), parameter.role() + "Gradient", Buffer.Use.GRADIENT, parameter.length());
  }
}
