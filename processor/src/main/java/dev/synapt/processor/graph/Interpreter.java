package dev.synapt.processor.graph;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a graph plainly, in doubles and longs. It folds constants, and it is the tests' reference.
 * {@link Meanings} has the operations that need nothing but their operands.
 */
public final class Interpreter {
  private final int samples;
  private final Map<Size.Symbol, Long> symbols = new HashMap<>();
  private final Map<Value, List<Data>> known = new HashMap<>();
  private final Map<Value, List<List<Data>>> results = new HashMap<>();
  private boolean training;

  /** An interpreter for a batch of that many samples. */
  public Interpreter(int samples) {
    this.samples = samples;
  }

  /** The elements of a constant, rounded to its type, from those of its operands. */
  static Data fold(Value value, List<Data> operands) {
    return new Meanings(value, operands, Size.Symbol::least, true).result();
  }

  /** Takes each {@link Op.Variant}'s side for training, with every layer in training mode. */
  public Interpreter training() {
    training = true;
    return this;
  }

  /** Gives a value, such as an input, for each sample. An input's shape settles its symbols. */
  public Interpreter given(Value value, List<Data> ofEachSample) {
    known.put(value, ofEachSample);
    for (int axis = 0; axis < value.rank(); axis++) {
      for (Size.Symbol symbol : value.size(axis).symbols()) {
        symbols.put(symbol, (long) ofEachSample.get(0).shape().get(axis));
      }
    }
    return this;
  }

  /** Gives a value, such as a parameter, that all samples share. */
  public Interpreter given(Value value, Data data) {
    return given(value, Collections.nCopies(samples, data));
  }

  /** A value in each sample. */
  public List<Data> evaluate(Value root) {
    run(
        Graph.order(List.of(root), value -> value.loop() != null || !known.containsKey(value)),
        null);
    return of(root);
  }

  private void run(List<Value> order, Size.@Nullable Symbol loop) {
    for (Value value : order) {
      if (!Objects.equals(value.loop(), loop) || (loop == null && known.containsKey(value))) {
        continue;
      }
      if (value.op() instanceof Op.Loop inner) {
        results.put(value, repeat(value, inner, order));
      } else if (!(value.op() instanceof Op.State)) {
        known.put(value, IntStream.range(0, samples).mapToObj(s -> compute(value, s)).toList());
      }
    }
  }

  private Data compute(Value value, int sample) {
    if (value.isConstant()) {
      return value.data();
    }
    Op op = value.op();
    return switch (op.kind()) {
      case AMBIENT ->
          Data.scalar(
              Type.FLOAT,
              switch (((Op.Ambient) op).fact()) {
                case MODE -> training ? 1 : 0;
                case BATCH -> samples;
                case ROW_WEIGHT -> 1;
              });
      case BATCH_MEAN -> {
        List<Data> rows = of(value.input(0));
        double[] mean =
            IntStream.range(0, rows.get(0).size())
                .mapToDouble(i -> rows.stream().mapToDouble(row -> row.real(i)).sum() / samples)
                .toArray();
        yield Data.reals(value.type(), rows.get(0).shape(), i -> mean[i]);
      }
      case NOISE -> // Only the side for training reads it.
          training ? meaning(value, sample) : Data.reals(Type.FLOAT, value.bounds(), i -> 0);
      case VARIANT -> of(value.input(training ? 0 : 1)).get(sample);
      case RESULT ->
          Objects.requireNonNull(results.get(value.input(0)))
              .get(((Op.Result) op).index())
              .get(sample);
      default -> meaning(value, sample);
    };
  }

  private Data meaning(Value value, int sample) {
    List<Data> operands = value.inputs().stream().map(input -> of(input).get(sample)).toList();
    return new Meanings(value, operands, this::length, false).result();
  }

  /** Each of a loop's results, for each sample. */
  private List<List<Data>> repeat(Value end, Op.Loop loop, List<Value> order) {
    int states = loop.states();
    int trips = (int) loop.trips().evaluate(this::length);
    List<List<Data>> carried =
        end.inputs().subList(0, states).stream().map(state -> of(state.input(0))).toList();
    Map<Integer, List<List<Data>>> emitted = new HashMap<>();
    Set<Value> needed = new HashSet<>(Graph.order(end.inputs(), value -> value.loop() != null));
    List<Value> body = order.stream().filter(needed::contains).toList();
    for (int round = 0; round < trips; round++) {
      int counter = loop.reverse() ? trips - 1 - round : round;
      symbols.put(loop.counter(), (long) counter);
      for (int i = 0; i < states; i++) {
        known.put(end.input(i), carried.get(i));
      }
      run(body, loop.counter());
      List<List<Data>> produced =
          end.inputs().subList(states, end.inputs().size()).stream().map(this::of).toList();
      carried = produced.subList(0, states);
      emitted.put(counter, produced);
    }
    List<List<Data>> all = new ArrayList<>(carried);
    for (int i = states; i < end.inputs().size() - states; i++) {
      int index = i;
      Value stack = end.graph().apply(new Op.Result(index), end);
      all.add(
          IntStream.range(0, samples)
              .mapToObj(
                  s ->
                      Meanings.stack(
                          stack,
                          this::length,
                          round -> Objects.requireNonNull(emitted.get(round)).get(index).get(s)))
              .toList());
    }
    return all;
  }

  private long length(Size.Symbol symbol) {
    return Objects.requireNonNull(symbols.get(symbol), symbol.name());
  }

  private List<Data> of(Value value) {
    return Objects.requireNonNull(known.get(value), value::toString);
  }
}
