package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** The operators that cut cells from the ends of an axis, or add them there. */
public final class Slices {
  /** Exporters write "to the end" as the greatest long, with which sums would overflow. */
  private static final long FAR = 1L << 40;

  private Slices() {}

  static void addTo(Operators table) {
    table.add("Slice", Slices::slice);
    table.addSeveral("Split", Slices::split);
    table.add("Pad", Slices::pad);
    table.add("CenterCropPad", Slices::centre);
  }

  private static Value slice(Call call) {
    Value x = call.in(0);
    List<Long> given = call.integers("axes", 3);
    int cuts = call.has(1) ? call.in(1).count().literal() : call.integers("starts").size();
    int[] axes = given.isEmpty() ? Axes.range(0, cuts) : Axes.of(given, x.rank());
    int[] steps =
        (call.has(4) ? call.constant(4).longs() : Collections.nCopies(cuts, 1L))
            .stream()
                .mapToInt(
                    step -> (int) Math.max(-Integer.MAX_VALUE, Math.min(Integer.MAX_VALUE, step)))
                .toArray();
    String incomplete = "it needs a start, an end and a step for each axis";
    Misfit.unless(axes.length == cuts && steps.length == cuts, incomplete);
    Misfit.unless(IntStream.of(steps).allMatch(step -> step != 0), "a step is 0");
    if (!Crops.isKnown(call, 1) || !Crops.isKnown(call, 2) || Crops.padBefore(call) != null) {
      return Crops.slice(call, axes, steps);
    }
    List<Size> starts = call.sizes("starts", 1);
    List<Size> ends = call.sizes("ends", 2);
    Misfit.unless(ends.size() == cuts, incomplete);
    for (int i = 0; i < axes.length; i++) {
      int step = steps[i];
      Size size = x.size(axes[i]);
      Size last = step > 0 ? size : size.plus(-1);
      Size start = position(x, starts.get(i), size).max(Size.ZERO).min(last);
      Size end = position(x, ends.get(i), size).max(Size.of(step > 0 ? 0 : -1)).min(last);
      Size count = end.minus(start).ceilOver(step).max(Size.ZERO);
      x = x.slice(axes[i], count.is(0) ? Size.ZERO : start, count, step);
    }
    return x;
  }

  /**
   * A negative position counts from the end. One that may have either sign must not be negative.
   */
  private static Size position(Value x, Size given, Size size) {
    Size place =
        given.isLiteral() ? Size.of(Math.max(-FAR, Math.min(FAR, given.constant()))) : given;
    if (place.most() < 0) {
      return place.plus(size);
    }
    Misfit.unless(
        place.least() >= 0 || place.symbols().stream().allMatch(symbol -> symbol.loop() == 0),
        "the position %s changes its sign from round to round",
        place);
    x.graph().requireAtMost(Size.ZERO, place, () -> "the position " + place + " is negative");
    return place;
  }

  private static List<Value> split(Call call) {
    Value x = call.in(0);
    int axis = call.axis(0);
    int count = call.node().outputs().size();
    List<Size> sizes = new ArrayList<>(call.sizes("split", 1));
    if (call.integer("num_outputs", count) == count && sizes.isEmpty()) {
      Size each = call.has("num_outputs") ? x.size(axis).ceilOver(count) : x.size(axis).over(count);
      sizes.addAll(Collections.nCopies(count, each));
      if (call.has("num_outputs")) {
        sizes.set(count - 1, x.size(axis).minus(each.times(count - 1)));
      }
    }
    Misfit.unless(sizes.size() == count, "it needs a size for each of its %s outputs", count);
    List<Value> parts = new ArrayList<>();
    Size start = Size.ZERO;
    for (Size size : sizes) {
      parts.add(x.slice(axis, start, size, 1));
      start = start.plus(size);
    }
    x.graph()
        .unify(start, x.size(axis), () -> "its parts " + sizes + " do not make " + x.size(axis));
    return parts;
  }

  private static Value pad(Call call) {
    Value x = call.in(0);
    if (Crops.isDeferred(call)) {
      return x;
    }
    for (int axis = 0; axis < x.rank(); axis++) {
      x = pad(call, axis, x, filling(call));
    }
    return x;
  }

