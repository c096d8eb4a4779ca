package dev.synapt.processor.layer;

import java.util.List;

/**
 * One layer.
 *
 * @param name unique in its graph; any text, since ONNX files bring their own
 * @param inputs the names of earlier nodes
 * @param shape the output's shape
 */
public record Node(String name, Op op, List<String> inputs, Nonlinearity activation, Shape shape) {
  /** Copies the list. */
  public Node {
    inputs = List.copyOf(inputs);
  }
}
