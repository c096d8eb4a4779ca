package dev.synapt;

import java.io.Serializable;

/**
 * A rule that turns gradients into changes of the weights: {@link Sgd} or {@link Adam}. It is an
 * immutable value, and each training run keeps the rule's state for itself.
 */
public sealed interface Optimizer extends Serializable permits Sgd, Adam {
  /** The learning rate η, before any schedule or factor. */
  double rate();

  /**
   * The weight decay. It applies to matrices and kernels, unless {@link Trainer#decayAll} is set.
   */
  double decay();
}
