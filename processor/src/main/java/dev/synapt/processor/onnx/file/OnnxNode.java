package dev.synapt.processor.onnx.file;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** One node of a file. It equals only itself, since two branches may hold nodes that look alike. */
public final class OnnxNode {
  private final String name;
  private final String operator;
  private final List<String> inputs;
  private final List<String> outputs;
  private final Map<String, Supplier<Object>> attributes;
  private final List<OnnxGraph> graphs;

  OnnxNode(
      String name,
      String operator,
      List<String> inputs,
      List<String> outputs,
      Map<String, Supplier<Object>> attributes,
      List<OnnxGraph> graphs) {
    this.name = name;
    this.operator = operator;
    this.inputs = inputs;
    this.outputs = outputs;
    this.attributes = attributes;
    this.graphs = graphs;
  }

  /** Its own name, or else its first output's. */
  public String name() {
    return name;
  }

  /** The operator, after its domain if that is not ONNX's own. */
  public String operator() {
    return operator;
  }

  /** The names that it reads, with an empty one for each optional input that is left out. */
  public List<String> inputs() {
    return inputs;
  }

  /** The names that it gives. */
  public List<String> outputs() {
    return outputs;
  }

  /** Each is a String, a String[], an {@link OnnxGraph}, or Data for tensors and numbers. */
  public Map<String, Supplier<Object>> attributes() {
    return attributes;
  }

  /** The attributes that are graphs. */
  public List<OnnxGraph> graphs() {
    return graphs;
  }

  /** How errors name it. */
  public String label() {
    String quoted = OnnxFile.quote(operator);
    return OnnxFile.quote(name) + " (" + quoted.substring(1, quoted.length() - 1) + ")";
  }
}
