package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.check.Geometry;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.graph.Window.Axis;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** The window that a node's attributes describe, and the sides of its output. */
public record Slide(List<Axis> axes, List<Integer> sides) {
  /** Why a pool has no value. */
  public static final String IN_PADDING = "a window lies wholly in its padding";

  /** For a pool over these sides. */
  public static Slide pooling(Operands node, List<Integer> sides) {
    Unsupported.unless(node.has("kernel_shape"), "it lacks the attribute kernel_shape");
    List<Integer> kernel = list(node, "kernel_shape", sides.size(), 1);
    return over(node, sides, kernel, node.flag("ceil_mode", false));
  }

  /** For a convolution or a pool over these sides. */
  static Slide over(Operands node, List<Integer> sides, List<Integer> kernel, boolean ceil) {
    String auto = autoPad(node);
    List<Axis> axes = new ArrayList<>();
    List<Integer> out = new ArrayList<>();
    List<Axis> declared = declared(node, kernel);
    for (int i = 0; i < sides.size(); i++) {
      Axis axis = declared.get(i);
      long side = sides.get(i);
      if (auto.startsWith("SAME")) {
        long wanted = (side + axis.stride() - 1) / axis.stride();
        axis = padded(axis, Geometry.spread(axis, wanted) - side, auto);
      }
      long positions = Geometry.positions(axis, side);
      // With auto_pad, the specification's formulas give the same size in both modes.
      if (ceil && auto.equals("NOTSET")) {
        positions = Geometry.positions(axis, side + axis.stride() - 1);
        positions -= (positions - 1) * axis.stride() >= side + axis.before() ? 1 : 0;
      }
      Unsupported.unless(positions > 0, "its kernel " + kernel + " does not fit " + sides);
      axes.add(Geometry.tamed(axis, Geometry.padded(axis, side)));
      out.add(Math.toIntExact(positions));
    }
    return new Slide(axes, out);
  }

  /** For a transposed convolution of these sides. */
  static Slide spreading(Operands node, List<Integer> sides, List<Integer> kernel) {
    String auto = autoPad(node);
    List<Integer> extra = list(node, "output_padding", sides.size(), 0);
    List<Long> asked = node.integers("output_shape");
    Unsupported.unless(
        asked.isEmpty() || asked.size() == sides.size() || asked.size() == sides.size() + 2,
        "output_shape does not have " + sides.size() + " values");
    List<Axis> axes = new ArrayList<>();
    List<Integer> out = new ArrayList<>();
    List<Axis> declared = declared(node, kernel);
    for (int i = 0; i < sides.size(); i++) {
      Axis axis = declared.get(i);
      long whole = Geometry.spread(axis, sides.get(i)) + extra.get(i);
      long side = whole - Geometry.padded(axis, 0);
      if (!asked.isEmpty() || auto.startsWith("SAME")) {
        side =
            asked.isEmpty()
                ? (long) sides.get(i) * axis.stride()
                : asked.get(asked.size() - sides.size() + i);
        axis = padded(axis, whole - side, auto);
      }
      Unsupported.unless(side > 0, "its padding cuts away all of its output");
      axes.add(Geometry.tamed(axis, Geometry.padded(axis, side)));
      out.add(Math.toIntExact(side));
    }
    return new Slide(axes, out);
  }

  /** The window of a layer with one or two sides. */
  public Window window() {
    return new Window(axes.size() == 1 ? Axis.UNIT : axes.get(0), axes.get(axes.size() - 1));
  }

  /** The output's shape. */
  public List<Integer> dims(int samples, int channels) {
    return Stream.concat(Stream.of(samples, channels), sides.stream()).toList();
  }

  /** An attribute with {@code count} values, each at least its default. */
  private static List<Integer> list(Operands node, String name, int count, int least) {
    List<Integer> values = Reshapes.narrow(node.integers(name));
    if (values.isEmpty()) {
      return Collections.nCopies(count, least);
    }
    Unsupported.unless(
        values.size() == count && Collections.min(values) >= least,
        name + " = " + values + " must be " + count + " values of at least " + least);
    return values;
  }

  private static String autoPad(Operands node) {
    String auto = node.choice("auto_pad", "NOTSET", "VALID", "SAME_UPPER", "SAME_LOWER", "");
    Unsupported.unless(
        auto.equals("NOTSET")
            || auto.isEmpty()
            || node.integers("pads").stream().allMatch(p -> p == 0),
        "it has both auto_pad and pads");
    return auto.isEmpty() ? "NOTSET" : auto;
  }

  private static List<Axis> declared(Operands node, List<Integer> kernel) {
    int count = kernel.size();
    List<Integer> strides = list(node, "strides", count, 1);
    List<Integer> dilations = list(node, "dilations", count, 1);
    List<Integer> pads = list(node, "pads", 2 * count, 0);
    return Operands.all(count).stream()
        .map(
            i ->
                new Axis(
                    kernel.get(i),
                    strides.get(i),
                    dilations.get(i),
                    pads.get(i),
                    pads.get(count + i)))
        .toList();
  }

  /** An odd cell goes at the end for SAME_UPPER, and otherwise at the start. */
  private static Axis padded(Axis axis, long total, String auto) {
    int cells = Math.toIntExact(Math.max(0, total));
    int before = auto.equals("SAME_UPPER") ? cells / 2 : cells - cells / 2;
    return new Axis(axis.size(), axis.stride(), axis.dilation(), before, cells - before);
  }
}
