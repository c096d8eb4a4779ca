package dev.synapt.tests.onnx;

import dev.synapt.internal.onnx.Protos;
import dev.synapt.internal.onnx.Wire;
import dev.synapt.internal.spec.NetSpec;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** An ONNX file written node by node. Each method returns the name of the value that it adds. */
final class Sketch {
  static final String X = "x";

  // ONNX's codes for types.
  static final int FLOAT = 1;
  static final int UINT8 = 2;
  static final int INT8 = 3;
  static final int INT32 = 6;
  static final int INT64 = 7;
  static final int BOOL = 9;
  static final int FLOAT16 = 10;

  private static final List<String> DOMAINS = List.of("ai.onnx.ml", "com.microsoft");

  private final int opset;
  private final String prefix;
  private final Map<String, List<Object>> shapes = new LinkedHashMap<>();
  private final List<Wire> inputs = new ArrayList<>();
  private final List<Wire> declared = new ArrayList<>();
  private final List<Wire> nodes = new ArrayList<>();
  private final List<Wire> initializers = new ArrayList<>();
  private final List<String> outline = new ArrayList<>();
  private final Random random = new Random(1);
  private List<String> outputs = List.of();
  private String last = X;
  private float[] given = {};
  private boolean live;

  /** Its input is {@link #X}, of these sizes, the batch included. Without sizes it has none yet. */
  Sketch(int opset, Object... input) {
    this("", opset);
    if (input.length > 0) {
      input(X, FLOAT, input);
    }
  }

  private Sketch(String prefix, int opset) {
    this.opset = opset;
    this.prefix = prefix;
  }

  /** One whose weights are no constants, but parts of the single row {@link #X}. */
  static Sketch live(int opset) {
    Sketch sketch = new Sketch(opset);
    sketch.live = true;
    return sketch;
  }

  /** A branch or a body. Those made one after another use the same names. */
  Sketch inner() {
    return new Sketch(prefix + "in_", opset);
  }

  /** An input, each of whose sizes is a number or a symbol. */
  String input(String name, int type, Object... sizes) {
    inputs.add(port(name, type, sizes));
    shapes.put(name, List.of(sizes));
    return name;
  }

  /** States the shape of a tensor of floats. */
  String declare(String name, Object... sizes) {
    declared.add(port(name, FLOAT, sizes));
    return name;
  }

  private static Wire port(String name, int type, Object... sizes) {
    Wire shape = new Wire();
    for (Object size : sizes) {
      shape.message(
          1, size instanceof Integer n ? new Wire().number(1, n) : new Wire().text(2, size + ""));
    }
    Wire tensor = new Wire().number(1, type).message(2, shape);
    return new Wire().text(1, name).message(2, new Wire().message(1, tensor));
  }

  /** Names the outputs, in place of the last node's. Their types and shapes are left unsaid. */
  Sketch outputs(String... names) {
    outputs = List.of(names);
    return this;
  }

  List<String> outputNames() {
    return outputs.isEmpty() ? List.of(last) : outputs;
  }

  /** A node. Among its arguments, {@link #set} gives attributes, and the others are inputs. */
  String op(String operator, Object... arguments) {
    return named(prefix + operator + nodes.size(), operator, arguments);
  }

  String named(String name, String operator, Object... arguments) {
    Wire node = new Wire();
    List<Object> shown = new ArrayList<>();
    for (Object argument : arguments) {
      if (argument instanceof Map.Entry<?, ?> attribute) {
        node.message(5, attribute((String) attribute.getKey(), attribute.getValue()));
      } else if (argument instanceof Number number) {
        node.text(1, floats(List.of(), number.floatValue()));
      } else {
        node.text(1, (String) argument);
      }
      shown.add(argument);
    }
    int dot = operator.lastIndexOf('.');
    last = prefix + "v" + nodes.size();
    node.text(2, last).text(3, name).text(4, operator.substring(dot + 1));
    nodes.add(node.text(7, operator.substring(0, Math.max(0, dot))));
    outline.add(last + "=" + operator + shown);
    return last;
  }

  private static Wire attribute(String name, Object value) {
    // name; f, i, s, g, floats, ints or strings; type
    Wire attribute = new Wire().text(1, name);
    if (value instanceof Sketch graph) {
      return attribute.message(6, graph.graph()).number(20, 5);
    }
    boolean several = value instanceof List<?>;
    int type = 2;
    for (Object item : several ? (List<?>) value : List.of(value)) {
      if (item instanceof Float real) {
        attribute.real(several ? 7 : 2, real);
        type = 1;
      } else if (item instanceof Number whole) {
        attribute.number(several ? 8 : 3, whole.longValue());
      } else {
        attribute.text(several ? 9 : 4, (String) item);
        type = 3;
      }
    }
    return attribute.number(20, several ? type + 5 : type);
  }

