package dev.synapt.internal.onnx;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The messages of onnx.proto. A comment names the fields in the order that they are written. */
public final class Protos {
  private static final int FLOAT = 1;
  private static final int INT64 = 7;

  /** The version of the file format that goes with opset 19. */
  private static final int IR_VERSION = 9;

  private Protos() {}

  /** A ModelProto. */
  public static Wire model(String producer, int opset, Wire graph, Map<String, String> metadata) {
    // ir_version, producer_name, graph, opset_import { domain, version }, metadata_props
    Wire model = new Wire().number(1, IR_VERSION).text(2, producer).message(7, graph);
    model.message(8, new Wire().text(1, "").number(2, opset));
    new TreeMap<>(metadata).forEach((key, value) -> model.message(14, entry(key, value)));
    return model;
  }

  /** A StringStringEntryProto. */
  public static Wire entry(String key, String value) {
    return new Wire().text(1, key).text(2, value);
  }

  /** A GraphProto with one input and one output. */
  public static Wire graph(
      String name, List<Wire> nodes, List<Wire> initializers, Wire input, Wire output) {
    // node, name, initializer, input, output
    Wire graph = new Wire();
    nodes.forEach(node -> graph.message(1, node));
    graph.text(2, name);
    initializers.forEach(tensor -> graph.message(5, tensor));
    return graph.message(11, input).message(12, output);
  }

  /** A NodeProto. An attribute is a Float, a String, an integer or a list of integers. */
  public static Wire node(
      String name, String operator, List<String> inputs, String output, Map<String, ?> attributes) {
    return node(name, operator, inputs, List.of(output), attributes);
  }

  /** The same with several outputs, of which those with an empty name are not wanted. */
  public static Wire node(
      String name,
      String operator,
      List<String> inputs,
      List<String> outputs,
      Map<String, ?> attributes) {
    // input, output, name, op_type, attribute
    Wire node = new Wire();
    inputs.forEach(input -> node.text(1, input));
    outputs.forEach(output -> node.text(2, output));
    node.text(3, name).text(4, operator);
    new TreeMap<>(attributes).forEach((key, value) -> node.message(5, attribute(key, value)));
    return node;
  }

  private static Wire attribute(String name, Object value) {
    // name; f, i, s or ints; type
    Wire attribute = new Wire().text(1, name);
    if (value instanceof Float real) {
      return attribute.real(2, real).number(20, 1);
    }
    if (value instanceof Number number) {
      return attribute.number(3, number.longValue()).number(20, 2);
    }
    if (value instanceof String text) {
      return attribute.text(4, text).number(20, 3);
    }
    ((List<?>) value).forEach(item -> attribute.number(8, ((Number) item).longValue()));
    return attribute.number(20, 7);
  }

  /** A TensorProto of floats. */
  public static Wire floats(String name, List<Integer> shape, float[] values) {
    // dims, data_type, name, raw_data
    Wire tensor = new Wire();
    shape.forEach(size -> tensor.number(1, size));
    return tensor.number(2, FLOAT).text(8, name).floats(9, values);
  }

  /** A TensorProto that is a list of integers. */
  public static Wire integers(String name, List<Integer> values) {
    // dims, data_type, int64_data, name
    Wire tensor = new Wire().number(1, values.size()).number(2, INT64);
    values.forEach(value -> tensor.number(7, value));
    return tensor.text(8, name);
  }

  /** A ValueInfoProto of floats. A size is an Integer, or a String if it is symbolic. */
  public static Wire port(String name, List<?> dims) {
    // name, type { tensor_type { elem_type, shape { dim { dim_value or dim_param } } } }
    Wire shape = new Wire();
    for (Object dim : dims) {
      shape.message(
          1,
          dim instanceof Integer size ? new Wire().number(1, size) : new Wire().text(2, dim + ""));
    }
    Wire tensor = new Wire().number(1, FLOAT).message(2, shape);
    return new Wire().text(1, name).message(2, new Wire().message(1, tensor));
  }
}
