package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxGraph;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * How often a Loop runs, and which of its states merely count.
 *
 * @param steps what each round adds to each such state, by its place among the initial ones
 */
record Rounds(Size trips, List<Value> initial, SortedMap<Integer, Long> steps) {
  private static final String UNKNOWN = "the number of its rounds does not follow from the shapes";
  private static final long ENDLESS = Integer.MAX_VALUE;
  private static final Size.Symbol ROUND = unknown("round");

  /** Rehearses the body with a symbol for each counter, and solves its condition for the round. */
  static Rounds of(Call call, OnnxGraph body, List<Value> initial) {
    Graph graph = call.graph();
    Map<Integer, Size.Symbol> symbols = new HashMap<>();
    List<Value> arguments =
        new ArrayList<>(List.of(graph.size(Type.INT64, ROUND.size()), graph.scalar(Type.BOOL, 1)));
    for (int i = 0; i < initial.size(); i++) {
      Value state = initial.get(i);
      if (state.type().isInteger() && only(state).filter(start -> start.least() >= 0).isPresent()) {
        Size.Symbol symbol = unknown("state" + i);
        symbols.put(i, symbol);
        arguments.add(holding(state, symbol.size()));
      } else {
        arguments.add(graph.input("state " + i, state.type(), state.shape()));
      }
    }
    List<Value> given = call.context().rehearse(() -> call.context().enter(body, arguments));

    Rounds counting = new Rounds(Size.ZERO, initial, new TreeMap<>());
    Map<Size.Symbol, Size> counts = new HashMap<>();
    symbols.forEach(
        (i, symbol) ->
            only(given.get(1 + i))
                .map(next -> next.minus(symbol.size()))
                .filter(step -> step.isLiteral() && step.constant() >= 0)
                .ifPresent(
                    step -> {
                      counting.steps.put(i, step.constant());
                      counts.put(symbol, counting.count(i, ROUND.size()));
                    }));

    Size trips = Size.of(ENDLESS);
    if (call.has(0)) {
      trips = trips.min(call.sizes(0).get(0).max(Size.ZERO));
    }
    if (call.has(1)) {
      UnaryOperator<Size> inRounds = size -> size.substitute(s -> counts.getOrDefault(s, s.size()));
      trips =
          call.real("", 1, 1) == 0
              ? Size.ZERO
              : trips.min(firstFailure(given.get(0), inRounds).plus(1));
    }
    Misfit.unless(trips.most() < ENDLESS, UNKNOWN);
    return new Rounds(trips, initial, counting.steps);
  }

  /** A counting state as it enters a round. */
  Value counter(int index, Size round) {
    return holding(initial.get(index), count(index, round));
  }

  private Size count(int index, Size round) {
    return only(initial.get(index))
        .orElseThrow()
        .plus(round.times(Objects.requireNonNull(steps.get(index))));
  }

  /** The first round that ends with the condition false. It may join comparisons with AND. */
  private static Size firstFailure(Value condition, UnaryOperator<Size> inRounds) {
    if (condition.isConstant()) {
      return Size.of(condition.data().real(0) != 0 ? ENDLESS : 0);
    }
    if (condition.op() instanceof Op.View || condition.op() instanceof Op.Reshape) {
      Misfit.unless(condition.input(0).count().is(1), UNKNOWN);
      return firstFailure(condition.input(0), inRounds);
    }
    if (condition.is(Fn.AND)) {
      return firstFailure(condition.input(0), inRounds)
          .min(firstFailure(condition.input(1), inRounds));
    }
    Misfit.unless(condition.is(Fn.LESS) || condition.is(Fn.LESS_EQUAL), UNKNOWN);
    Size left = only(condition.input(0)).orElseThrow(() -> new Misfit(UNKNOWN));
    Size right = only(condition.input(1)).orElseThrow(() -> new Misfit(UNKNOWN));
    Size gap = inRounds.apply(right.minus(left)).plus(condition.is(Fn.LESS) ? 0 : 1);
    long closing = -gap.factor(List.of(ROUND));
    Size first = gap.plus(ROUND.size().times(closing));
    Misfit.unless(
        closing > 0 && first.symbols().stream().noneMatch(s -> s.loop() == ROUND.loop()), UNKNOWN);
    return first.ceilOver(closing).max(Size.ZERO);
  }

  private static Optional<Size> only(Value value) {
    return value.count().is(1) ? value.asSizes().map(sizes -> sizes.get(0)) : Optional.empty();
  }

  private static Value holding(Value like, Size size) {
    return like.graph().apply(new Op.Sizes(like.type(), like.bounds(), List.of(size)));
  }

  private static Size.Symbol unknown(String name) {
    return new Size.Symbol(name, 0, ENDLESS, Integer.MAX_VALUE);
  }
}
