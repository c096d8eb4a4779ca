package dev.synapt.onnx;

import dev.synapt.internal.onnx.Protos;
import dev.synapt.internal.onnx.Wire;
import dev.synapt.internal.spec.NetSpec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Gathers an export's nodes and constants. Each method returns the name of the value it adds. */
final class GraphBuilder {
  static final String INPUT = "input";

  private final NetSpec spec;
  private final List<Step> steps = new ArrayList<>();
  private final List<Wire> initializers = new ArrayList<>();
  private final Set<String> taken = new HashSet<>();

  private record Step(
      String name, String operator, List<String> inputs, Map<String, ?> settings, int output) {}

  GraphBuilder(NetSpec spec) {
    this.spec = spec;
    spec.layers().forEach(layer -> taken.add(layer.name()));
  }

  /** The main node of a layer, which has the layer's name. */
  String layer(String name, String operator, List<String> inputs, Map<String, ?> attributes) {
    return layer(name, operator, inputs, attributes, 0);
  }

  /** The same, where it is the operator's output of that index that is wanted. */
  String layer(
      String name, String operator, List<String> inputs, Map<String, ?> attributes, int output) {
    steps.add(new Step(name, operator, inputs, attributes, output));
    return outputOf(name);
  }

  /** Any other node, named after what it belongs to. */
  String node(String owner, String operator, Map<String, ?> attributes, String... inputs) {
    return layer(unique(owner + "/" + operator), operator, List.of(inputs), attributes);
  }

  String node(String owner, String operator, String... inputs) {
    return node(owner, operator, Map.of(), inputs);
  }

  /** A saved tensor, under its own name. */
  String parameter(String name, List<Integer> shape, float[] values) {
    initializers.add(Protos.floats(name, shape, values));
    return name;
  }

  String constant(List<Integer> shape, float[] values) {
    return parameter(constantName(), shape, values);
  }

  String constant(double value) {
    return constant(List.of(), new float[] {(float) value});
  }

  /** The floats 0, 1, 2 and so on, in a tensor of that shape. */
  String counting(List<Integer> shape) {
    float[] values = new float[NetSpec.size(shape)];
    for (int i = 0; i < values.length; i++) {
      values[i] = i;
    }
    return constant(shape, values);
  }

  String integers(List<Integer> values) {
    String name = constantName();
    initializers.add(Protos.integers(name, values));
    return name;
  }

  /** The second input of a Reshape that gives each sample this shape. */
  String sampleShape(List<Integer> shape) {
    return integers(Stream.concat(Stream.of(0), shape.stream()).toList());
  }

  /** The graph, whose output is that of the last node added. */
  Wire build() {
    List<Wire> nodes = new ArrayList<>();
    for (Step step : steps) {
      String output = nodes.size() == steps.size() - 1 ? "output" : outputOf(step.name());
      List<String> outputs = new ArrayList<>(Collections.nCopies(step.output(), ""));
      outputs.add(output);
      nodes.add(Protos.node(step.name(), step.operator(), step.inputs(), outputs, step.settings()));
    }
    return Protos.graph(
        spec.name(),
        nodes,
        initializers,
        port(INPUT, spec.inputShape()),
        port("output", spec.output().shape()));
  }

  private static Wire port(String name, List<Integer> shape) {
    return Protos.port(name, Stream.<Object>concat(Stream.of("batch"), shape.stream()).toList());
  }

  private static String outputOf(String node) {
    return node + "_output";
  }

  private String constantName() {
    return "constant_" + initializers.size();
  }

  String unique(String stem) {
    String name = stem;
    for (int n = 2; !taken.add(name); n++) {
      name = stem + "_" + n;
    }
    return name;
  }
}
