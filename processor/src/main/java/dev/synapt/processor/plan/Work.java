package dev.synapt.processor.plan;

import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Parameter;
import dev.synapt.processor.layer.Shape;

/** How much a network computes. */
public final class Work {
  /** Straight-line code for more parameters than this is no longer easy to read, or to compile. */
  private static final int STRAIGHT_LINE_PARAMETERS = 96;

  private Work() {}

  /** The multiply-adds in one sample's forward pass through a layer, by direct arithmetic. */
  public static long multiplyAdds(Graph graph, Node node) {
    Geometry geometry = Geometry.of(node, graph.source(node).shape());
    if (geometry == null) {
      return 0;
    }
    Shape out = geometry.windows().out();
    return graph.parameters(node).get(0).size() * out.height() * out.width();
  }

  /** Whether it is a short chain of dense layers, best written out value by value. */
  public static boolean isTiny(Graph graph) {
    long size = 0;
    for (Node node : graph.layers()) {
      boolean dense = node.op() instanceof Op.Dense || node.op() instanceof Op.Identity;
      if (!dense
          || graph.source(node).shape().rank() != 1
          || node.activation().kind() == Nonlinearity.Kind.LOG_SOFTMAX) {
        return false;
      }
      size +=
          Math.max(
              node.shape().size(),
              graph.parameters(node).stream().mapToLong(Parameter::size).sum());
    }
    return size <= STRAIGHT_LINE_PARAMETERS && !graph.layers().isEmpty();
  }
}
