package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.operator.Call;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * The place in a node where a Scale layer acts.
 *
 * @param operand what the node scales
 * @param rest the node's result, from that once it is scaled
 */
record Term(
    Visit visit, Flow in, Function<Call, Value> operand, BiFunction<Call, Value, Value> rest) {
  /**
   * The file's own product or quotient.
   *
   * @param written its constant, as the layer holds it
   * @param unit what the layer's factor holds besides, since the operand has it already
   */
  record Scaling(Term term, Fn fn, Value written, int unit) {}

  /**
   * Has a Scale layer's nodes compute with its tensors. While the factor is the file's, each node
   * keeps its own constant, so a division stays one. Another factor goes to the first node.
   */
  static void bind(Layering layering, Draft layer, Map<String, Value> saved) {
    Value scale = Objects.requireNonNull(saved.get("scale"));
    Value shift = Objects.requireNonNull(saved.get("shift"));
    Value unchanged = scale.equal(layer.tensor("scale"));
    List<Scaling> all = layer.scalings;
    for (int i = 0; i < all.size(); i++) {
      Scaling each = all.get(i);
      Value other = i > 0 ? scale.like(1) : scale.over(scale.like(each.unit));
      Value constant =
          unchanged.select(each.written, each.fn == Fn.DIV ? scale.like(1).over(other) : other);
      boolean idle = i > 0 && Fusion.isAll(each.written, 1);
      boolean last = i == all.size() - 1;
      Flow in = each.term.in;
      each.term.replace(
          layering,
          x -> {
            Value y = idle ? x : x.map(each.fn, in.seen(constant));
            return last ? y.plus(in.seen(shift)) : y;
          });
    }
  }

  /** Has the node do this in place of its scaling. */
  void replace(Layering layering, UnaryOperator<Value> scaling) {
    layering.replace(
        visit.step(),
        call -> rest.apply(call, scaling.apply(Flow.shaped(operand.apply(call), in.dims()))));
  }
}
