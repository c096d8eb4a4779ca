package dev.synapt.processor.graph;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Makes values, each only once. It only grows: what a {@link Network} does not reach costs nothing,
 * and a rewritten network lives in the same graph as the old one.
 */
public final class Graph {
  private final Map<List<Object>, Value> values = new HashMap<>();
  private final Set<Network.Requirement> requirements = new LinkedHashSet<>();
  private final List<Network.Guard> guards = new ArrayList<>();
  private final List<Network.Update> updates = new ArrayList<>();
  private String layer = "";
  private int loops;

  /** An empty graph. */
  public Graph() {}

  /** Names the layer that the next values belong to. It may be any text. */
  public void enter(String name) {
    layer = name;
  }

  /** The layer that new values belong to. */
  public String layer() {
    return layer;
  }

  /**
   * The result of an operation, in its simplest form.
   *
   * @throws Misfit if the operands do not fit
   */
  public Value apply(Op op, List<Value> operands) {
    List<Value> in = List.copyOf(operands);
    List<Object> key = List.of(op, in);
    Value known = values.get(key);
    if (known == null) {
      Shapes rules = new Shapes(this, in);
      Type type = rules.type(op);
      List<Size> shape = List.copyOf(rules.shape(op));
      shape.forEach(
          size ->
              requireAtMost(Size.ZERO, size, () -> "the shape " + shape + " has a negative size"));
      known = Simplifier.simpler(this, op, in, type, shape);
      if (known == null) {
        known = new Value(this, values.size(), op, in, type, shape);
      }
      values.put(key, known);
    }
    return known;
  }

  /** The same for operands one by one. */
  public Value apply(Op op, Value... operands) {
    return apply(op, List.of(operands));
  }

  /** One sample of an input. */
  public Value input(String name, Type type, List<Size> shape) {
    return apply(new Op.Input(name, type, List.copyOf(shape)));
  }

  /** A parameter's values. */
  public Value saved(Parameter parameter) {
    return apply(new Op.Saved(parameter));
  }

  /** A constant. */
  public Value constant(Data data) {
    return apply(new Op.Constant(data));
  }

  /** A constant of rank 0. */
  public Value scalar(Type type, double value) {
    return constant(Data.scalar(type, value));
  }

  /** An integer of rank 0, exact beyond 2⁵³. */
  public Value integer(Type type, long value) {
    return constant(Data.integers(type, List.of(), i -> value));
  }

  /** A tensor with one value everywhere. */
  public Value filled(Type type, List<Size> shape, double value) {
    return scalar(type, value).broadcast(shape);
  }

  /** A size as a tensor of rank 0. */
  public Value size(Type type, Size size) {
    return apply(new Op.Sizes(type, List.of(), List.of(size)));
  }

  /** Sizes as a list of INT64. */
  public Value sizes(List<Size> sizes) {
    return apply(new Op.Sizes(Type.INT64, List.of(sizes.size()), List.copyOf(sizes)));
  }

  /** The numbers below {@code count} along one axis of a tensor whose other sizes are 1. */
  public Value iota(Type type, Size count, int axis, int rank) {
    List<Size> shape = new ArrayList<>(Collections.nCopies(rank, Size.ONE));
    shape.set(axis, count);
    return apply(new Op.Iota(type, count)).reshape(shape);
  }

  /** Values joined along an axis. */
  public Value concat(int axis, List<Value> parts) {
    return apply(new Op.Concat(parts.get(0).axis(axis)), parts);
  }

  /**
   * A loop. The body takes the counter and the states, and gives the next states followed by
   * anything that it emits. What it computes without either is computed once, before the loop.
   *
   * @return the last states, then a stack of each emitted value along a new first axis
   */
  public List<Value> loop(
      Size trips,
      boolean reverse,
      List<Value> initial,
      BiFunction<Size, List<Value>, List<Value>> body) {
    loops++;
    Size.Symbol counter = new Size.Symbol("t" + loops, 0, Math.max(0, trips.most() - 1), loops);
    List<Value> states =
        IntStream.range(0, initial.size())
            .mapToObj(i -> apply(new Op.State(counter, i), initial.get(i)))
            .toList();
    List<Value> operands = new ArrayList<>(states);
    operands.addAll(body.apply(counter.size(), states));
    int results = operands.size() - states.size();
    List<Network.Guard> within =
        guards.stream().filter(guard -> guard.offender().loops().contains(counter)).toList();
    guards.removeAll(within);
    within.forEach(guard -> operands.add(guard.offender()));
    Value end = apply(new Op.Loop(counter, trips, reverse, states.size()), operands);
    for (int i = 0; i < within.size(); i++) {
      guards.add(
          within.get(i).with(apply(new Op.Result(results + i), end).reduce(Fn.MAX, 0).squeeze(0)));
    }
    return IntStream.range(0, results).mapToObj(i -> apply(new Op.Result(i), end)).toList();
  }

