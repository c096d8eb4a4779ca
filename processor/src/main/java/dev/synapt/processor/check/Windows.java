package dev.synapt.processor.check;

import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.diagnostic.Words;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.graph.Window.Axis;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.read.Annotation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Lays the window of a convolution or a pool over its input. */
final class Windows {
  private final Site site;
  private final Annotation kind;
  private final Node source;
  private final String sizeName;

  /** One side for a 1-D input, else the height and the width; likewise the axes. */
  private final List<Integer> sides;

  private final List<Axis> axes = new ArrayList<>();

  Windows(Site site, Annotation kind, Node source) {
    this.site = site;
    this.kind = kind;
    this.source = source;
    sizeName = kind.has("kernel") ? "kernel" : "size";
    sides = sidesOf(site, kind, source);
    List<Integer> size = perSide(site, kind, source, sizeName);
    boolean ownStride = kind.has("kernel") || !given("stride").isEmpty();
    List<Integer> stride = ownStride ? perSide(site, kind, source, "stride") : size;
    List<Integer> dilation =
        kind.has("dilation") ? perSide(site, kind, source, "dilation") : List.of(1, 1);
    List<Integer> ends = ends();
    for (int i = 0; i < sides.size(); i++) {
      axes.add(
          new Axis(
              size.get(i), stride.get(i), dilation.get(i), ends.get(2 * i), ends.get(2 * i + 1)));
    }
  }

  /** The sides of an input that must have some. */
  static List<Integer> sidesOf(Site site, Annotation kind, Node source) {
    Shape in = source.shape();
    if (in.rank() == 1) {
      int root = (int) Math.sqrt(in.channels());
      List<Integer> shape =
          root * root == in.channels() ? List.of(1, root, root) : List.of(1, in.channels());
      String repair =
          source.inputs().isEmpty()
              ? "Declare a shape such as input = " + Words.literal(shape) + "."
              : "Move it above the dense layers, or put a layer such as @Reshape("
                  + Words.literal(shape)
                  + ") before it.";
      String gets = "a flat list of " + in.channels() + " (from " + source.name() + ")";
      throw site.reject(Message.FLAT_INPUT, kind.name(), gets, repair);
    }
    return in.sizes().subList(1, in.rank());
  }

  /** The window, for an output of that shape. */
  Window window(Shape out) {
    Shape in = source.shape();
    Axis y = sides.size() == 1 ? Axis.UNIT : axes.get(0);
    Axis x = axes.get(sides.size() - 1);
    return new Window(
        Geometry.tamed(y, Geometry.padded(y, Math.max(in.height(), out.height()))),
        Geometry.tamed(x, Geometry.padded(x, Math.max(in.width(), out.width()))));
  }

  /** The output of a convolution. */
  Shape convolved(int channels) {
    long[] out = new long[sides.size()];
    for (int i = 0; i < out.length; i++) {
      out[i] = Geometry.positions(axes.get(i), sides.get(i));
      if (out[i] < 1) {
        throw site.reject(
            Message.KERNEL_TOO_LARGE, kernel(), input(), smallerKernel(), morePadding());
      }
    }
    return shape(channels, out);
  }

  /** The output of a pool. */
  Shape pooled() {
    Shape out = convolved(source.shape().channels());
    for (int i = 0; i < sides.size(); i++) {
      if (Geometry.hasEmptyWindow(axes.get(i), sides.get(i), out.sizes().get(i + 1))) {
        throw site.reject(
            Message.WINDOW_IN_PADDING,
            Words.literal(given("padding")),
            extent(each(side -> axes.get(side).size())),
            input(),
            paddingAtMost(side -> axes.get(side).size() - 1));
      }
    }
    return out;
  }

  /** The output of a transposed convolution. */
  Shape spread(int channels) {
    List<Long> whole = new ArrayList<>();
    long[] out = new long[sides.size()];
    for (int i = 0; i < out.length; i++) {
      whole.add(Geometry.spread(axes.get(i), sides.get(i)));
      out[i] = whole.get(i) - Geometry.padded(axes.get(i), 0);
    }
    for (long side : out) {
      if (side < 1) {
        throw site.reject(
            Message.NOTHING_LEFT,
            Words.literal(given("padding")),
            extent(whole),
            paddingAtMost(i -> (int) Math.min(Integer.MAX_VALUE, (whole.get(i) - 1) / 2)));
      }
    }
    return shape(channels, out);
  }

