package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Parameter.Role;
import dev.synapt.processor.graph.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Turns the constants of a {@link Sequence}'s layers into parameters. */
final class Tensors {
  private static final Set<String> RECTIFIERS =
      Set.of("RELU", "LEAKY_RELU", "GELU", "GELU_TANH", "SILU", "CLIP");

  private Tensors() {}

  static void bind(Layering layering, Draft layer, List<Draft> all) {
    Map<String, Value> saved = new HashMap<>();
    layer.tensors.forEach(
        (field, constant) -> {
          Role role =
              switch (field) {
                case "weight" -> filters(layer) ? Role.WEIGHT : Role.GAIN;
                case "bias" -> Role.BIAS;
                default -> Role.STATE;
              };
          boolean one = role == Role.GAIN || field.equals("running_var") || field.equals("scale");
          double deviation = role == Role.WEIGHT ? deviation(layer, all) : 0;
          saved.put(
              field, layering.parameter(layer, field, constant, role, one ? 1 : 0, deviation));
        });
    layer.binding.accept(saved);
    if (!layer.is("Scale")) {
      layer.scalings.forEach(absorbed -> absorbed.term().replace(layering, x -> x));
    }
  }

  private static boolean filters(Draft layer) {
    return layer.is("Dense") || layer.is("Conv") || layer.is("ConvTranspose");
  }

  /** He's before a kind of ReLU, and otherwise Glorot's, as {@code Init.AUTO} has it. */
  private static double deviation(Draft layer, List<Draft> all) {
    Value weights = layer.tensor("weight");
    double rows = weights.size(0).literal();
    double forward = weights.count().literal() / rows;
    double backward = rows;
    if (!layer.is("Dense")) {
      backward /= layer.number("groups");
      for (int side = 0; side < 2; side++) {
        backward *= Math.ceil((double) layer.window(side).size() / layer.window(side).stride());
      }
    }
    double fanIn = layer.is("ConvTranspose") ? backward : forward;
    return Math.sqrt(2 / (isRectified(layer, all) ? fanIn : forward + backward));
  }

  /** Whether the first activation after a layer, before any other weights, is a kind of ReLU. */
  private static boolean isRectified(Draft layer, List<Draft> all) {
    if (!layer.activation.equals(Curve.NONE)) {
      return RECTIFIERS.contains(layer.activation.name());
    }
    return all.stream()
        .filter(reader -> reader.inputs.contains(layer))
        .findFirst()
        .filter(reader -> !filters(reader) && isRectified(reader, all))
        .isPresent();
  }
}
