package dev.synapt.onnx;

import dev.synapt.internal.spec.LayerSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Follows each sample's own length through an export whose samples of ids are filled up with −1.
 */
final class Filling {
  private static final int FLOAT = 1;

  private final GraphBuilder graph;

  /** For each layer whose output is filled up, the floats {@code [batch, 1, 1]}. */
  private final Map<String, String> lengths = new HashMap<>();

  Filling(GraphBuilder graph) {
    this.graph = graph;
  }

  /** Works out a layer's lengths, given the value of its first input. */
  void follow(LayerSpec layer, String source) {
    List<Double> rule = layer.settings().get("length");
    if (rule == null) {
      return;
    }
    String name = layer.name();
    String length;
    if (layer.kind().equals("Embedding")) {
      String real = graph.node(name, "Greater", source, graph.constant(-1));
      String ones = graph.node(name, "Cast", Map.of("to", FLOAT), real);
      String count = graph.node(name, "ReduceSum", ones, graph.integers(List.of(1)));
      length = graph.node(name, "Reshape", count, graph.sampleShape(List.of(1, 1)));
    } else {
      length =
          layer.inputs().stream()
              .map(lengths::get)
              .filter(Objects::nonNull)
              .distinct()
              .reduce((a, b) -> graph.node(name, "Min", a, b))
              .orElseThrow();
    }
    if (!rule.equals(List.of(1.0, 0.0, 1.0))) {
      length = graph.node(name, "Mul", length, graph.constant(rule.get(0)));
      length = graph.node(name, "Add", length, graph.constant(rule.get(1)));
      length = graph.node(name, "Div", length, graph.constant(rule.get(2)));
      length = graph.node(name, "Max", graph.node(name, "Floor", length), graph.constant(1));
    }
    lengths.put(name, length);
  }

  /** The lengths of a layer's output, if it is filled up. */
  @Nullable String lengths(String layer) {
    return lengths.get(layer);
  }

  /**
   * Bools {@code [batch, 1, width]} that are true within each sample, if the layer is filled up.
   */
  @Nullable String within(String layer, int width) {
    String length = lengths.get(layer);
    return length == null
        ? null
        : graph.node(layer, "Less", graph.counting(List.of(width)), length);
  }

  /** A layer's output with a number in place of its filling. */
  String masked(String layer, List<Integer> shape, String value, float filling) {
    String within = within(layer, shape.get(shape.size() - 1));
    return within == null
        ? value
        : graph.node(layer, "Where", within, value, graph.constant(filling));
  }
}
