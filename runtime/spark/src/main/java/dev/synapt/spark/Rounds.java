package dev.synapt.spark;

import dev.synapt.internal.train.Checkpoint;

/** A way to train across partitions, as the driver sees it. */
interface Rounds {
  /** The number of steps in an epoch. */
  int stepsPerEpoch();

  /** The number of steps in a round, but for the last. */
  int stepsPerRound();

  /** Sets the weights and the optimiser's state. */
  void startFrom(Checkpoint checkpoint);

  /** Takes one round, from step {@code from} up to {@code until}, and returns its mean loss. */
  double take(long from, long until);

  /** The weights and the optimiser's state, after that many steps. */
  Checkpoint capture(long step);
}
