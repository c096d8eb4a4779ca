package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Value;
import java.util.List;
import java.util.Map;

/**
 * A layer's activation, as the runtime names it.
 *
 * @param numbers the slope of LEAKY_RELU, the bounds of CLIP, or the dimensions of a softmax
 */
record Curve(String name, List<? extends Number> numbers) {
  static final Curve NONE = of("NONE");
  static final Curve STEP = of("STEP");

  static Curve of(String name) {
    return new Curve(name, name.equals("LEAKY_RELU") ? List.of(0.01f) : List.of());
  }

  static Curve leaky(double slope) {
    return slope == 0 ? of("RELU") : new Curve("LEAKY_RELU", List.of((float) slope));
  }

  /** A lower bound above the upper one gives the upper one everywhere. */
  static Curve clip(double least, double most) {
    Misfit.unless(!Double.isNaN(least) && !Double.isNaN(most), "a bound is not a number");
    return least == 0 && most >= Float.MAX_VALUE
        ? of("RELU")
        : new Curve("CLIP", List.of(finite(Math.min(least, most)), finite(most)));
  }

  private static float finite(double bound) {
    return (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, bound));
  }

  Map<String, List<? extends Number>> settings() {
    String key = name.equals("CLIP") ? "bounds" : name.equals("LEAKY_RELU") ? "slope" : "across";
    return numbers.isEmpty() ? Map.of() : Map.of(key, numbers);
  }

  /** The function, of a value in its layer's shape. */
  Value apply(Value x) {
    return switch (name) {
      case "NONE" -> x;
      case "STEP" -> x.like(0).less(x).cast(x.type());
      case "LEAKY_RELU" -> Composites.leakyRelu(x, number(x, 0));
      case "CLIP" -> Composites.clip(x, number(x, 0), number(x, 1));
      case "SOFTMAX", "LOG_SOFTMAX" ->
          x.softmax(
              name.startsWith("LOG"),
              numbers.stream().mapToInt(axis -> Math.min(axis.intValue(), x.rank() - 1)).toArray());
      default -> x.map(Fn.valueOf(name));
    };
  }

  private Value number(Value like, int index) {
    return like.like(numbers.get(index).doubleValue());
  }
}
