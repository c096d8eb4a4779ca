package dev.synapt.benchmarks.contenders;

/** One library, set up to do one {@link Task} on one net. */
public interface Contender extends Steps {
  /** The net's outputs for these samples with its present weights, to compare contenders by. */
  float[] outputs(float[] inputs);
}
