package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Border;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lowers all the {@link Op.Loop}s that share a counter as one loop around their bodies' steps. */
final class Loops {
  private final Lowering lowering;
  private final Site outer;
  private final List<Value> ends;
  private final Plan.Rounds rounds;

  /** The loop that gives an {@link Op.Result}. */
  Loops(Lowering lowering, Site site, Value result) {
    this.lowering = lowering;
    outer = site;
    Op.Loop loop = (Op.Loop) result.input(0).op();
    ends =
        lowering.values().stream()
            .filter(
                value ->
                    value.op() instanceof Op.Loop other && other.counter().equals(loop.counter()))
            .toList();
    rounds = new Plan.Rounds(loop.counter(), loop.trips(), loop.reverse());
  }

  /** Gives every result its tensor. */
  void lower() {
    List<Value> reached =
        Graph.order(
            ends, value -> ends.contains(value) || !isOutside(value) || lowering.isInline(value));
    reached.stream()
        .filter(value -> !ends.contains(value) && isOutside(value))
        .forEach(value -> lowering.store(outer, value));
    Map<Value, Value> nexts = new LinkedHashMap<>();
    for (Value end : ends) {
      IntStream.range(0, states(end))
          .forEach(i -> nexts.put(end.input(i), end.input(states(end) + i)));
    }
    for (Value state : nexts.keySet()) {
      Tensor tensor =
          lowering.tensors().allocate(outer, "state", state, lowering.orders().of(state));
      lowering.maps().write(outer, "start", state.input(0), tensor);
      lowering.tensors().put(state, tensor);
    }
    Site inner = outer.within(rounds);
    outer
        .schedule()
        .loop(
            rounds,
            () -> {
              reached.stream()
                  .filter(value -> rounds.counter().equals(value.loop()))
                  .forEach(value -> lowering.store(inner, value));
              emit(inner);
              carry(inner, nexts);
            });
  }

  private void emit(Site inner) {
    Map<Value, Tensor> stacks = new HashMap<>();
    for (Value end : ends) {
      for (Value result : lowering.fusion().readers(end)) {
        int index = ((Op.Result) result.op()).index();
        lowering
            .tensors()
            .put(
                result,
                index < states(end)
                    ? lowering.tensor(inner, end.input(index))
                    : stacks.computeIfAbsent(
                        end.input(states(end) + index), emitted -> stack(inner, emitted, result)));
      }
    }
  }

  private Tensor stack(Site inner, Value emitted, Value result) {
    Arrangement row = lowering.orders().like(emitted);
    List<Integer> order =
        Stream.concat(Stream.of(0), row.order().stream().map(axis -> axis + 1)).toList();
    Tensor stack =
        lowering
            .tensors()
            .allocate(outer, "rounds", result, new Arrangement(order, row.padded(), Border.NONE));
    lowering
        .maps()
        .write(inner, "keep", emitted, stack.row(rounds.counter().size(), emitted.shape()));
    return stack;
  }

  /** A next value that lies in a state's own cells is set aside, before any state changes. */
  private void carry(Site inner, Map<Value, Value> nexts) {
    Set<Buffer> changing =
        nexts.keySet().stream()
            .map(state -> lowering.tensor(inner, state).buffer())
            .collect(Collectors.toSet());
    Map<Value, Tensor> sources = new LinkedHashMap<>();
    nexts.forEach(
        (state, next) -> {
          Tensor source = lowering.tensor(inner, next);
          if (next != state && changing.contains(source.buffer())) {
            source = lowering.tensors().allocate(inner, "next", next, lowering.orders().like(next));
            lowering.maps().write(inner, "setAside", next, source);
          }
          if (next != state) {
            sources.put(state, source);
          }
        });
    sources.forEach(
        (state, source) -> {
          Tensor target = lowering.tensor(inner, state);
          Sweeps.store(
              inner,
              "carry",
              target.buffer().role() + " = " + source.buffer().role(),
              target,
              (body, point, lane) -> source.at(point));
        });
  }

  private boolean isOutside(Value value) {
    return outer.rounds().stream().map(Plan.Rounds::counter).toList().containsAll(value.loops());
  }

  private static int states(Value end) {
    return ((Op.Loop) end.op()).states();
  }
}
