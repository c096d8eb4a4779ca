package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Resize and Upsample, one axis after another. Positions fold where the sizes are fixed. */
final class Resizing {
  private static final String CROP = "tf_crop_and_resize";

  /** A scale of a size that varies must be a whole number of these parts. */
  private static final int PARTS = 1024;

  private static final int MOST_TAPS = 1024;

  private final Call call;
  private final Graph graph;
  private final String mode;
  private final String coordinates;
  private final String rounding;

  /**
   * What happens to one axis.
   *
   * @param scale NaN if it is the ratio of two sizes that vary
   * @param start where the part that is kept starts, from 0 to 1
   */
  private record Stretch(int axis, Size from, Size to, double scale, double start, double end) {}

  private Resizing(Call call) {
    this.call = call;
    graph = call.graph();
    mode = call.choice("mode", "nearest", "linear", "bilinear", "cubic");
    boolean old = call.opset() < 11;
    coordinates =
        old
            ? "asymmetric"
            : call.choice(
                "coordinate_transformation_mode",
                "half_pixel",
                "half_pixel_symmetric",
                "pytorch_half_pixel",
                "tf_half_pixel_for_nn",
                "align_corners",
                "asymmetric",
                CROP);
    rounding =
        old
            ? "by_direction"
            : call.choice(
                "nearest_mode", "round_prefer_floor", "round_prefer_ceil", "floor", "ceil");
    call.ignore("cubic_coeff_a", "antialias", "exclude_outside", "extrapolation_value");
  }

  static void addTo(Operators table) {
    table.add("Resize", call -> new Resizing(call).resize());
    table.add("Upsample", call -> new Resizing(call).resize());
  }

  private Value resize() {
    Value x = call.in(0);
    Misfit.unless(
        x.type().isReal() || mode.equals("nearest") || x.isConstant(), "it interpolates integers");
    Value y = x.type().isReal() || mode.equals("nearest") ? x : x.cast(Type.DOUBLE);
    Value outside = graph.scalar(Type.BOOL, 0);
    for (Stretch s : stretches(x)) {
      if (!s.from.equals(s.to) || s.scale != 1 || s.start != 0 || s.end != 1) {
        Value centres = centres(s);
        y = mode.equals("nearest") ? nearest(y, s, centres) : interpolate(y, s, centres);
        if (coordinates.equals(CROP)) {
          Value off = centres.less(real(0)).map(Fn.OR, real(s.from.plus(-1)).less(centres));
          outside = outside.map(Fn.OR, Axes.along(off, s.axis, x.rank()));
        }
      }
    }
    return outside.select(y.like(call.real("extrapolation_value", 0)), y).cast(x.type());
  }

