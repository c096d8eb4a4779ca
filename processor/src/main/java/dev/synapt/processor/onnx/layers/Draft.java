package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.walk.Trace;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A layer while it is being put together. It only describes: the operators compute. */
final class Draft {
  final String name;
  final String kind;
  final List<Integer> shape;
  final Map<String, List<? extends Number>> settings = new LinkedHashMap<>();
  final List<Parameter> parameters = new ArrayList<>();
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

  Draft set(String setting, Number... values) {
    settings.put(setting, List.of(values));
    return this;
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
