package dev.synapt.internal.engine;

import dev.synapt.internal.spec.TensorSpec;
import java.util.Arrays;

/**
 * The settings of an optimiser's step. A trainer keeps one and changes it between steps.
 *
 * <p>With {@code g} the gradient after clipping and {@code η = rate · factors[tensor]}, the
 * formulas are PyTorch's.
 */
public final class Update {
  /** The formula. */
  public enum Rule {
    /** {@code g += decay·p; v = momentum·v + g; p −= η·v}. */
    SGD,
    /** As SGD, but {@code p −= η·(g + momentum·v)}. */
    NESTEROV,
    /** {@code g += decay·p}, then Adam with {@code β₁ = momentum}. */
    ADAM,
    /** {@code p −= η·decay·p}, then Adam with {@code β₁ = momentum}. */
    ADAMW
  }

  /** The formula. */
  public Rule rule = Rule.SGD;

  /** The learning rate. */
  public float rate;

  /** The momentum, or Adam's β₁. */
  public double momentum;

  /** Adam's β₂. */
  public double beta2;

  /** Adam's ε. */
  public float epsilon;

  /** The weight decay. */
  public float decay;

  /** Whether biases and gains decay too. */
  public boolean decayAll;

  /** The largest 2-norm of the whole gradient, or 0 for no clipping. */
  public float clipNorm;

  /** The number of this step, from 1, for Adam's correction of bias. */
  public long step = 1;

  /** A factor on the rate for each tensor, by index. Zero leaves the tensor alone. */
  public final float[] factors;

  /** Plain gradient descent, with a rate of zero, for a net with that many tensors. */
  public Update(int tensors) {
    factors = new float[tensors];
    Arrays.fill(factors, 1);
  }

  /** The decay of one tensor. */
  public float decayOf(TensorSpec tensor) {
    return decayAll || tensor.role() == TensorSpec.Role.WEIGHT ? decay : 0;
  }

  /** How many arrays of state the rule keeps for each tensor: none, v, or Adam's two moments. */
  public int moments() {
    return rule == Rule.ADAM || rule == Rule.ADAMW ? 2 : momentum == 0 ? 0 : 1;
  }
}
