package dev.synapt.processor.layer;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.graph.Window;
import org.jspecify.annotations.Nullable;

/**
 * How the length of a layer's output follows from that of its shortest input, in a sample that is
 * filled up: {@code max(1, ⌊(length · times + plus) / over⌋)}. So a sample that is too short for a
 * window still gives one position.
 */
record Stretch(long times, long plus, long over) {
  private static final Stretch SAME = new Stretch(1, 0, 1);

  /** The rule of a layer with an input of that shape, or null if its output's length is fixed. */
  static @Nullable Stretch of(Node node, Shape in) {
    Op op = node.op();
    if (node.shape().width() == 1 || (op instanceof Op.Reshape && !in.equals(node.shape()))) {
      return null;
    } else if (op instanceof Op.Conv conv) {
      return slid(conv.window().x());
    } else if (op instanceof Op.MaxPool pool) {
      return slid(pool.window().x());
    } else if (op instanceof Op.AvgPool pool) {
      return slid(pool.window().x());
    } else if (op instanceof Op.ConvTranspose conv) {
      Window.Axis axis = conv.window().x();
      return new Stretch(
          axis.stride(), axis.span() - axis.stride() - axis.before() - axis.after(), 1);
    }
    return op instanceof Op.Upsample upsample ? new Stretch(upsample.x(), 0, 1) : SAME;
  }

  private static Stretch slid(Window.Axis axis) {
    return new Stretch(
        1, axis.stride() - axis.span() + axis.before() + axis.after(), axis.stride());
  }

  /** The longest output in a chunk. */
  Size of(Size length) {
    return length.times(times).plus(plus).over(over).max(Size.ONE);
  }

  /** One sample's own. */
  Value of(Value length) {
    if (equals(SAME)) {
      return length;
    }
    Value scaled =
        length.times((double) times).plus((double) plus).over(length.like((double) over));
    return scaled.map(Fn.FLOOR).map(Fn.MAX, length.like(1));
  }
}
