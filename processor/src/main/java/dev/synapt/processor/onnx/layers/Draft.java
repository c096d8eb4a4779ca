package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.onnx.file.OnnxNode;
import dev.synapt.processor.onnx.walk.Trace;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;

/** A layer while it is being put together. It only describes: the operators compute. */
final class Draft {
  final String name;
  final String kind;
  final List<Integer> shape;
  final Map<String, List<? extends Number>> settings = new LinkedHashMap<>();
  final List<Parameter> parameters = new ArrayList<>();

  /** The nodes whose results it gives. */
  final List<OnnxNode> nodes = new ArrayList<>();

  /** In a sequence, the constants that will become its parameters, by their fields. */
  final Map<String, Value> tensors = new LinkedHashMap<>();

  /** What a Scale layer is made of, or what has gone into another layer's weights. */
  final List<Term.Scaling> scalings = new ArrayList<>();

  /** Makes its nodes compute with its parameters, which it gets by their fields. */
  Consumer<Map<String, Value>> binding = saved -> {};

  /** Whether its tensors hold other numbers than the file's. */
  boolean rounded;

  List<Draft> inputs;
  Curve activation = Curve.NONE;

  /** Its output in a walk, with its own shape. */
  Function<Trace, Value> value;

  Draft(
      String name,
      String kind,
      List<Draft> inputs,
      List<Integer> shape,
      Function<Trace, Value> value) {
    this.name = name;
    this.kind = kind;
    this.inputs = List.copyOf(inputs);
    this.shape = List.copyOf(shape);
    this.value = value;
  }

  Draft source() {
    return inputs.get(0);
  }

  boolean is(String other) {
    return kind.equals(other);
  }

  Draft set(String setting, Number value) {
    return set(setting, List.of(value));
  }

  Draft set(String setting, List<? extends Number> values) {
    settings.put(setting, values);
    return this;
  }

  List<Integer> integers(String setting) {
    return Objects.requireNonNull(settings.get(setting)).stream().map(Number::intValue).toList();
  }

  double number(String setting) {
    return Objects.requireNonNull(settings.get(setting)).get(0).doubleValue();
  }

  Draft setWindow(Window window) {
    Window.Axis y = window.y();
    Window.Axis x = window.x();
    return set("size", List.of(y.size(), x.size()))
        .set("stride", List.of(y.stride(), x.stride()))
        .set("dilation", List.of(y.dilation(), x.dilation()))
        .set("padding", List.of(y.before(), y.after(), x.before(), x.after()));
  }

  /** Its window along the height, 0, or the width, 1. */
  Window.Axis window(int side) {
    return new Window.Axis(
        integers("size").get(side),
        integers("stride").get(side),
        integers("dilation").get(side),
        integers("padding").get(2 * side),
        integers("padding").get(2 * side + 1));
  }

  /** Its height, 0, or its width, 1. */
  int side(int side) {
    int axis = shape.size() - 2 + side;
    return axis < 1 ? 1 : shape.get(axis);
  }

  Value tensor(String field) {
    return Objects.requireNonNull(tensors.get(field));
  }

  /** The two tensors of a Scale layer have one shape. */
  void setScale(Value factor, Value shift) {
    List<Size> both = factor.graph().broadcast(List.of(factor, shift));
    tensors.put("scale", factor.broadcast(both));
    tensors.put("shift", shift.broadcast(both));
  }

  Network.Layer finish(Trace trace) {
    Map<String, List<? extends Number>> all = new LinkedHashMap<>(settings);
    all.putAll(activation.settings());
    Value output = value.apply(trace);
    return new Network.Layer(
        name,
        kind,
        activation.name(),
        inputs.stream().map(input -> input.name).toList(),
        output.type().isReal() ? output : output.cast(Type.FLOAT),
        shape,
        List.copyOf(parameters),
        all);
  }
}
