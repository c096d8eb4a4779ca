package dev.synapt.processor.plan.autodiff;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Goes backward through a graph, or through the body of one of its loops, and collects each value's
 * gradient.
 */
public final class Gradients {
  /** A letter for the axis of a loop's rounds, which no front end uses. */
  private static final char ROUND = '!';

  /** A gradient below this changes no weight, and its products may be denormal. */
  private static final double VANISHED = 1e-24;

  private final Set<Value> active;
  private final @Nullable Rounds rounds;
  private final Map<Value, List<Value>> shares = new HashMap<>();
  private final Map<Value, Value> recalled = new HashMap<>();
  private final List<Contribution> contributions = new ArrayList<>();
  private final List<Export> exports = new ArrayList<>();

  /**
   * A term of a parameter's gradient, which is summed over the samples.
   *
   * @param weights the parameter, or cells of it, in the term's shape
   */
  public record Contribution(Value weights, Value term) {}

  /** A loop that is run backward: its end, the counter of the way back, and the sweep around it. */
  private record Rounds(Value end, Size counter, Gradients outer) {
    Op.Loop loop() {
      return (Op.Loop) end.op();
    }
  }

  /**
   * What each round emits for a value outside the loop, and how that value's share follows from the
   * stack.
   */
  private record Export(Value operand, Value emitted, UnaryOperator<Value> share) {}

  private Gradients(Set<Value> active, @Nullable Rounds rounds) {
    this.active = active;
    this.rounds = rounds;
  }

  /** The gradients that follow from that of one value, back to the values that pass a test. */
  public static Gradients of(Value value, Value gradient, Predicate<Value> source) {
    List<Value> order = Graph.order(List.of(value));
    Set<Value> active = new HashSet<>();
    for (Value each : order) {
      if (each.type().isReal()
          && (source.test(each)
              || each.op() instanceof Op.State
              || each.inputs().stream().anyMatch(active::contains))) {
        active.add(each);
      }
    }
    Gradients gradients = new Gradients(active, null);
    gradients.give(value, gradient);
    gradients.sweep(order, source);
    return gradients;
  }

  /** The terms of the parameters' gradients. */
  public List<Contribution> contributions() {
    return List.copyOf(contributions);
  }

  /** The gradient of a value that is no parameter. */
  public Value of(Value value) {
    List<Value> own = shares.get(value);
    return own != null
        ? Views.sum(own)
        : value.graph().filled(value.type(), sizes(value.shape()), 0);
  }

  private void sweep(List<Value> order, Predicate<Value> source) {
    for (int i = order.size() - 1; i >= 0; i--) {
      Value value = order.get(i);
      if (isInside(value) && active.contains(value) && !source.test(value)) {
        value.graph().enter(value.layer());
        if (value.op() instanceof Op.Loop) {
          reverse(value, order);
        } else if (shares.containsKey(value)
            && !(value.op() instanceof Op.State || value.op() instanceof Op.Result)) {
          pull(value, of(value).called(value.name().isEmpty() ? "" : value.name() + "Delta"));
        }
      }
    }
  }

  /** Gives each operand its share, the weights first. */
  private void pull(Value value, Value g) {
    Op op = value.op().withSizes(this::size);
    Size start = Size.ZERO;
    List<Integer> operands =
        IntStream.range(0, value.inputs().size())
            .boxed()
            .sorted(
                Comparator.comparing(i -> !(op instanceof Op.Concat || isWeights(value.input(i)))))
            .toList();
    for (int i : operands) {
      Value operand = value.input(i);
      if (op instanceof Op.Concat concat) {
        Size count = size(operand.size(concat.axis()));
        give(operand, g.slice(concat.axis(), start, count, 1));
        start = start.plus(count);
      } else if (active.contains(operand) && (isInside(operand) || !hoists(value, i, g))) {
        Value share = new Rules(value, op, g, this::recall).share(i, sizes(operand.shape()));
        if (share != null) {
          give(operand, share);
        }
      }
    }
  }

  /** The share may have more leading axes of size 1 than the value. */
  private void give(Value value, Value share) {
    if (!active.contains(value)) {
      return;
    }
    if (!isInside(value)) {
      exports.add(new Export(value, share, stack -> stack.sum(0)));
    } else if (isWeights(value)) {
      contributions.add(new Contribution(value.reshape(share.shape()), share));
    } else {
      shares
          .computeIfAbsent(value, key -> new ArrayList<>())
          .add(share.reshape(sizes(value.shape())));
    }
  }

  /**
   * Has the share of an operand from outside the loop taken for all rounds at once, where that
   * saves work: as one product for weights, and as one view for a row that the counter picks.
   */
  private boolean hoists(Value value, int i, Value g) {
    Rounds within = Objects.requireNonNull(rounds);
    Size.Symbol counter = within.loop().counter();
    Gradients outer = within.outer;
    Value operand = value.input(i);
    if (Stream.concat(Stream.of(value), value.inputs().stream())
        .flatMap(each -> each.shape().stream())
        .anyMatch(size -> size.symbols().contains(counter))) {
      return false;
    }
    if (value.op() instanceof Op.Contract product) {
      String letter =
          Character.toString(
              ROUND + (int) product.result().chars().filter(label -> label < '0').count());
      exports.add(
          new Export(
              operand,
              g,
              stack ->
                  Rules.contract(
                      product, i, stack, outer.recall(stack(value.input(1 - i))), letter)));
      return true;
    }
    if (!(value.op() instanceof Op.View view)) {
      return false;
    }
    List<Integer> moved =
        IntStream.range(0, operand.rank())
            .filter(axis -> view.starts().get(axis).symbols().contains(counter))
            .boxed()
            .toList();
    UnaryOperator<Size> first =
        size -> size.substitute(symbol -> symbol.equals(counter) ? Size.ZERO : symbol.size());
    int axis = moved.isEmpty() ? 0 : moved.get(0);
    long step = moved.size() == 1 ? view.starts().get(axis).factor(List.of(counter)) : 0;
    if (step == 0
        || view.axes().stream().anyMatch(each -> each.source() == axis)
        || !view.starts()
            .get(axis)
            .equals(first.apply(view.starts().get(axis)).plus(counter.size().times(step)))) {
      return false;
    }
    List<Op.View.Axis> axes = new ArrayList<>(view.axes());
    axes.add(0, new Op.View.Axis(within.loop().trips(), axis, (int) step));
    Op.View all =
        (Op.View) new Op.View(axes, view.starts()).withSizes(first).withSizes(outer::size);
    exports.add(
        new Export(operand, g, stack -> Views.undo(all, stack, outer.sizes(operand.shape()))));
    return true;
  }

