package dev.synapt.tests.onnx;

import dev.synapt.internal.file.AtomicFile;
import dev.synapt.internal.onnx.Protos;
import dev.synapt.internal.onnx.Wire;
import dev.synapt.internal.spec.NetSpec;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** An ONNX file written node by node. Each method returns the name of the value that it adds. */
final class Sketch {
  static final String X = "x";

  private final int opset;
  private final List<Object> input;
  private final List<Wire> nodes = new ArrayList<>();
  private final List<Wire> initializers = new ArrayList<>();
  private final List<String> outline = new ArrayList<>();
  private final Random random = new Random(1);
  private String last = X;

  /** Its input is {@link #X}, of these sizes, the batch included. */
  Sketch(int opset, Object... input) {
    this.opset = opset;
    this.input = List.of(input);
  }

  /** A node. Among its arguments, {@link #set} gives attributes, and the others are inputs. */
  String op(String operator, Object... arguments) {
    return named(operator + nodes.size(), operator, arguments);
  }

  String named(String name, String operator, Object... arguments) {
    List<String> inputs = new ArrayList<>();
    Map<String, Object> attributes = new HashMap<>();
    for (Object argument : arguments) {
      if (argument instanceof Map.Entry<?, ?> attribute) {
        attributes.put((String) attribute.getKey(), attribute.getValue());
      } else if (argument instanceof Number number) {
        inputs.add(floats(List.of(), number.floatValue()));
      } else {
        inputs.add((String) argument);
      }
    }
    outline.add(attributes.isEmpty() ? operator : operator + attributes);
    last = "v" + nodes.size();
    nodes.add(Protos.node(name, operator, inputs, last, attributes));
    return last;
  }

  /** Gives the latest node one more output. */
  String nextOutput() {
    last += "'";
    nodes.get(nodes.size() - 1).text(2, last);
    return last;
  }

  /** An attribute of one value. */
  static Map.Entry<String, Object> set(String name, Object value) {
    return Map.entry(name, value);
  }

  /** An attribute that is a list. */
  static Map.Entry<String, Object> list(String name, Integer... values) {
    return Map.entry(name, List.of(values));
  }

  /** Random values in [0.1, 1.1), of both signs unless the tensor has one axis. */
  String weights(Integer... shape) {
    float[] values = new float[NetSpec.size(List.of(shape))];
    for (int i = 0; i < values.length; i++) {
      values[i] = (random.nextFloat() + 0.1f) * (shape.length > 1 && random.nextBoolean() ? -1 : 1);
    }
    return floats(List.of(shape), values);
  }

  String floats(List<Integer> shape, float... values) {
    return tensor(Protos.floats(nextName(), shape, values));
  }

  String ints(Integer... values) {
    return tensor(Protos.integers(nextName(), List.of(values)));
  }

  /** A list of floats in another file. */
  String external(int count, String location, int offset) {
    Wire tensor = new Wire().number(1, count).number(2, 1).text(8, nextName()).number(14, 1);
    tensor.message(13, Protos.entry("location", location));
    return tensor(tensor.message(13, Protos.entry("offset", Integer.toString(offset))));
  }

  private String nextName() {
    return "c" + initializers.size();
  }

  private String tensor(Wire tensor) {
    String name = nextName();
    initializers.add(tensor);
    return name;
  }

  /** One sample's sizes. */
  List<Integer> sample() {
    return IntStream.range(1, input.size()).mapToObj(i -> (Integer) input.get(i)).toList();
  }

  /** The batch that the file fixes, or else a few samples. */
  int batch() {
    return input.get(0) instanceof Integer fixed ? fixed : 4;
  }

  /** Writes it, with the last node's result as its output, whose shape is left unsaid. */
  Path write(Path file) {
    Wire floats = new Wire().message(1, new Wire().number(1, 1));
    Wire output = new Wire().text(1, last).message(2, floats);
    Wire graph = Protos.graph("sketch", nodes, initializers, Protos.port(X, input), output);
    AtomicFile.write(file, Protos.model("a test", opset, graph, Map.of()));
    return file;
  }

  @Override
  public String toString() {
    return String.join(" ", outline);
  }
}
