package dev.synapt.internal.engine;

/** Who fills one of a {@link Program}'s arrays, and who shares it. */
public enum Use {
  /** One of {@link Chunk#inputs}. */
  INPUT,
  /** One of {@link Chunk#outputs}. */
  OUTPUT,
  /** {@link Chunk#target}. */
  TARGET,
  /** {@link Chunk#inputGradient}. */
  INPUT_GRADIENT,
  /** {@link Chunk#rowWeight}. */
  ROW_WEIGHT,
  /** {@link Chunk#cost}. */
  COST,
  /** {@link Chunk#key}. */
  KEY,
  /** One value: 1 if a layer is in training mode, else 0. */
  MODE,
  /** A saved tensor, packed. */
  PARAMETER,
  /** One worker's running sum of a tensor's gradient, packed. */
  GRADIENT,
  /** One of the network's constants, shared by all models. */
  CONSTANT,
  /** Computed from the parameters by {@link Pass#PREPARE}, and shared by all workers. */
  DERIVED,
  /** A row for each sample of the whole batch, shared by all workers. */
  BATCH,
  /** One worker's own, whichever chunk it works on. */
  WORKER,
  /** One chunk's own. */
  CHUNK
}
