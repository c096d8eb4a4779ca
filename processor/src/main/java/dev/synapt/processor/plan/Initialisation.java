package dev.synapt.processor.plan;

import dev.synapt.annotation.Init;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Parameter;
import java.util.List;

/** The normal distribution that a parameter's first values are drawn from. */
public record Initialisation(float mean, float deviation) {
  /** The distribution for one of the graph's parameters. */
  public static Initialisation of(Graph graph, Parameter parameter) {
    Node node = graph.node(parameter.node());
    Geometry geometry = Geometry.of(node, graph.source(node).shape());
    if (geometry == null || !parameter.field().equals("weight")) {
      return new Initialisation(
          List.of("weight", "running_var", "scale").contains(parameter.field()) ? 1 : 0, 0);
    }
    Window window = geometry.windows().window();
    double forward = (double) geometry.groupInputs() * window.taps();
    double backward =
        (double) geometry.groupOutputs()
            * Tensor.ceilDiv(window.y().size(), window.y().stride())
            * Tensor.ceilDiv(window.x().size(), window.x().stride());
    if (node.op() instanceof Op.Dense) {
      backward = geometry.groupOutputs();
    }
    double fanIn = geometry.transposed() ? backward : forward;
    double variance =
        switch (declared(node.op())) {
          case AUTO -> rectified(graph, node) ? 2 / fanIn : 2 / (forward + backward);
          case HE -> 2 / fanIn;
          case GLOROT -> 2 / (forward + backward);
          case LECUN -> 1 / fanIn;
          case ZERO -> 0;
        };
    return new Initialisation(0, (float) Math.sqrt(variance));
  }

  private static Init declared(Op op) {
    if (op instanceof Op.Dense dense) {
      return dense.init();
    }
    return op instanceof Op.Conv conv ? conv.init() : ((Op.ConvTranspose) op).init();
  }

  /** Whether the first activation after the node, before any other weights, is a kind of ReLU. */
  private static boolean rectified(Graph graph, Node node) {
    Node at = node;
    while (at.activation().equals(Nonlinearity.NONE)) {
      List<Node> readers = graph.readers(at);
      if (readers.isEmpty() || Geometry.of(readers.get(0), at.shape()) != null) {
        return false;
      }
      at = readers.get(0);
    }
    return switch (at.activation().kind()) {
      case RELU, LEAKY_RELU, GELU, GELU_TANH, SILU, CLIP -> true;
      default -> false;
    };
  }
}
