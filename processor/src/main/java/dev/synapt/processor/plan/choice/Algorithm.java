package dev.synapt.processor.plan.choice;

/**
 * How a convolution is computed, and what that costs in memory.
 *
 * @param rows with {@code columns}, the outputs in a tile of Winograd's; 0 for the plain sum
 * @param weightFloats the floats of weights that it reads
 * @param sampleFloats the floats of buffers that it goes through for one sample
 */
public record Algorithm(int rows, int columns, long weightFloats, long sampleFloats) {
  /** Whether it is the plain sum of products. */
  public boolean isDirect() {
    return rows == 0;
  }
}
