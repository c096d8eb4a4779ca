package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.layout.Border;
import dev.synapt.processor.plan.layout.Filter;
import dev.synapt.processor.plan.layout.Tensor;

/**
 * An algorithm for the three products that a convolution and its gradients need. "In" and "out" are
 * the sides of its {@link Geometry}.
 */
interface Convolution {
  /** The window and its two sides. */
  Geometry geometry();

  /** What the generated header calls it. */
  String description();

  /** The zeros that it reads around the in side. */
  default Border inBorder() {
    return Stencil.forward(geometry()).border(geometry().in());
  }

  /** The zeros that it reads around the out side, when it goes backward. */
  default Border outBorder() {
    return Stencil.outBorder(geometry());
  }

  /** Whether it reads channels a vector at a time, rather than one by one. */
  default boolean readsVectors() {
    return true;
  }

  /** From the in side to the out side. */
  void correlate(Site site, String formula, Tensor in, Filter filter, Sink out);

  /** From the out side to the in side, with the filter flipped and its channels exchanged. */
  void scatter(Site site, String formula, Tensor out, Filter flipped, Sink in);

  /** Adds the products of the two sides to {@code gradient}. */
  void weightGradient(Site site, Tensor in, Tensor out, Filter gradient);
}
