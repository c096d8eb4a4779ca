package dev.synapt.internal.engine;

/** A network's generated code for one back end. */
public interface Kernels {
  /** The forward pass, with everything fused that can be. */
  Program prediction();

  /** The passes that keep each layer's output and, if the network has a loss, go backward. */
  default Program training() {
    throw new IllegalStateException("This network has no passes for training. Call run instead.");
  }
}
