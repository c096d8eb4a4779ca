package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.check.Geometry;
import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.graph.Window.Axis;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The window that a node's attributes describe.
 *
 * @param x what it moves over: samples, channels and sides
 * @param sides those of the output
 */
public record Slide(Value x, List<Axis> axes, List<Size> sides) {
  /** For a Conv, a ConvTranspose or a pool. */
  public static Slide of(Call call) {
    Value x = call.in(0);
    Misfit.unless(x.rank() > 2, "its input %s has no sides", x.shape());
    if (!call.operator().contains("Pool")) {
      return of(call, x, call.in(1));
    }
    Misfit.unless(call.has("kernel_shape"), "it lacks the attribute kernel_shape");
    return over(
        call, x, list(call, "kernel_shape", x.rank() - 2, 1), call.flag("ceil_mode", false));
  }

  /** For a convolution of x with these weights. */
  static Slide of(Call call, Value x, Value weights) {
    int groups = call.integer("group", 1);
    boolean transposed = call.operator().equals("ConvTranspose");
    Misfit.unless(
        x.rank() > 2
            && weights.rank() == x.rank()
            && groups > 0
            && !weights.count().is(0)
            && weights.size(0).literal() % groups == 0
            && (transposed ? weights.size(0) : weights.size(1).times(groups)).equals(x.size(1)),
        "its weights %s in %s groups do not fit %s channels",
        weights.shape(),
        groups,
        x.size(1));
    List<Integer> kernel = weights.shape().stream().skip(2).map(Size::literal).toList();
    Misfit.unless(
        !call.has("kernel_shape") || list(call, "kernel_shape", kernel.size(), 1).equals(kernel),
        "kernel_shape differs from its weights %s",
        weights.shape());
    return transposed ? spreading(call, x, kernel) : over(call, x, kernel, false);
  }

  private static Slide over(Call call, Value input, List<Integer> kernel, boolean ceil) {
    String auto = autoPad(call);
    Value x = input;
    List<Axis> axes = declared(call, kernel);
    List<Size> sides = new ArrayList<>();
    for (int i = 0; i < axes.size(); i++) {
      Axis axis = axes.get(i);
      Size side = x.size(i + 2);
      Size positions = Composites.positions(side, axis);
      if (auto.startsWith("SAME")) {
        positions = side.ceilOver(axis.stride());
        Size cells = spread(axis, positions).minus(side).max(Size.ZERO);
        if (cells.isLiteral()) {
          axis = padded(axis, cells, auto);
        } else {
          x = x.pad(i + 2, before(cells, auto), cells.minus(before(cells, auto)), neutral(call, x));
        }
      } else if (ceil && auto.equals("NOTSET")) {
        // No window starts past the input.
        positions =
            Composites.positions(side.plus(axis.stride() - 1), axis)
                .min(side.plus(axis.before()).ceilOver(axis.stride()));
      }
      List<Size> all = input.shape().subList(2, input.rank());
      x.graph()
          .requireAtMost(
              Size.ONE, positions, () -> "its kernel " + kernel + " does not fit " + all);
      axes.set(i, Geometry.tamed(axis, Geometry.padded(axis, x.size(i + 2).most())));
      sides.add(positions);
    }
    return new Slide(x, axes, sides);
  }

  /** What to pad with, where the amount varies and so cannot be the window's own. */
  private static Value neutral(Call call, Value x) {
    Misfit.unless(
        !call.operator().equals("AveragePool") || call.flag("count_include_pad", false),
        "its padding varies with the input's size. Fix that with @Port(name = ..., shape = ...)");
    return x.like(call.operator().equals("MaxPool") ? Double.NEGATIVE_INFINITY : 0);
  }