  /** What a Pad fills its margins with. */
  static Value filling(Call pad) {
    return pad.has(2) && !pad.in(2).count().is(0)
        ? pad.scalar(2)
        : pad.in(0).like(pad.real("value", 0));
  }

  /** The axes that a Pad has margins for. */
  static int[] padded(Call pad) {
    int rank = pad.in(0).rank();
    return pad.has(3) ? Axes.of(pad.constant(3).longs(), rank) : Axes.range(0, rank);
  }

  /** Where along an axis a Pad takes each cell of its result from, with −1 for its constant. */
  public static List<Integer> sources(Call call, int axis) {
    Value places = Axes.positions(call.in(0), axis, Type.INT64);
    return pad(call, axis, places, places.like(-1)).data().longs().stream()
        .map(Long::intValue)
        .toList();
  }

  private static Value pad(Call call, int axis, Value x, Value fill) {
    String mode = call.choice("mode", "constant", "edge", "reflect", "wrap");
    List<Size> pads = call.sizes("pads", 1);
    int[] axes = padded(call);
    Misfit.unless(pads.size() == 2 * axes.length, "pads needs two values for each axis");
    int i = IntStream.of(axes).boxed().toList().indexOf(axis);
    return i < 0 ? x : pad(x, axis, pads.get(i), pads.get(axes.length + i), mode, fill);
  }

  /** Negative pads cut first, and what is added comes from the rest. */
  static Value pad(Value whole, int axis, Size before, Size after, String mode, Value fill) {
    Size kept = whole.size(axis).plus(before.min(Size.ZERO)).plus(after.min(Size.ZERO));
    whole.graph().requireAtMost(Size.ZERO, kept, () -> "it cuts more than there is");
    Value x = whole.slice(axis, before.min(Size.ZERO).times(-1), kept, 1);
    Size front = before.max(Size.ZERO);
    Size back = after.max(Size.ZERO);
    if (mode.equals("constant") || front.plus(back).is(0)) {
      return x.pad(axis, front, back, fill);
    }
    x.graph().requireAtMost(Size.ONE, kept, () -> "it has no values to pad with");
    if (mode.equals("edge")) {
      Value first = x.slice(axis, 0, 1).broadcast(Axes.resized(x, axis, front));
      Value last = x.slice(axis, kept.plus(-1), Size.ONE, 1).broadcast(Axes.resized(x, axis, back));
      return x.graph().concat(axis, List.of(first, x, last));
    }
    boolean wrap = mode.equals("wrap");
    Size room = wrap ? kept : kept.plus(-1);
    if (kept.isLiteral() && !front.max(back).atMost(room)) {
      return periodic(x, axis, front.literal(), back.literal(), wrap);
    }
    x.graph().requireAtMost(front.max(back), room, () -> "it pads with more than there is");
    return x.graph()
        .concat(
            axis,
            wrap
                ? List.of(
                    x.slice(axis, kept.minus(front), front, 1),
                    x,
                    x.slice(axis, Size.ZERO, back, 1))
                : List.of(
                    x.slice(axis, front, front, -1), x, x.slice(axis, kept.plus(-2), back, -1)));
  }

  /** For margins that are wider than the input. */
  private static Value periodic(Value x, int axis, int front, int back, boolean wrap) {
    int size = x.size(axis).literal();
    long period = wrap ? size : Math.max(1, 2L * (size - 1));
    Data places =
        Data.integers(
            Type.INT64,
            List.of(Math.toIntExact((long) front + size + back)),
            i -> {
              long phase = Math.floorMod((long) i - front, period);
              return wrap ? phase : Math.min(phase, period - phase);
            });
    return x.gather(axis, x.graph().constant(places));
  }

  /** An odd cell is cut or added at the end. */
  private static Value centre(Call call) {
    Value x = call.in(0);
    int[] axes = Axes.orAll(call.integers("axes"), x.rank());
    List<Size> sizes = call.sizes(1);
    Misfit.unless(sizes.size() == axes.length, "it needs a size for each axis");
    for (int i = 0; i < axes.length; i++) {
      Size more = sizes.get(i).minus(x.size(axes[i]));
      Size before = more.max(Size.ZERO).over(2).minus(more.times(-1).max(Size.ZERO).over(2));
      x = pad(x, axes[i], before, more.minus(before), "constant", x.like(0));
    }
    return x;
  }
}
