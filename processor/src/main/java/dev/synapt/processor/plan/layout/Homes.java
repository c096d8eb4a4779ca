package dev.synapt.processor.plan.layout;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.layout.Packing.Digit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How each saved tensor is packed, which is the same in every plan. The first product that reads it
 * decides, so that the optimiser works on the very array that the forward pass reads.
 */
public final class Homes {
  private final Map<Parameter, Packing> packings = new HashMap<>();

  /** The homes for the products among some values. */
  public Homes(List<Value> values) {
    for (Value value : values) {
      if (value.op() instanceof Op.Conv) {
        Geometry geometry = Geometry.of(value);
        offer(Geometry.side(value, Op.Conv.Side.FILTER), Panels.of(geometry).packing(geometry));
      } else if (value.op() instanceof Op.Contract) {
        int operand = Matrix.of(value, 1) != null ? 1 : 0;
        Matrix matrix = Matrix.of(value, operand);
        if (matrix != null) {
          offer(value.input(operand), matrix.packing());
        }
      }
    }
  }

  /** The packing of a parameter. */
  public Packing of(Parameter parameter) {
    return packings.getOrDefault(parameter, Packing.plain(Size.of(parameter.size()).literal()));
  }

  /** The parameter whose own array holds those weights packed so, or null. */
  public @Nullable Parameter holding(Value weights, Packing packing) {
    Map.Entry<Parameter, Packing> wanted = traced(weights, packing);
    return wanted != null && wanted.getValue().equals(packings.get(wanted.getKey()))
        ? wanted.getKey()
        : null;
  }

  private void offer(Value weights, Packing packing) {
    Map.Entry<Parameter, Packing> wanted = traced(weights, packing);
    if (wanted != null) {
      packings.putIfAbsent(wanted.getKey(), wanted.getValue());
    }
  }

  /**
   * The same packing in a parameter's terms, if the weights are all of one, regrouped and then
   * transposed.
   */
  private static Map.@Nullable Entry<Parameter, Packing> traced(Value weights, Packing packing) {
    if (weights.op() instanceof Op.View view) {
      Value source = weights.input(0);
      if (!weights.count().equals(source.count())
          || !view.axes().stream().allMatch(axis -> axis.size().is(1) || axis.step() == 1)) {
        return null;
      }
      List<Digit> digits =
          packing.digits().stream()
              .filter(digit -> !weights.size(digit.axis()).is(1))
              .map(
                  digit ->
                      new Digit(
                          view.axes().get(digit.axis()).source(),
                          digit.divisor(),
                          digit.modulus(),
                          digit.stride()))
              .toList();
      return traced(source, new Packing(packing.length(), source.bounds(), digits));
    }
    Value saved = weights.op() instanceof Op.Reshape ? weights.input(0) : weights;
    return saved.op() instanceof Op.Saved op && !packing.shape().isEmpty()
        ? Map.entry(op.parameter(), packing)
        : null;
  }
}
