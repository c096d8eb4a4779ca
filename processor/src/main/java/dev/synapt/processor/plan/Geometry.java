package dev.synapt.processor.plan;

import dev.synapt.processor.graph.Window;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.plan.Layout.Digit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A layer with weights, seen as a convolution. A dense layer is one whose kernel covers its input.
 * A transposed convolution is one run backward, so its {@code windows} go from output to input.
 */
record Geometry(Node node, Windows windows, int groups, boolean bias) {
  /** The geometry of a node whose input has that shape, or null if it is no such layer. */
  static @Nullable Geometry of(Node node, Shape in) {
    if (node.op() instanceof Op.Dense dense) {
      Window whole =
          new Window(
              new Window.Axis(in.height(), 1, 1, 0, 0), new Window.Axis(in.width(), 1, 1, 0, 0));
      return new Geometry(node, new Windows(whole, in, node.shape()), 1, dense.bias());
    }
    if (node.op() instanceof Op.Conv conv) {
      return new Geometry(
          node, new Windows(conv.window(), in, node.shape()), conv.groups(), conv.bias());
    }
    if (node.op() instanceof Op.ConvTranspose conv) {
      return new Geometry(
          node, new Windows(conv.window(), node.shape(), in), conv.groups(), conv.bias());
    }
    return null;
  }

  boolean transposed() {
    return node.op() instanceof Op.ConvTranspose;
  }

  boolean depthwise() {
    return groups > 1 && groups == windows.in().channels() && groups == windows.out().channels();
  }

  /** The channels that one of the declared groups reads. */
  int groupInputs() {
    return windows.in().channels() / groups;
  }

  int groupOutputs() {
    return windows.out().channels() / groups;
  }

  /**
   * How many declared groups the kernels treat as one, with zero weights between them, so that
   * every group starts at a whole vector.
   */
  int merged() {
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

  /** The parameter {@code weight}. */
  Filter filter() {
    Window window = windows.window();
    int kept = depthwise() ? 1 : groups / merged();
    return new Filter(
        node.name(),
        "weight",
        Buffer.Use.PARAMETER,
        kept,
        window.y().size(),
        window.x().size(),
        merged() * groupInputs(),
        windows.out().channels() / kept);
  }

  Layout layout() {
    Filter filter = filter();
    int columns = filter.column().count();
    int tap = filter.inputs() * columns;
    int panel = filter.height() * filter.width() * tap;
    List<Digit> digits = new ArrayList<>();
    digits.add(new Digit(0, filter.outputs(), filter.groups(), filter.panel().count() * panel));
    digits.add(new Digit(0, columns, filter.panel().count(), panel));
    digits.add(new Digit(0, groupOutputs(), merged(), groupInputs() * columns));
    digits.add(new Digit(0, 1, columns, 1));
    if (node.op() instanceof Op.Dense) {
      int pixels = filter.height() * filter.width();
      digits.add(new Digit(1, pixels, filter.inputs(), columns));
      digits.add(new Digit(1, 1, pixels, tap));
    } else {
      digits.add(new Digit(1, 1, groupInputs(), columns));
      digits.add(new Digit(2, 1, filter.height(), filter.width() * tap));
      digits.add(new Digit(windows.in().rank(), 1, filter.width(), tap));
    }
    digits.removeIf(digit -> digit.modulus() == 1);
    return new Layout(filter.buffer().length(), List.copyOf(digits));
  }

  private static boolean aligned(int channels) {
    return channels % Kernel.ALIGNMENT == 0;
  }
}