  private static Slide spreading(Call call, Value x, List<Integer> kernel) {
    String auto = autoPad(call);
    int count = kernel.size();
    List<Integer> extra = list(call, "output_padding", count, 0);
    List<Long> asked = call.integers("output_shape");
    Misfit.unless(
        asked.isEmpty() || asked.size() == count || asked.size() == count + 2,
        "output_shape does not have %s values",
        count);
    List<Axis> axes = declared(call, kernel);
    List<Size> sides = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Axis axis = axes.get(i);
      Size whole = spread(axis, x.size(i + 2)).plus(extra.get(i));
      Size side = whole.plus(-Geometry.padded(axis, 0));
      if (!asked.isEmpty() || auto.startsWith("SAME")) {
        side =
            asked.isEmpty()
                ? x.size(i + 2).times(axis.stride())
                : Size.of(asked.get(asked.size() - count + i));
        axis = padded(axis, whole.minus(side).max(Size.ZERO), auto);
      }
      x.graph().requireAtMost(Size.ONE, side, () -> "its padding cuts away all of its output");
      axes.set(i, Geometry.tamed(axis, Geometry.padded(axis, side.most())));
      sides.add(side);
    }
    return new Slide(x, axes, sides);
  }

  /** The window over the last side or two. */
  public Window window() {
    return new Window(
        axes.size() == 1 ? Axis.UNIT : axes.get(axes.size() - 2), axes.get(axes.size() - 1));
  }

  /** The output's size along the window's {@code y}. */
  Size height() {
    return sides.size() == 1 ? Size.ONE : sides.get(sides.size() - 2);
  }

  Size width() {
    return sides.get(sides.size() - 1);
  }

  /** The window without its first side, over another input. */
  Slide rest(Value other) {
    return new Slide(other, axes.subList(1, axes.size()), sides.subList(1, sides.size()));
  }

  /** Whether the window misses every real cell somewhere. */
  public boolean hasEmptyWindow() {
    return IntStream.range(0, axes.size())
        .anyMatch(
            i -> Geometry.hasEmptyWindow(axes.get(i), x.size(i + 2).most(), sides.get(i).most()));
  }

  /** Whether the window has no padding. */
  boolean isBare() {
    return axes.stream().allMatch(axis -> Geometry.padded(axis, 0) == 0);
  }

  /** With the zeros that were joined to the input's sides as the window's own padding. */
  Slide absorbingZeros() {
    if (!(x.op() instanceof Op.Concat concat) || concat.axis() < 2) {
      return this;
    }
    List<Value> parts = x.inputs();
    int before = zeros(parts.get(0), concat.axis());
    int after = zeros(parts.get(parts.size() - 1), concat.axis());
    if (parts.size() != 1 + Integer.signum(before) + Integer.signum(after)) {
      return this;
    }
    List<Axis> wider = new ArrayList<>(axes);
    Axis axis = axes.get(concat.axis() - 2);
    wider.set(concat.axis() - 2, with(axis, axis.before() + before, axis.after() + after));
    return new Slide(parts.get(Integer.signum(before)), wider, sides).absorbingZeros();
  }

  /** With the window's padding as zeros joined to the input. */
  Slide withZerosJoined() {
    Value padded = x;
    for (int i = 0; i < axes.size(); i++) {
      padded =
          padded.pad(i + 2, Size.of(axes.get(i).before()), Size.of(axes.get(i).after()), x.like(0));
    }
    return new Slide(padded, axes.stream().map(axis -> with(axis, 0, 0)).toList(), sides);
  }

  private static int zeros(Value part, int axis) {
    Value source = part.op() instanceof Op.View ? part.input(0) : part;
    boolean zero = source.isConstant() && source.count().is(1) && source.data().real(0) == 0;
    return zero && part.size(axis).isLiteral() ? part.size(axis).literal() : 0;
  }

  /** The cells that a window covers at that many positions. */
  static Size spread(Axis axis, Size positions) {
    return positions.plus(-1).times(axis.stride()).plus(axis.span());
  }

  /** An attribute with {@code count} values, each at least its default. */
  static List<Integer> list(Call call, String name, int count, int least) {
    List<Integer> values = call.integers(name).stream().map(Math::toIntExact).toList();
    Misfit.unless(
        values.isEmpty() || (values.size() == count && Collections.min(values) >= least),
        "%s = %s must be %s values of at least %s",
        name,
        values,
        count,
        least);
    return values.isEmpty() ? Collections.nCopies(count, least) : values;
  }

  private static String autoPad(Call call) {
    String auto = call.choice("auto_pad", "NOTSET", "VALID", "SAME_UPPER", "SAME_LOWER", "");
    Misfit.unless(
        auto.equals("NOTSET")
            || auto.isEmpty()
            || call.integers("pads").stream().allMatch(p -> p == 0),
        "it has both auto_pad and pads");
    return auto.isEmpty() ? "NOTSET" : auto;
  }

  static List<Axis> declared(Call call, List<Integer> kernel) {
    int count = kernel.size();
    List<Integer> strides = list(call, "strides", count, 1);
    List<Integer> dilations = list(call, "dilations", count, 1);
    List<Integer> pads = list(call, "pads", 2 * count, 0);
    List<Axis> axes = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      axes.add(
          new Axis(
              kernel.get(i), strides.get(i), dilations.get(i), pads.get(i), pads.get(count + i)));
    }
    return axes;
  }

  private static Axis padded(Axis axis, Size cells, String auto) {
    int before = before(cells, auto).literal();
    return with(axis, before, cells.literal() - before);
  }

  /** An odd cell goes at the end for SAME_UPPER, and otherwise at the start. */
  private static Size before(Size cells, String auto) {
    return auto.equals("SAME_UPPER") ? cells.over(2) : cells.ceilOver(2);
  }

  /** An axis with other padding. */
  public static Axis with(Axis axis, int before, int after) {
    return new Axis(axis.size(), axis.stride(), axis.dilation(), before, after);
  }
}