  private Shape shape(int channels, long[] out) {
    long height = out.length == 1 ? 1 : out[0];
    return Limits.shape(site, "output", out.length + 1, channels, height, out[out.length - 1]);
  }

  /** An attribute's value for each side of the input. */
  static List<Integer> perSide(Site site, Annotation kind, Node source, String attribute) {
    List<Integer> sides = sidesOf(site, kind, source);
    List<Integer> values = kind.list(attribute, Integer.class);
    if (values.size() == 1) {
      return Collections.nCopies(sides.size(), values.get(0));
    }
    if (values.size() != sides.size()) {
      String forms = sides.size() == 1 ? "one value" : "one value or {height, width}";
      throw site.reject(Message.VALUE_COUNT, attribute, values.size(), input(sides, source), forms);
    }
    return values;
  }

  /** The padding before and after each side. */
  private List<Integer> ends() {
    List<Integer> values = given("padding");
    if (values.size() == 2 * sides.size()) {
      return values;
    }
    if (values.size() == 1) {
      return Collections.nCopies(2 * sides.size(), values.get(0));
    }
    if (values.size() == 2) {
      return List.of(values.get(0), values.get(0), values.get(1), values.get(1));
    }
    throw site.reject(
        Message.VALUE_COUNT,
        "padding",
        values.size(),
        input(),
        sides.size() == 1
            ? "one value or {left, right}"
            : "one value, {height, width} or {top, bottom, left, right}");
  }

  private String kernel() {
    String text =
        "a " + extent(each(i -> axes.get(i).size())) + (kind.has("kernel") ? " kernel" : " window");
    return axes.stream().allMatch(axis -> axis.span() == axis.size())
        ? text
        : text + ", dilated to " + extent(axes.stream().map(Axis::span).toList()) + ",";
  }

  private String input() {
    return input(sides, source);
  }

  private static String input(List<Integer> sides, Node source) {
    return extent(sides) + " input (from " + source.name() + ")";
  }

  private String smallerKernel() {
    List<Integer> sizes =
        each(
            i -> {
              Axis axis = axes.get(i);
              long most = (Geometry.padded(axis, sides.get(i)) - 1) / axis.dilation() + 1;
              return (int) Math.min(axis.size(), most);
            });
    return sizeName + " = " + Words.literal(sizes.stream().distinct().toList());
  }

  private String morePadding() {
    List<Long> ends = new ArrayList<>();
    for (int i = 0; i < sides.size(); i++) {
      Axis axis = axes.get(i);
      boolean fits = Geometry.positions(axis, sides.get(i)) > 0;
      long needed = (axis.span() - sides.get(i) + 1) / 2;
      ends.add(fits ? axis.before() : needed);
      ends.add(fits ? axis.after() : needed);
    }
    boolean none = given("padding").stream().allMatch(cells -> cells == 0);
    return (none ? "add " : "") + "padding = " + shortest(ends);
  }

  private String paddingAtMost(IntUnaryOperator most) {
    List<Long> ends = new ArrayList<>();
    for (int i = 0; i < sides.size(); i++) {
      ends.add((long) Math.min(axes.get(i).before(), most.applyAsInt(i)));
      ends.add((long) Math.min(axes.get(i).after(), most.applyAsInt(i)));
    }
    return shortest(ends);
  }

  private static String shortest(List<Long> ends) {
    if (ends.stream().distinct().count() == 1) {
      return Words.literal(ends.subList(0, 1));
    }
    boolean even =
        ends.size() == 4 && ends.get(0).equals(ends.get(1)) && ends.get(2).equals(ends.get(3));
    return Words.literal(even ? ends.subList(1, 3) : ends);
  }

  private static String extent(List<?> sizes) {
    return Words.times(sizes) + (sizes.size() == 1 ? "-long" : "");
  }

  private List<Integer> each(IntUnaryOperator value) {
    return IntStream.range(0, sides.size()).map(value).boxed().toList();
  }

  private List<Integer> given(String attribute) {
    return kind.list(attribute, Integer.class);
  }
}
