package dev.synapt.processor.graph;

import java.util.List;

/**
 * A saved tensor of floats, with its shape in PyTorch's order.
 *
 * @param mean the mean of the normal distribution that its first values are drawn from
 * @param deviation the standard deviation of that distribution
 */
public record Parameter(
    String layer, String field, List<Integer> shape, Role role, float mean, float deviation) {
  /** How training treats a tensor. The runtime has an enum with the same constants. */
  public enum Role {
    WEIGHT,
    GAIN,
    BIAS,
    /** Running statistics and constants, which have no gradient. */
    STATE
  }

  /** Copies the list. */
  public Parameter {
    shape = List.copyOf(shape);
  }

  /** The name in model files, such as {@code conv1.weight}. */
  public String name() {
    return layer + "." + field;
  }

  /** The number of values. */
  public long size() {
    return shape.stream().mapToLong(size -> size).reduce(1, Math::multiplyExact);
  }

  /** Whether the optimiser changes it. */
  public boolean trainable() {
    return role != Role.STATE;
  }
}
