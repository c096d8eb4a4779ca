package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Plan.Pass;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The pass that computes each value of a plan. What several passes need, and what the way back
 * needs of a loop or a pool, is computed on the way forward.
 */
final class Timing {
  private final Map<Value, Pass> passes = new HashMap<>();
  private final Set<Value> roots = new LinkedHashSet<>();
  private final List<Value> values;

  /** For a plan whose passes must each give those values. */
  Timing(Map<Pass, List<Value>> wanted) {
    wanted.values().forEach(roots::addAll);
    values = Graph.order(roots);
    wanted.forEach(
        (pass, own) ->
            Graph.order(own)
                .forEach(value -> passes.merge(value, pass, (first, second) -> Pass.FORWARD)));
    Set<Size.Symbol> counters =
        values.stream()
            .filter(value -> value.op() instanceof Op.Loop && passes.get(value) == Pass.FORWARD)
            .map(value -> ((Op.Loop) value.op()).counter())
            .collect(Collectors.toSet());
    List<Value> recalled =
        values.stream()
            .filter(
                value ->
                    value.op() instanceof Op.Pool pool
                        ? pool.form() == Op.Pool.Form.WINNER
                        : value.op() instanceof Op.Result
                            && counters.contains(((Op.Loop) value.input(0).op()).counter()))
            .toList();
    Graph.order(recalled).forEach(value -> passes.put(value, Pass.FORWARD));
  }

  /** Every value, each after its operands. */
  List<Value> values() {
    return values;
  }

  /** The values that the passes give. */
  Set<Value> roots() {
    return roots;
  }

  /** A value's pass. One that lowering made for itself belongs to its reader's. */
  Pass of(Value value, Pass reader) {
    return passes.getOrDefault(value, reader);
  }
}
