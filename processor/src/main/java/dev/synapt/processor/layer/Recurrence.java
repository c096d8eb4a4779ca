package dev.synapt.processor.layer;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.List;

/**
 * One direction of an LSTM or a GRU.
 *
 * @param saved the weights for the input and for the state, then the biases for each
 */
record Recurrence(Op.Recurrent op, Signal in, List<Value> saved, boolean reverse) {
  /** The layer's output, from all of its parameters. */
  static Value of(Op.Recurrent op, Signal in, List<Value> saved) {
    List<Value> directions = new ArrayList<>();
    for (int i = 0; i < op.directions(); i++) {
      directions.add(new Recurrence(op, in, saved.subList(4 * i, 4 * i + 4), i == 1).run());
    }
    return in.value().graph().concat(1, directions);
  }

  private Value run() {
    var graph = in.value().graph();
    boolean lstm = op instanceof Op.Lstm;
    // What does not depend on the state is one product for all positions.
    Value given =
        in.value()
            .squeeze(2)
            .contract("bcw,oc->bwo", saved.get(0))
            .plus(lstm ? saved.get(2).plus(saved.get(3)) : saved.get(2))
            .called("fromInput");
    Value zeros = graph.filled(Type.FLOAT, Size.list(1, units()), 0);
    List<Value> results =
        graph.loop(
            in.width(),
            reverse,
            lstm ? List.of(zeros, zeros) : List.of(zeros),
            (t, states) -> {
              List<Value> next =
                  new ArrayList<>(
                      lstm
                          ? lstm(given.at(1, t), states.get(0), states.get(1))
                          : gru(given.at(1, t), states.get(0)));
              Value length = in.length();
              // Backward, the states wait for the sample to begin. Forward, only a last output must
              // wait.
              int held = reverse ? states.size() : op.last() ? 1 : 0;
              for (int i = 0; length != null && i < held; i++) {
                next.set(
                    i, graph.size(Type.FLOAT, t).less(length).select(next.get(i), states.get(i)));
              }
              if (!op.last()) {
                next.add(next.get(0));
              }
              return next;
            });
    return op.last()
        ? results.get(0).reshape(Size.list(1, units(), 1, 1))
        : results.get(results.size() - 1).transpose(1, 2, 0).unsqueeze(2);
  }

  private List<Value> lstm(Value given, Value state, Value cell) {
    Value gates = state.contract("bu,ou->bo", saved.get(1)).plus(given).called("gates");
    Value kept = gate(gates, 1).map(Fn.SIGMOID).called("forgetGate").times(cell);
    Value next =
        gate(gates, 0)
            .map(Fn.SIGMOID)
            .called("inputGate")
            .times(gate(gates, 2).map(Fn.TANH).called("candidate"))
            .plus(kept)
            .called("cell");
    return List.of(
        gate(gates, 3)
            .map(Fn.SIGMOID)
            .called("outputGate")
            .times(next.map(Fn.TANH))
            .called("hidden"),
        next);
  }

  private List<Value> gru(Value given, Value state) {
    Value own = state.contract("bu,ou->bo", saved.get(1)).plus(saved.get(3)).called("fromState");
    Value reset = gate(given, 0).plus(gate(own, 0)).map(Fn.SIGMOID).called("resetGate");
    Value update = gate(given, 1).plus(gate(own, 1)).map(Fn.SIGMOID).called("updateGate");
    Value fresh = gate(given, 2).plus(reset.times(gate(own, 2))).map(Fn.TANH).called("candidate");
    return List.of(fresh.plus(update.times(state.minus(fresh))).called("hidden"));
  }

  private Value gate(Value gates, int index) {
    return gates.slice(1, index * units(), units());
  }

  private int units() {
    return saved.get(1).size(1).literal();
  }
}
