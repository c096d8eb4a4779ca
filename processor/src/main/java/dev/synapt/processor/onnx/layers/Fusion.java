package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.check.Geometry;
import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.graph.Window.Axis;
import dev.synapt.processor.onnx.operator.Slide;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Merges the many small layers of a file into those that an {@code @Network} would have. */
final class Fusion {
  private Fusion() {}

  /**
   * The layers after the input that lead to one. There are none if they would round otherwise than
   * the file does before a step function, which that could flip.
   */
  static List<Draft> of(Drafts drafts, Draft output) {
    drafts.leadingTo(output).stream().skip(1).forEach(Fusion::bypassSource);
    List<Draft> all = drafts.leadingTo(output);
    Map<Draft, Integer> readers = new HashMap<>();
    all.forEach(layer -> layer.inputs.forEach(input -> readers.merge(input, 1, Integer::sum)));
    Map<Draft, Draft> absorbedBy = new HashMap<>();
    List<Draft> layers = new ArrayList<>();
    for (Draft layer : all.subList(1, all.size())) {
      boolean alone = readers.getOrDefault(layer.source(), 0) == 1;
      layer.inputs = layer.inputs.stream().map(in -> absorbedBy.getOrDefault(in, in)).toList();
      Draft source = layer.source();
      if (alone
          && !source.inputs.isEmpty()
          && source.activation.equals(Curve.NONE)
          && absorb(source, layer)) {
        absorbedBy.put(layer, source);
        source.nodes.addAll(layer.nodes);
      } else {
        layers.add(layer);
      }
    }
    List<Draft> steps =
        layers.stream().filter(layer -> layer.activation.equals(Curve.STEP)).toList();
    boolean rounded = layers.stream().anyMatch(layer -> layer.rounded);
    return steps.stream().anyMatch(step -> rounded || isInexact(step)) ? List.of() : layers;
  }

  /** Whether one product stands for a division, a sum or several products. */
  private static boolean isInexact(Draft layer) {
    return layer.scalings.stream().anyMatch(each -> each.fn() == Fn.DIV || each.unit() != 1)
        || layer.scalings.stream().filter(each -> !isAll(each.written().map(Fn.ABS), 1)).count()
            > 1;
  }

  /** Lets a layer do the work of a Pad or a Transpose before it, and read what that reads. */
  private static void bypassSource(Draft layer) {
    Draft source = layer.source();
    if (layer.is("Dense") && source.is("Transpose")) {
      List<Integer> order =
          Flow.joined(List.of(0), source.integers("order").stream().map(a -> a + 1).toList());
      Value weights = layer.tensor("weight");
      Value spread = Flow.shaped(weights, Flow.joined(layer.shape, source.shape));
      Value stored = Flow.transposed(spread, Flow.inverse(order));
      layer.tensors.put("weight", stored.reshape(weights.shape()));
      Consumer<Map<String, Value>> binding = layer.binding;
      layer.binding =
          saved -> {
            saved.compute(
                "weight", (field, w) -> Flow.transposed(w.reshape(stored.shape()), order));
            binding.accept(saved);
          };
      layer.inputs = source.inputs;
    } else if (source.is("Pad") && source.number("value") == 0 && takesZeros(layer)) {
      Window window = new Window(widened(layer, 0), widened(layer, 1));
      if (layer.is("Conv") || !hasEmptyWindow(window, source.source(), layer)) {
        layer.setWindow(window).inputs = source.inputs;
        layer.settings.replace("countPadding", List.of(1));
      }
    }
  }

  private static boolean takesZeros(Draft layer) {
    return layer.is("Conv")
        || (layer.is("AvgPool")
            && (layer.number("countPadding") == 1
                || layer.integers("padding").stream().allMatch(cells -> cells == 0)));
  }

  /** A side of a layer's window, with the margins of the Pad before it. */
  private static Axis widened(Draft layer, int side) {
    Draft pad = layer.source();
    Axis axis = layer.window(side);
    int before = (int) pad.number(side == 0 ? "top" : "left");
    int after = pad.side(side) - pad.source().side(side) - before;
    return Slide.with(axis, axis.before() + before, axis.after() + after);
  }

  private static boolean hasEmptyWindow(Window window, Draft in, Draft out) {
    return Geometry.hasEmptyWindow(window.y(), in.side(0), out.side(0))
        || Geometry.hasEmptyWindow(window.x(), in.side(1), out.side(1));
  }

  /** Moves an activation or a Scale into the layer before it. */
  private static boolean absorb(Draft source, Draft layer) {
    if (layer.is("Identity") && !layer.activation.equals(Curve.NONE)) {
      source.activation = layer.activation;
      source.value = layer.value;
      return true;
    }
    if (!layer.is("Scale")) {
      return false;
    }
    Value factor = layer.tensor("scale");
    Value shift = layer.tensor("shift");
    if (source.is("Scale") && isAll(source.tensor("shift"), 0)) {
      // A shift that comes first stays apart: it may cancel most of its input's digits.
      source.setScale(source.tensor("scale").times(factor), shift);
      source.scalings.addAll(layer.scalings);
      source.value = layer.value;
      return true;
    }
    if (!source.tensors.containsKey("weight")
        || !factor.count().equals(factor.size(0))
        || !isFinite(factor)
        || !isFinite(shift)) {
      return false;
    }
    List<Size> channels = Size.list(source.shape.subList(0, 1));
    scaleWeights(
        source,
        factor.reshape(List.of(factor.count())).broadcast(channels),
        shift.reshape(List.of(shift.count())).broadcast(channels));
    source.scalings.addAll(layer.scalings);
    return true;
  }

  private static void scaleWeights(Draft layer, Value factor, Value shift) {
    boolean unit = isAll(factor, 1);
    if (!unit) {
      Value weights = layer.tensor("weight");
      int groups = layer.is("ConvTranspose") ? (int) layer.number("groups") : 1;
      int inputs = layer.is("ConvTranspose") ? weights.size(0).literal() / groups : 1;
      int outputs = layer.shape.get(0) / groups;
      int rest = weights.count().literal() / (groups * inputs * outputs);
      Value scaled =
          Flow.shaped(weights, List.of(groups, inputs, outputs, rest))
              .times(Flow.shaped(factor, List.of(groups, 1, outputs, 1)));
      layer.tensors.put("weight", scaled.reshape(weights.shape()));
      layer.rounded = true;
    }
    // A shift of zeros is a bias that has yet to be trained, unless it came with a product.
    if (layer.tensors.containsKey("bias")) {
      layer.tensors.put("bias", layer.tensor("bias").times(factor).plus(shift));
      layer.rounded |= !isAll(shift, 0);
    } else if (unit || !isAll(shift, 0)) {
      layer.tensors.put("bias", shift);
    }
  }

  static boolean isAll(Value constant, double value) {
    Data data = constant.data();
    return IntStream.range(0, data.size()).allMatch(i -> data.real(i) == value);
  }

  private static boolean isFinite(Value constant) {
    Data data = constant.data();
    return IntStream.range(0, data.size()).allMatch(i -> Double.isFinite(data.real(i)));
  }
}
