package dev.synapt.processor.plan.layout;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;

/** A buffer of packed weights, or of their gradients. */
public record Filter(Buffer buffer, Panels shape) {
  /** The weight at a tap, for the channels that the shape's own loops stand at. */
  public Expr.Load at(Affine ky, Affine kx) {
    return buffer.at(shape.place(ky, kx));
  }
}