  private List<Stretch> stretches(Value x) {
    int[] axes = Axes.orAll(call.integers("axes"), x.rank());
    int count = axes.length;
    String policy = call.choice("keep_aspect_ratio_policy", "stretch", "not_larger", "not_smaller");
    List<Size> sizes = new ArrayList<>(call.has(3) ? call.sizes(3) : List.of());
    double[] scales;
    if (sizes.isEmpty()) {
      Data given =
          call.has("scales")
              ? call.tensor("scales").data()
              : call.constant(call.opset() < 11 ? 1 : 2);
      Misfit.unless(given.size() == count, "it needs %s scales or sizes", count);
      scales = IntStream.range(0, count).mapToDouble(given::real).toArray();
      IntStream.range(0, count).forEach(i -> sizes.add(scaled(x.size(axes[i]), scales[i])));
    } else {
      Misfit.unless(sizes.size() == count, "it needs %s scales or sizes", count);
      scales =
          IntStream.range(0, count)
              .mapToDouble(i -> ratio(sizes.get(i), x.size(axes[i])))
              .toArray();
      if (!policy.equals("stretch")) {
        double common =
            DoubleStream.of(scales)
                .reduce(policy.equals("not_larger") ? Math::min : Math::max)
                .orElse(1);
        Misfit.unless(!Double.isNaN(common), "it keeps the aspect of sizes that vary");
        for (int i = 0; i < count; i++) {
          scales[i] = common;
          sizes.set(i, Size.of(Math.round(x.size(axes[i]).literal() * common)));
        }
      }
    }
    Data part =
        coordinates.equals(CROP)
            ? call.constant(1)
            : Data.reals(Type.FLOAT, List.of(2 * count), i -> i < count ? 0 : 1);
    Misfit.unless(part.size() == 2 * count, "its region needs two values for each axis");
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                new Stretch(
                    axes[i],
                    x.size(axes[i]),
                    sizes.get(i),
                    scales[i],
                    part.real(i),
                    part.real(count + i)))
        .toList();
  }

  /** The product is a float's, so that a scale of 0.7 takes 10 cells to 7. */
  private static Size scaled(Size size, double scale) {
    Misfit.unless(scale > 0, "its scales must be positive");
    if (size.isLiteral()) {
      return Size.of((long) (float) (size.literal() * scale));
    }
    Misfit.unless(
        scale * PARTS == Math.rint(scale * PARTS),
        "it scales the size %s by %s. Fix that with @Port(name = ..., shape = ...)",
        size,
        (float) scale);
    return size.times((long) (scale * PARTS)).over(PARTS);
  }

  private static double ratio(Size to, Size from) {
    Misfit.unless(to.most() > 0 && from.most() > 0, "its sizes must be positive");
    return to.times(from.most()).equals(from.times(to.most()))
        ? (double) to.most() / from.most()
        : Double.NaN;
  }

  /** Where in the input each cell of the output lies. */
  private Value centres(Stretch s) {
    Value at = graph.iota(Type.DOUBLE, s.to, 0, 1);
    Value centre = unscaled(at.plus(0.5), s).plus(-0.5);
    Value last = real(s.from.plus(-1));
    Value single = real(s.to).equal(real(1));
    // The standard aligns corners on the length before it is rounded down, and PyTorch on that
    // after.
    boolean rounded = Double.isNaN(s.scale) || call.context().file().producer().equals("pytorch");
    Value steps = (rounded ? real(s.to) : real(s.from).times(s.scale)).plus(-1);
    return switch (coordinates) {
      case "half_pixel" -> centre;
      case "half_pixel_symmetric" ->
          centre.plus(real(s.from).minus(unscaled(real(s.to), s)).times(0.5));
      case "pytorch_half_pixel" -> single.select(real(0), centre).broadcast(at.shape());
      case "tf_half_pixel_for_nn" -> unscaled(at.plus(0.5), s);
      case "asymmetric" -> unscaled(at, s);
      case "align_corners" -> single.select(at, at.times(last).over(steps));
      default -> {
        Value share = single.select(at.plus(0.5), at.over(real(s.to.plus(-1))));
        yield share.times(s.end - s.start).plus(s.start).times(last);
      }
    };
  }

  private Value unscaled(Value place, Stretch s) {
    return Double.isNaN(s.scale)
        ? place.times(real(s.from)).over(real(s.to))
        : place.over(real(s.scale));
  }

  /** Positions are rounded to floats first, so that a tie stays one after inexact division. */
  private Value nearest(Value x, Stretch s, Value centres) {
    if (repeats(s)) {
      return Axes.repeat(x, s.axis, Size.of((long) s.scale));
    }
    Value at = centres.cast(Type.FLOAT);
    Value place =
        switch (rounding) {
          case "round_prefer_floor" -> at.plus(-0.5).map(Fn.CEIL);
          case "round_prefer_ceil" -> at.plus(0.5).map(Fn.FLOOR);
          case "floor" -> at.map(Fn.FLOOR);
          case "ceil" -> at.map(Fn.CEIL);
          default -> at.map(s.scale < 1 ? Fn.CEIL : Fn.FLOOR);
        };
    return x.gather(s.axis, place.cast(Type.INT64));
  }

  /** Whether each cell is just repeated a whole number of times. */
  private boolean repeats(Stretch s) {
    boolean fromCorner =
        coordinates.equals("asymmetric") || coordinates.equals("tf_half_pixel_for_nn");
    boolean down = rounding.equals("floor") || rounding.equals("by_direction");
    return s.scale == Math.rint(s.scale)
        && (fromCorner ? down : coordinates.contains("half_pixel") && rounding.startsWith("round"));
  }

  private Value interpolate(Value x, Stretch s, Value centres) {
    double squeeze = call.flag("antialias", false) ? Math.min(1, s.scale) : 1;
    double reach = Math.ceil((mode.equals("cubic") ? 2 : 1) / squeeze);
    Misfit.unless(
        2 * reach <= MOST_TAPS, "it smooths over too many cells, or a number that varies");
    Value taps = graph.iota(Type.DOUBLE, Size.of(2 * (long) reach), 0, 2).plus(1 - reach);
    Value places = centres.map(Fn.FLOOR).plus(taps);
    Value weights = weight(places.minus(centres).map(Fn.ABS).times(squeeze));
    if (call.flag("exclude_outside", false)) {
      weights = Sampling.isWithin(places, s.from).select(weights, real(0));
    }
    Value shares = weights.over(weights.sum(0)).cast(x.type());
    Value read = places.cast(Type.INT64);
    return IntStream.range(0, 2 * (int) reach)
        .mapToObj(Size::of)
        .map(
            tap ->
                x.gather(s.axis, read.at(0, tap))
                    .times(Axes.along(shares.at(0, tap), s.axis, x.rank())))
        .reduce(Value::plus)
        .orElseThrow();
  }

  private Value weight(Value distance) {
    return mode.equals("cubic")
        ? cubic(distance, call.real("cubic_coeff_a", -0.75))
        : real(1).minus(distance).map(Fn.RELU);
  }

  /** Keys's kernel. */
  static Value cubic(Value d, double a) {
    Value near = d.times(a + 2).plus(-a - 3).times(d).times(d).plus(1);
    Value far = d.plus(-5).times(d).plus(8).times(d).plus(-4).times(a);
    return d.less(d.like(1)).select(near, d.less(d.like(2)).select(far, d.like(0)));
  }

  private Value real(double number) {
    return graph.scalar(Type.DOUBLE, number);
  }

  private Value real(Size size) {
    return graph.size(Type.DOUBLE, size);
  }
}
