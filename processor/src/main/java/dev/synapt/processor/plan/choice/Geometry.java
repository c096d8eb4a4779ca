package dev.synapt.processor.plan.choice;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.ir.Kernel;

/**
 * A window's movement from {@code in} to {@code out}, for a pool or for any side of a convolution.
 */
public record Geometry(Window window, int groups, Image in, Image out) {
  /** The geometry of an {@link Op.Conv} or an {@link Op.Pool}. */
  public static Geometry of(Value value) {
    if (value.op() instanceof Op.Pool pool) {
      boolean back = pool.form() == Op.Pool.Form.SPREAD;
      return new Geometry(
          pool.window(),
          1,
          Image.of(back ? value : value.input(0)),
          Image.of(back ? value.input(0) : value));
    }
    Op.Conv conv = (Op.Conv) value.op();
    return new Geometry(
        conv.window(),
        conv.groups(),
        Image.of(side(value, Op.Conv.Side.IMAGE)),
        Image.of(side(value, Op.Conv.Side.RESPONSE)));
  }

  /** One side of a convolution: an operand, or the value itself. */
  public static Value side(Value conv, Op.Conv.Side side) {
    int order = side.compareTo(((Op.Conv) conv.op()).gives());
    return order == 0 ? conv : conv.input(side.ordinal() - (order > 0 ? 1 : 0));
  }

  /** Whether each channel has one filter of its own. */
  public boolean depthwise() {
    return groups > 1 && in.channels().is(groups) && out.channels().is(groups);
  }

  /** The channels that one of the declared groups reads. */
  public int groupInputs() {
    return in.channels().literal() / groups;
  }

  /** The channels that one of the declared groups writes. */
  public int groupOutputs() {
    return out.channels().literal() / groups;
  }

  /**
   * How many declared groups the kernels treat as one, with zero weights between them, so that
   * every group starts at a whole vector.
   */
  public int merged() {
    int merged = 1;
    while (!depthwise()
        && merged < groups
        && !(groups % merged == 0
            && aligned(merged * groupInputs())
            && aligned(merged * groupOutputs()))) {
      merged++;
    }
    return merged;
  }

  private static boolean aligned(int channels) {
    return channels % Kernel.ALIGNMENT == 0;
  }
}