  /**
   * Makes it an error for an integer to lie outside two bounds, both included: at compile time for
   * a constant, and otherwise in the call that brings it.
   */
  public void guard(Value integers, Size least, Size most) {
    Value wide = integers.cast(Type.INT64);
    Value outside =
        wide.less(size(Type.INT64, least)).map(Fn.OR, size(Type.INT64, most).less(wide));
    Value marked =
        outside.select(
            wide.map(Fn.MAX, integer(Type.INT64, Network.Guard.NONE + 1)),
            integer(Type.INT64, Network.Guard.NONE));
    Value offender =
        marked.reduce(Fn.MAX, IntStream.range(0, marked.rank()).toArray()).reshape(List.of());
    if (offender.isConstant()) {
      long index = offender.data().integer(0);
      Misfit.unless(
          index == Network.Guard.NONE, "the index %s is not between %s and %s", index, least, most);
    } else if (guards.stream().noneMatch(guard -> guard.offender() == offender)) {
      guards.add(new Network.Guard(offender, least, most, layer));
    }
  }

  /** Makes values only to look at them, and forgets the guards that this sets. */
  public <T> T rehearse(Supplier<T> trial) {
    List<Network.Guard> before = guards();
    try {
      return trial.get();
    } finally {
      guards.clear();
      guards.addAll(before);
    }
  }

  /**
   * Has training set a parameter to a value after each batch. The value is alike in all samples.
   */
  public void update(Parameter parameter, Value value) {
    updates.add(new Network.Update(parameter, value));
  }

  /** The shape that some values broadcast to, as in NumPy. */
  public List<Size> broadcast(List<Value> operands) {
    int rank = operands.stream().mapToInt(Value::rank).max().orElse(0);
    List<Size> shape = new ArrayList<>(Collections.nCopies(rank, Size.ONE));
    for (Value operand : operands) {
      for (int axis = 0; axis < operand.rank(); axis++) {
        int at = rank - operand.rank() + axis;
        Size size = operand.size(axis);
        if (!size.is(1)) {
          shape.set(
              at,
              shape.get(at).is(1)
                  ? size
                  : unify(
                      shape.get(at),
                      size,
                      () ->
                          "the shapes "
                              + operands.stream().map(Value::shape).toList()
                              + " do not broadcast"));
        }
      }
    }
    return shape;
  }

  /** One of two sizes that must be equal. If only a call can tell, the call checks it. */
  public Size unify(Size left, Size right, Supplier<String> reason) {
    if (!left.same(right)) {
      Size gap = left.minus(right);
      if (gap.least() > 0 || gap.most() < 0) {
        throw new Misfit(reason.get());
      }
      require(new Network.Requirement(left, right, true, layer));
    }
    return right.isLiteral() ? right : left;
  }

  /** Requires {@code left ≤ right}. If only a call can tell, the call checks it. */
  public void requireAtMost(Size left, Size right, Supplier<String> reason) {
    if (!left.atMost(right)) {
      if (right.plus(1).atMost(left)) {
        throw new Misfit(reason.get());
      }
      require(new Network.Requirement(left, right, false, layer));
    }
  }

  /**
   * What depends on a loop's counter cannot be checked before the call, and is the loop's to keep.
   */
  private void require(Network.Requirement requirement) {
    Size gap = requirement.left().minus(requirement.right());
    if (gap.symbols().stream().allMatch(symbol -> symbol.loop() == 0)) {
      requirements.add(requirement);
    }
  }

  /** What the values made so far need of a call's sizes. */
  public List<Network.Requirement> requirements() {
    return List.copyOf(requirements);
  }

  /** The guards set so far. */
  public List<Network.Guard> guards() {
    return List.copyOf(guards);
  }

  /** The updates asked for so far. */
  public List<Network.Update> updates() {
    return List.copyOf(updates);
  }

  /** The roots and all that they depend on, each after its operands. */
  public static List<Value> order(Collection<Value> roots) {
    return order(roots, value -> true);
  }

  /** The same, looking only into the operands of values that pass a test. */
  public static List<Value> order(Collection<Value> roots, Predicate<Value> opened) {
    Set<Value> seen = new HashSet<>(roots);
    Deque<Value> open = new ArrayDeque<>(seen);
    while (!open.isEmpty()) {
      Value value = open.pop();
      if (opened.test(value)) {
        value.inputs().stream().filter(seen::add).forEach(open::push);
      }
    }
    return seen.stream().sorted(Comparator.comparingInt(Value::id)).toList();
  }
}
