package dev.synapt.internal.spec;

import java.util.List;

/**
 * A saved tensor.
 *
 * @param index its place among the network's tensors
 * @param shape its shape in PyTorch's order
 * @param mean the mean of its initial values
 * @param deviation the standard deviation of its initial values
 * @param packing where kernels keep its values
 */
public record TensorSpec(
    int index,
    String layer,
    String field,
    List<Integer> shape,
    Role role,
    float mean,
    float deviation,
    Packing packing) {
  /** The name in model files, such as {@code conv1.weight}. */
  public String name() {
    return layer + "." + field;
  }

  /** The number of values. */
  public int size() {
    return NetSpec.size(shape);
  }

  /** Whether an optimiser changes it. */
  public boolean trainable() {
    return role != Role.STATE;
  }

  /** How training treats a tensor. */
  public enum Role {
    /** A matrix or kernel: by default, the only role that weight decay applies to. */
    WEIGHT,
    /** A batch norm's factors. */
    GAIN,
    /** A bias. */
    BIAS,
    /** Running statistics and constants, which have no gradient. */
    STATE
  }
}
