package dev.synapt.processor.layer;

import java.util.Set;

/**
 * The function that a node applies to its result.
 *
 * @param alpha the slope of {@code LEAKY_RELU}, or the lower bound of {@code CLIP}
 * @param beta the upper bound of {@code CLIP}
 * @param across the dimensions that a softmax sums over; empty for the other kinds
 */
public record Nonlinearity(Kind kind, float alpha, float beta, Set<Dimension> across) {
  /** The identity. */
  public static final Nonlinearity NONE = of(Kind.NONE);

  /** Copies the set. */
  public Nonlinearity {
    across = Set.copyOf(across);
  }

  /** The function with the DSL's settings: a leaky slope of 0.01, a softmax across channels. */
  public static Nonlinearity of(Kind kind) {
    boolean softmax = kind == Kind.SOFTMAX || kind == Kind.LOG_SOFTMAX;
    return new Nonlinearity(
        kind,
        kind == Kind.LEAKY_RELU ? 0.01f : 0,
        0,
        softmax ? Set.of(Dimension.CHANNELS) : Set.of());
  }

  /** Whether each output depends on one input alone. */
  public boolean elementWise() {
    return kind != Kind.SOFTMAX && kind != Kind.LOG_SOFTMAX;
  }

  /** The DSL's activations by the same names, then those that only ONNX files bring. */
  public enum Kind {
    NONE,
    SIGMOID,
    TANH,
    RELU,
    LEAKY_RELU,
    STEP,
    SOFTMAX,
    GELU,
    SILU,
    GELU_TANH,
    CLIP,
    LOG_SOFTMAX
  }

  /** A dimension of a {@link Shape}. */
  public enum Dimension {
    CHANNELS,
    HEIGHT,
    WIDTH
  }
}
