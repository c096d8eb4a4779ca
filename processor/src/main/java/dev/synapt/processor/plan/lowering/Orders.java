package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.plan.fusion.Fusion;
import dev.synapt.processor.plan.fusion.Regrouping;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Border;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the order of each value's axes in memory: as windows need it, or else as it is computed.
 */
final class Orders {
  /** Along a shorter axis, padding would cost more than vectors save. */
  private static final int FEWEST_LANES = 4;

  private final Lowering lowering;

  Orders(Lowering lowering) {
    this.lowering = lowering;
  }

  /** The arrangement for a value that is about to be stored. */
  Arrangement of(Value value) {
    Arrangement image = forWindows(value);
    if (Fusion.isProduct(value)) {
      Arrangement own = ofProduct(value);
      return image != null && image.lane() == own.lane() ? image : own;
    }
    return image != null ? image : like(value);
  }

  /** The arrangement that follows a value's operands. */
  Arrangement like(Value value) {
    double[] pitches = pitches(value, new HashMap<>());
    List<Integer> order =
        IntStream.range(0, value.rank())
            .boxed()
            .sorted(
                Comparator.comparingDouble(
                    axis -> value.size(axis).is(1) ? Double.NEGATIVE_INFINITY : -pitches[axis]))
            .toList();
    boolean padded =
        !order.isEmpty()
            && !value.type().isInteger()
            && value.size(order.get(order.size() - 1)).most() >= FEWEST_LANES;
    return new Arrangement(order, padded, Border.NONE);
  }

  /** What the windows that read a value need, or null if there are none. */
  @Nullable Arrangement forWindows(Value value) {
    Border border = null;
    for (Value reader : lowering.fusion().readers(value)) {
      Border needed =
          reader.op() instanceof Op.Pool
              ? Pools.border(reader)
              : reader.op() instanceof Op.Conv
                  ? lowering.convolutions().border(reader, value)
                  : null;
      border = needed == null ? border : border == null ? needed : border.union(needed);
    }
    return border == null ? null : new Arrangement(Arrangement.CHANNELS_LAST, true, border);
  }

  /** The arrangement that a contraction, a convolution or a pool writes. */
  Arrangement ofProduct(Value product) {
    return product.op() instanceof Op.Contract
        ? Arrangement.along(
            lowering.products().lane(product), Arrangement.rowMajor(product.rank()).order())
        : new Arrangement(Arrangement.CHANNELS_LAST, true, Border.NONE);
  }

  /** Roughly the distance between neighbours along each axis, where they are read or made. */
  private double[] pitches(Value value, Map<Value, double[]> known) {
    double[] pitches = known.get(value);
    if (pitches == null) {
      Tensor tensor = lowering.tensors().find(value);
      pitches =
          tensor != null
              ? tensor.strides().stream()
                  .mapToDouble(
                      stride ->
                          stride.is(0)
                              ? Double.MAX_VALUE
                              : Math.abs((double) Kernel.typical(stride)))
                  .toArray()
              : derived(value, known);
      known.put(value, pitches);
    }
    return pitches;
  }

  private double[] derived(Value value, Map<Value, double[]> known) {
    if (Fusion.isProduct(value)) {
      return ranks(ofProduct(value).order());
    }
    double[] pitches = ranks(Arrangement.rowMajor(value.rank()).order());
    if (value.op() instanceof Op.View view) {
      double[] source = pitches(value.input(0), known);
      Arrays.setAll(
          pitches,
          axis ->
              view.axes().get(axis).source() < 0
                  ? Double.MAX_VALUE
                  : source[view.axes().get(axis).source()]);
    } else if (value.op() instanceof Op.Reshape) {
      double[] source = pitches(value.input(0), known);
      for (Regrouping group : Regrouping.of(value)) {
        double least = group.from().stream().mapToDouble(axis -> source[axis]).min().orElse(1);
        for (int i = 0; i < group.to().size(); i++) {
          pitches[group.to().get(i)] = least * (1 + (group.to().size() - i) / 64.0);
        }
      }
    } else if (value.op() instanceof Op.Noise noise) {
      Arrays.setAll(pitches, axis -> noise.strides().get(axis));
    } else if (value.op() instanceof Op.Reduce) {
      return pitches(value.input(0), known);
    } else if (value.op() instanceof Op.Map || value.op() instanceof Op.Concat) {
      return value.inputs().stream()
          .filter(
              input ->
                  input.rank() == value.rank()
                      && !(input.op() instanceof Op.View && input.input(0).count().is(1)))
          .max(
              Comparator.comparing((Value input) -> Kernel.typical(input.count()))
                  .thenComparing(Value::scope)
                  .thenComparing(input -> lowering.tensors().find(input) == null)
                  .thenComparing(input -> !(input.op() instanceof Op.Input)))
          .map(input -> pitches(input, known))
          .orElse(pitches);
    }
    return pitches;
  }

  private static double[] ranks(List<Integer> order) {
    return IntStream.range(0, order.size())
        .mapToDouble(axis -> Math.pow(2, order.size() - 1 - order.indexOf(axis)))
        .toArray();
  }
}