  /**
   * The way back through a loop is a loop in the other direction, which carries the states'
   * gradients.
   */
  private void reverse(Value end, List<Value> order) {
    Op.Loop loop = (Op.Loop) end.op();
    Graph graph = end.graph();
    int states = loop.states();
    List<Value> results =
        IntStream.range(0, end.inputs().size() - states)
            .mapToObj(i -> graph.apply(new Op.Result(i), end))
            .toList();
    if (results.stream().noneMatch(shares::containsKey)) {
      return;
    }
    List<Integer> carried =
        IntStream.range(0, states).filter(i -> end.input(i).type().isReal()).boxed().toList();
    List<Export> exported = new ArrayList<>();
    List<Value> back =
        graph.loop(
            size(loop.trips()),
            !loop.reverse(),
            carried.stream().map(i -> of(results.get(i))).toList(),
            (counter, gradients) -> {
              Gradients body = new Gradients(active, new Rounds(end, counter, this));
              for (int i = 0; i < results.size(); i++) {
                Value next = end.input(states + i);
                if (carried.contains(i)) {
                  body.give(next, gradients.get(carried.indexOf(i)));
                } else if (shares.containsKey(results.get(i))) {
                  body.give(next, body.round(of(results.get(i)), next));
                }
              }
              body.sweep(order, value -> false);
              exported.addAll(body.exports);
              return Stream.concat(
                      carried.stream().map(i -> flushed(body.of(end.input(i)))),
                      exported.stream().map(Export::emitted))
                  .toList();
            });
    for (int i = 0; i < back.size(); i++) {
      if (i < carried.size()) {
        give(end.input(carried.get(i)).input(0), back.get(i));
      } else {
        Export export = exported.get(i - carried.size());
        give(export.operand, export.share.apply(back.get(i)));
      }
    }
  }

  /**
   * A state's gradient shrinks from round to round. It becomes 0 before it reaches the denormal
   * numbers, on which some processors are a hundred times slower.
   */
  private static Value flushed(Value gradient) {
    return gradient.map(Fn.ABS).less(gradient.like(VANISHED)).select(gradient.like(0), gradient);
  }

  /**
   * A value of the forward pass, as this round of the way back finds it: made anew if that is
   * cheap, and otherwise kept in a stack.
   */
  private Value recall(Value value) {
    if (rounds == null) {
      return value;
    }
    if (!isInside(value)) {
      return rounds.outer.recall(value);
    }
    Value known = recalled.get(value);
    if (known == null) {
      boolean cheap =
          value.op() instanceof Op.View
              || value.op() instanceof Op.Reshape
              || value.scope() != Value.Scope.SAMPLE
              || (value.op() instanceof Op.Map && value.type() == Type.BOOL);
      known =
          cheap
              ? value
                  .graph()
                  .apply(
                      value.op().withSizes(this::size),
                      value.inputs().stream().map(this::recall).toList())
              : round(rounds.outer.recall(stack(value)), value);
      recalled.put(value, known);
    }
    return known;
  }

  /**
   * What a value was in every round. Loops with one counter are run as one, so this costs only the
   * memory.
   */
  private Value stack(Value value) {
    Rounds within = Objects.requireNonNull(rounds);
    int states = within.loop().states();
    List<Value> operands = new ArrayList<>(within.end.inputs().subList(0, 2 * states));
    operands.add(value);
    return value.graph().apply(new Op.Result(states), value.graph().apply(within.loop(), operands));
  }

  /** This round's part of a stack of values like that one. */
  private Value round(Value stack, Value like) {
    Value part = stack.at(0, Objects.requireNonNull(rounds).counter);
    for (int axis = 0; axis < like.rank(); axis++) {
      part = part.slice(axis, Size.ZERO, size(like.size(axis)), 1);
    }
    return part;
  }

  private boolean isInside(Value value) {
    return Objects.equals(value.loop(), rounds == null ? null : rounds.loop().counter());
  }

  /** A size with the counters of the way back. */
  private Size size(Size size) {
    Rounds within = rounds;
    return within == null
        ? size
        : within.outer.size(
            size.substitute(
                symbol -> symbol.equals(within.loop().counter()) ? within.counter : symbol.size()));
  }

  private List<Size> sizes(List<Size> sizes) {
    return sizes.stream().map(this::size).toList();
  }

  /** Whether it is a parameter, or picks distinct cells of one. */
  private static boolean isWeights(Value value) {
    boolean picks =
        value.op() instanceof Op.View view
            ? view.axes().stream().allMatch(axis -> axis.source() >= 0 || axis.size().is(1))
            : value.op() instanceof Op.Reshape && value.count().isLiteral();
    return value.op() instanceof Op.Saved
        || (picks && value.loop() == null && isWeights(value.input(0)));
  }
}
