package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.List;

/** Reading an image at positions that a grid gives, from −1 to 1 along each side. */
final class Sampling {
  private Sampling() {}

  static void addTo(Operators table) {
    table.add("GridSample", Sampling::sample);
    table.add("AffineGrid", Sampling::grid);
  }

  static Value isWithin(Value place, Size size) {
    return place
        .like(-1)
        .less(place)
        .map(Fn.AND, place.less(place.graph().size(place.type(), size)));
  }

  /** The taps of each side get an axis of their own after the grid's, and are summed there. */
  private static Value sample(Call call) {
    Value x = call.in(0);
    Value grid = call.in(1);
    int sides = x.rank() - 2;
    Misfit.unless(
        grid.rank() == x.rank() && grid.size(-1).is(sides), "its grid does not fit %s", x.shape());
    String mode = call.choice("mode", "linear", "bilinear", "nearest", "cubic", "bicubic");
    String padding = call.choice("padding_mode", "zeros", "border", "reflection");
    boolean corners = call.flag("align_corners", false);
    int taps = mode.equals("nearest") ? 1 : mode.endsWith("cubic") ? 4 : 2;
    int rank = 1 + 2 * sides;
    List<Value> indices = new ArrayList<>(List.of(x.graph().iota(Type.INT64, x.size(0), 0, rank)));
    Value weight = grid.like(1);
    Value inside = x.graph().scalar(Type.BOOL, 1);
    for (int side = 0; side < sides; side++) {
      Value size = x.graph().size(grid.type(), x.size(side + 2));
      Value unit = Axes.along(grid.at(-1, Size.of(sides - 1 - side)), 0, rank).plus(1);
      Value centre = (corners ? unit.times(size.plus(-1)) : unit.times(size).plus(-1)).times(0.5);
      centre = taps == 4 ? centre : brought(centre, size, padding, corners);
      Value place = centre.map(Fn.ROUND);
      if (taps > 1) {
        Value tap = x.graph().iota(grid.type(), Size.of(taps), 1 + sides + side, rank);
        place = centre.map(Fn.FLOOR).plus(tap.plus(taps == 4 ? -1 : 0));
        Value distance = place.minus(centre).map(Fn.ABS);
        weight =
            weight.times(
                taps == 4 ? Resizing.cubic(distance, -0.75) : grid.like(1).minus(distance));
      }
      place = brought(place, size, padding, corners);
      inside = inside.map(Fn.AND, isWithin(place, x.size(side + 2)));
      indices.add(place.cast(Type.INT64));
    }
    Value cells = Axes.move(x, 1, -1).gather(0, indices.toArray(Value[]::new));
    Value terms =
        inside.unsqueeze(-1).select(cells, x.like(0)).times(weight.cast(x.type()).unsqueeze(-1));
    int[] summed = Axes.range(1 + sides, rank);
    return Axes.move(Axes.drop(terms.sum(summed), summed), -1, 1);
  }

  /** A position brought inside the image, unless zeros lie around it. */
  private static Value brought(Value place, Value size, String padding, boolean corners) {
    if (padding.equals("zeros")) {
      return place;
    }
    if (padding.equals("reflection")) {
      double edge = corners ? 0 : -0.5;
      Value span = (corners ? size.plus(-1) : size).map(Fn.MAX, size.like(1));
      Value phase = place.plus(-edge).map(Fn.ABS).map(Fn.REM, span.times(2));
      place = phase.map(Fn.MIN, span.times(2).minus(phase)).plus(edge);
    }
    return Composites.clip(place, place.like(0), size.plus(-1));
  }

  private static Value grid(Call call) {
    Graph graph = call.graph();
    Value theta = call.in(0);
    List<Size> shape = call.sizes(1);
    int sides = shape.size() - 2;
    boolean corners = call.flag("align_corners", false);
    Value rows = theta.reshape(List.of(theta.size(0), Size.of(sides), Size.of(sides + 1)));
    for (int side = 0; side < sides; side++) {
      rows = rows.unsqueeze(1);
    }
    Value grid = rows.at(-1, Size.of(sides));
    for (int side = 0; side < sides; side++) {
      Value at = graph.iota(theta.type(), shape.get(side + 2), side + 1, sides + 2).times(2);
      Value size = graph.size(theta.type(), shape.get(side + 2));
      Value unit =
          corners ? at.over(size.plus(-1).map(Fn.MAX, size.like(1))) : at.plus(1).over(size);
      grid = grid.plus(unit.plus(-1).times(rows.at(-1, Size.of(sides - 1 - side))));
    }
    return grid;
  }
}
