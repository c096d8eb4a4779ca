package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntToDoubleFunction;

/** Resize and Upsample of a constant, one axis after another. */
final class Resampling {
  private static final String CROP = "tf_crop_and_resize";

  private final String mode;
  private final String coordinates;
  private final String rounding;
  private final double cubic;
  private final boolean antialias;
  private final boolean excludeOutside;
  private final double outside;

  /**
   * What happens to one axis.
   *
   * @param start where the part that is kept starts, from 0 to 1
   */
  private record Stretch(int axis, int from, int to, double scale, double start, double end) {
    boolean isIdle() {
      return from == to && scale == 1 && start == 0 && end == 1;
    }
  }

  private Resampling(Operands node) {
    mode = node.choice("mode", "nearest", "linear", "cubic");
    boolean old = node.opset() < 11;
    coordinates =
        old
            ? "asymmetric"
            : node.choice(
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
            : node.choice(
                "nearest_mode", "round_prefer_floor", "round_prefer_ceil", "floor", "ceil");
    cubic = node.real("cubic_coeff_a", -0.75);
    antialias = node.flag("antialias", false);
    excludeOutside = node.flag("exclude_outside", false);
    outside = node.real("extrapolation_value", 0);
  }

  static void addTo(Rules rules) {
    rules.add("Resize", node -> new Resampling(node).resize(node));
    rules.add("Upsample", node -> new Resampling(node).resize(node));
  }

  private Constant resize(Operands node) {
    Constant data = node.constant(0);
    for (Stretch stretch : stretches(node, data.dims())) {
      data = stretch.isIdle() ? data : resample(data, stretch);
    }
    return Calculate.cast(data, node.constant(0).type());
  }

  private List<Stretch> stretches(Operands node, List<Integer> dims) {
    List<Integer> axes =
        node.has("axes")
            ? Operands.axes(node.integers("axes"), dims.size())
            : Operands.all(dims.size());
    int count = axes.size();
    boolean bySize = node.has(3) && node.constant(3).size() > 0;
    Constant given =
        node.has("scales")
            ? node.attribute("scales", Constant.class)
            : node.constant(bySize ? 3 : node.opset() < 11 ? 1 : 2);
    Unsupported.unless(given.size() == count, "it needs " + count + " scales or sizes");
    double[] scales = new double[count];
    Arrays.setAll(scales, i -> bySize ? given.get(i) / dims.get(axes.get(i)) : given.get(i));
    String policy = node.choice("keep_aspect_ratio_policy", "stretch", "not_larger", "not_smaller");
    if (bySize && !policy.equals("stretch")) {
      DoubleBinaryOperator pick = policy.equals("not_larger") ? Math::min : Math::max;
      Arrays.fill(scales, Arrays.stream(scales).reduce(pick).orElse(1));
    }
    Constant part =
        coordinates.equals(CROP)
            ? node.constant(1).reshape(List.of(2 * count))
            : new Constant(List.of(2 * count), DataType.FLOAT, i -> i < count ? 0 : 1);
    List<Stretch> stretches = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int from = dims.get(axes.get(i));
      Unsupported.unless(from > 0 && scales[i] > 0, "its scales and sizes must be positive");
      // The product is a float's, so that a scale of 0.7 takes 10 cells to 7.
      int to = bySize ? (int) (from * scales[i] + 0.5) : (int) (float) (from * scales[i]);
      stretches.add(
          new Stretch(axes.get(i), from, to, scales[i], part.get(i), part.get(count + i)));
    }
    return stretches;
  }

  private Constant resample(Constant data, Stretch stretch) {
    int axis = stretch.axis();
    int last = stretch.from() - 1;
    double squeeze = antialias ? Math.min(1, stretch.scale()) : 1;
    double reach = (mode.equals("cubic") ? 2 : 1) / squeeze;
    return Constant.tabulate(
        Calculate.resized(data, axis, stretch.to()),
        DataType.DOUBLE,
        (long) (2 * reach),
        index -> {
          double centre = source(index[axis], stretch);
          if (coordinates.equals(CROP) && !(centre >= 0 && centre <= last)) {
            return outside;
          }
          IntToDoubleFunction cell =
              at -> data.at(Calculate.moved(index, axis, Math.max(0, Math.min(last, at))));
          if (mode.equals("nearest")) {
            return cell.applyAsDouble((int) nearest(centre, stretch.scale()));
          }
          double sum = 0;
          double total = 0;
          for (long at = (long) Math.floor(centre - reach) + 1; at < centre + reach; at++) {
            double weight = weight(Math.abs(at - centre) * squeeze);
            if (weight != 0 && !(excludeOutside && (at < 0 || at > last))) {
              sum += weight * cell.applyAsDouble(Math.toIntExact(at));
              total += weight;
            }
          }
          return sum / total;
        });
  }

  /** Where in the input a cell of the output lies. */
  private double source(int at, Stretch stretch) {
    double scale = stretch.scale();
    double last = stretch.from() - 1;
    boolean single = stretch.to() == 1;
    double centre = (at + 0.5) / scale - 0.5;
    return switch (coordinates) {
      case "half_pixel" -> centre;
      case "half_pixel_symmetric" -> centre + (stretch.from() - stretch.to() / scale) / 2;
      case "pytorch_half_pixel" -> single ? 0 : centre;
      case "tf_half_pixel_for_nn" -> (at + 0.5) / scale;
      case "asymmetric" -> at / scale;
      case "align_corners" -> single ? 0 : at * last / (stretch.to() - 1);
      default -> {
        double share = single ? 0.5 : (double) at / (stretch.to() - 1);
        yield last * (stretch.start() + share * (stretch.end() - stretch.start()));
      }
    };
  }

  /** Positions are rounded to floats first, so that a tie stays one after inexact division. */
  private double nearest(double exact, double scale) {
    double position = (float) exact;
    return switch (rounding) {
      case "round_prefer_floor" -> Math.ceil(position - 0.5);
      case "round_prefer_ceil" -> Math.floor(position + 0.5);
      case "floor" -> Math.floor(position);
      case "ceil" -> Math.ceil(position);
      default -> scale < 1 ? Math.ceil(position) : Math.floor(position);
    };
  }

  /** The triangle, or Keys's cubic. */
  private double weight(double distance) {
    if (mode.equals("linear")) {
      return Math.max(0, 1 - distance);
    }
    return distance <= 1
        ? ((cubic + 2) * distance - (cubic + 3)) * distance * distance + 1
        : cubic * (((distance - 5) * distance + 8) * distance - 4);
  }
}
