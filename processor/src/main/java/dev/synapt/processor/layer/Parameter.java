package dev.synapt.processor.layer;

import java.util.List;

/** A saved tensor of a node, with its shape in PyTorch's order. */
public record Parameter(String node, String field, List<Integer> shape) {
  /** The name in model files, such as {@code conv1.weight}. */
  public String name() {
    return node + "." + field;
  }

  /** The number of values. */
  public long size() {
    return shape.stream().mapToLong(size -> size).reduce(1, Math::multiplyExact);
  }

  /** Whether the optimiser changes it. */
  public boolean trainable() {
    return field.equals("weight") || field.equals("bias");
  }
}