  /** Gives the latest node one more output. */
  String nextOutput() {
    last += "'";
    nodes.get(nodes.size() - 1).text(2, last);
    return last;
  }

  /** Takes back the latest node. */
  void undo() {
    nodes.remove(nodes.size() - 1);
    outline.remove(outline.size() - 1);
  }

  /** An attribute: a number, a string, a list of those, or another sketch. */
  static Map.Entry<String, Object> set(String name, Object value) {
    return Map.entry(name, value);
  }

  /** An attribute that is a list of integers. */
  static Map.Entry<String, Object> list(String name, Integer... values) {
    return Map.entry(name, List.of(values));
  }

  /** Random values in [0.1, 1.1), of both signs unless the tensor has one axis. */
  String weights(Integer... shape) {
    float[] values = new float[NetSpec.size(List.of(shape))];
    for (int i = 0; i < values.length; i++) {
      values[i] = (random.nextFloat() + 0.1f) * (shape.length > 1 && random.nextBoolean() ? -1 : 1);
    }
    if (!live) {
      return floats(List.of(shape), values);
    }
    int start = given.length;
    given = Arrays.copyOf(given, start + values.length);
    System.arraycopy(values, 0, given, start, values.length);
    return op("Reshape", part(start, given.length), ints(shape));
  }

  private String part(int start, int end) {
    return opset < 10
        ? op("Slice", X, list("starts", start), list("ends", end), list("axes", 1))
        : op("Slice", X, ints(start), ints(end), ints(1));
  }

  /** The input that gives a {@link #live} sketch its weights. */
  float[] given() {
    return given.clone();
  }

  String floats(List<Integer> shape, float... values) {
    return tensor(Protos.floats(nextName(), shape, values));
  }

  String ints(Integer... values) {
    return integers(INT64, List.of(values.length), Stream.of(values).mapToLong(i -> i).toArray());
  }

  /** A single INT64, of rank 0. */
  String integer(long value) {
    return integers(INT64, List.of(), value);
  }

  /** A tensor of integers or bools, or of the bits of half-precision numbers. */
  String integers(int type, List<Integer> shape, long... values) {
    // dims, data_type, int64_data or int32_data, name
    Wire tensor = new Wire();
    shape.forEach(size -> tensor.number(1, size));
    LongStream.of(values).forEach(value -> tensor.number(type == INT64 ? 7 : 5, value));
    return tensor(tensor.number(2, type).text(8, nextName()));
  }

  String cast(String value, int type) {
    return op("Cast", value, set("to", type));
  }

  /** A list of floats in another file. */
  String external(int count, String location, int offset) {
    Wire tensor = new Wire().number(1, count).number(2, 1).text(8, nextName()).number(14, 1);
    tensor.message(13, Protos.entry("location", location));
    return tensor(tensor.message(13, Protos.entry("offset", Integer.toString(offset))));
  }

  private String nextName() {
    return prefix + "c" + initializers.size();
  }

  private String tensor(Wire tensor) {
    String name = nextName();
    initializers.add(tensor);
    return name;
  }

  /** One sample's sizes in {@link #X}. */
  List<Integer> sample() {
    return shapes.get(X).stream().skip(1).map(Integer.class::cast).toList();
  }

  /** The batch that the file fixes, or else a few samples. */
  int batch() {
    return shapes.get(X).get(0) instanceof Integer fixed ? fixed : 4;
  }

  private Wire graph() {
    // node, name, initializer, input, output, value_info
    Wire graph = new Wire();
    nodes.forEach(node -> graph.message(1, node));
    graph.text(2, "sketch");
    initializers.forEach(tensor -> graph.message(5, tensor));
    inputs.forEach(input -> graph.message(11, input));
    outputNames().forEach(name -> graph.message(12, new Wire().text(1, name)));
    declared.forEach(tensor -> graph.message(13, tensor));
    return graph;
  }

  Path write(Path file) {
    if (live && inputs.isEmpty()) {
      input(X, FLOAT, 1, given.length);
    }
    Wire model = Protos.model("a test", opset, graph(), Map.of());
    DOMAINS.forEach(name -> model.message(8, new Wire().text(1, name).number(2, 1)));
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
      model.writeTo(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file;
  }

  @Override
  public String toString() {
    return String.join(" ", outline);
  }
}
