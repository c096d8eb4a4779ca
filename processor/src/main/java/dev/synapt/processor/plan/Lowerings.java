package dev.synapt.processor.plan;

import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import org.jspecify.annotations.Nullable;

/** Picks the lowering for each kind of layer. */
final class Lowerings {
  private Lowerings() {}

  /** The lowering of a node whose first input has the shape {@code in}. */
  static Lowering of(Node node, Shape in, @Nullable Node foldedNorm, Budget budget) {
    Op op = node.op();
    Geometry geometry = Geometry.of(node, in);
    if (geometry != null) {
      return new Linear(geometry, foldedNorm, budget);
    }
    if (op instanceof Op.MaxPool pool) {
      return new MaxPooling(new Windows(pool.window(), in, node.shape()));
    }
    if (op instanceof Op.AvgPool pool) {
      return new AveragePooling(new Windows(pool.window(), in, node.shape()), pool.countPadding());
    }
    if (op instanceof Op.BatchNorm norm) {
      return new Normalisation(node, norm, budget.training());
    }
    if (op instanceof Op.Dropout dropout) {
      return new Dropping(dropout.drop());
    }
    if (op instanceof Op.Slice slice) {
      return new Slicing(slice);
    }
    if (op instanceof Op.Identity || op instanceof Op.Add) {
      return new Summing();
    }
    return op instanceof Op.Scale scale ? new Scaling(scale.constants()) : new Moves(op);
  }
}
