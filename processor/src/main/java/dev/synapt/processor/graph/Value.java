package dev.synapt.processor.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A tensor in a graph, with methods that make others from it. A negative axis counts from the end.
 * Each method throws {@link Misfit} if its operands do not fit.
 */
public final class Value {
  private final Graph graph;
  private final int id;
  private final Op op;
  private final List<Value> inputs;
  private final Type type;
  private final List<Size> shape;
  private final String layer;
  private final Scope scope;
  private final Set<Size.Symbol> loops = new HashSet<>();
  private @Nullable Data data;
  private String name = "";

  /** When a value can be computed, from the earliest. */
  public enum Scope {
    /** At compile time. */
    CONSTANT,
    /** Whenever the parameters change. */
    PARAMETERS,
    /** In a call, once for all of its samples. */
    CALL,
    /** For each sample. */
    SAMPLE
  }

  Value(Graph graph, int id, Op op, List<Value> inputs, Type type, List<Size> shape) {
    this.graph = graph;
    this.id = id;
    this.op = op;
    this.inputs = inputs;
    this.type = type;
    this.shape = shape;
    layer = op instanceof Op.Saved saved ? saved.parameter().layer() : graph.layer();
    Set<Size.Symbol> symbols = new HashSet<>();
    op.withSizes(
        size -> {
          symbols.addAll(size.symbols());
          return size;
        });
    symbols.stream().filter(symbol -> symbol.loop() > 0).forEach(loops::add);
    inputs.forEach(input -> loops.addAll(input.loops));
    if (op instanceof Op.State state) {
      loops.add(state.counter());
    } else if (op instanceof Op.Loop loop) {
      loops.remove(loop.counter());
    }
    Scope own =
        switch (op.kind()) {
          case INPUT, NOISE, STATE, LOOP -> Scope.SAMPLE;
          case AMBIENT ->
              ((Op.Ambient) op).fact() == Op.Ambient.Fact.ROW_WEIGHT ? Scope.SAMPLE : Scope.CALL;
          case SAVED -> Scope.PARAMETERS;
          default -> symbols.isEmpty() ? Scope.CONSTANT : Scope.CALL;
        };
    scope =
        op instanceof Op.BatchMean
            ? Scope.CALL
            : inputs.stream().map(Value::scope).reduce(own, (a, b) -> a.compareTo(b) < 0 ? b : a);
  }

  /** The graph that it belongs to. */
  public Graph graph() {
    return graph;
  }

  /** A number that is greater than those of its operands. */
  public int id() {
    return id;
  }

  /** What generated code calls it within its layer, or empty. */
  public String name() {
    return name;
  }

  /** Gives a computed value that name, a Java identifier, unless it has one. */
  public Value called(String identifier) {
    if (name.isEmpty() && !inputs.isEmpty()) {
      name = identifier;
    }
    return this;
  }

  /** What makes it. */
  public Op op() {
    return op;
  }

  /** The operands. */
  public List<Value> inputs() {
    return inputs;
  }

  /** One operand. */
  public Value input(int index) {
    return inputs.get(index);
  }

  /** The type of its elements. */
  public Type type() {
    return type;
  }

  /** Its sizes. */
  public List<Size> shape() {
    return shape;
  }

  /** The largest that each size can be. */
  public List<Integer> bounds() {
    return shape.stream().map(Size::bound).toList();
  }

  /** The number of axes. */
  public int rank() {
    return shape.size();
  }

  /** The size along an axis. */
  public Size size(int axis) {
    return shape.get(axis(axis));
  }

  /** The number of elements. */
  public Size count() {
    return Size.product(shape);
  }

  /** An axis as counted from the start. */
  public int axis(int axis) {
    Misfit.unless(axis >= -rank() && axis < rank(), "the shape %s has no axis %s", shape, axis);
    return axis < 0 ? axis + rank() : axis;
  }

  /** The layer that first made it. */
  public String layer() {
    return layer;
  }

  /** When it can be computed. */
  public Scope scope() {
    return scope;
  }

  /** The counters of the loops in whose bodies it stands. */
  public Set<Size.Symbol> loops() {
    return Collections.unmodifiableSet(loops);
  }

  /** The counter of the innermost of those loops. */
  public Size.@Nullable Symbol loop() {
    return loops.stream().max(Comparator.comparingInt(Size.Symbol::loop)).orElse(null);
  }

  /** Whether it is that function of its operands. */
  public boolean is(Fn fn) {
    return op instanceof Op.Map map && map.fn() == fn;
  }

  /** Whether {@link #data} is known. */
  public boolean isConstant() {
    return scope == Scope.CONSTANT;
  }

  /** The elements of a constant, which the interpreter folds when they are first asked for. */
  public Data data() {
    if (data == null) {
      Misfit.unless(
          isConstant(), "it needs a constant where it gets a value known only at run time");
      for (Value value : Graph.order(List.of(this), each -> each.data == null)) {
        if (value.data == null) {
          value.data = Interpreter.fold(value, value.inputs.stream().map(Value::data).toList());
        }
      }
    }
    return Objects.requireNonNull(data);
  }

  /** The elements as sizes, if they are few, whole, and follow from the shapes alone. */
  public Optional<List<Size>> asSizes() {
    return Optional.ofNullable(SizeFolding.elements(this));
  }

  /** A function of this and further operands. */
  public Value map(Fn fn, Value... others) {
    List<Value> operands = new ArrayList<>(List.of(this));
    operands.addAll(List.of(others));
    return graph.apply(
        new Op.Map(fn, fn.compares() ? Type.BOOL : operands.get(others.length).type), operands);
  }

  /** A number of this value's type. */
  public Value like(double number) {
    return graph.scalar(type, number);
  }

  /** The sum. */
  public Value plus(Value other) {
    return map(Fn.ADD, other);
  }

  /** The sum. */
  public Value plus(double other) {
    return plus(like(other));
  }

  /** The difference. */
  public Value minus(Value other) {
    return map(Fn.SUB, other);
  }

  /** The product of each element. */
  public Value times(Value other) {
    return map(Fn.MUL, other);
  }

  /** The product. */
  public Value times(double other) {
    return times(like(other));
  }

  /** The quotient. */
  public Value over(Value other) {
    return map(Fn.DIV, other);
  }

  /** Where this is less than the other. */
  public Value less(Value other) {
    return map(Fn.LESS, other);
  }

  /** Where this is equal to the other. */
  public Value equal(Value other) {
    return map(Fn.EQUAL, other);
  }

  /** The opposite of a bool. */
  public Value not() {
    return map(Fn.XOR, like(1));
  }

  /** {@code this ? then : otherwise}. */
  public Value select(Value then, Value otherwise) {
    return map(Fn.SELECT, then, otherwise);
  }

  /** The elements in another type. */
  public Value cast(Type to) {
    return graph.apply(new Op.Map(Fn.CAST, to), this);
  }

  /** ADD, MUL, MIN or MAX along some axes, which stay with a size of 1. */
  public Value reduce(Fn fn, int... axes) {
    return graph.apply(new Op.Reduce(fn, sorted(axes)), this);
  }

  /** The sum along some axes, which stay with a size of 1. */
  public Value sum(int... axes) {
    return reduce(Fn.ADD, axes);
  }

  /** The mean along some axes, which stay with a size of 1. */
  public Value mean(int... axes) {
    return sum(axes)
        .over(graph.size(type, Size.product(sorted(axes).stream().map(shape::get).toList())));
  }

  /** The softmax over some axes together, or its logarithm. */
  public Value softmax(boolean log, int... axes) {
    return graph.apply(new Op.Softmax(sorted(axes), log), this);
  }

  /**
   * A product in einsum's notation, such as {@code "ik,kj->ij"}, within {@link Op.Contract}'s
   * rules.
   */
  public Value contract(String equation, Value other) {
    String[] labels = equation.split(",|->", -1);
    return graph.apply(new Op.Contract(labels[0], labels[1], labels[2]), this, other);
  }

  /** Axis {@code i} of the result is axis {@code order[i]} of this. */
  public Value transpose(int... order) {
    Misfit.unless(
        order.length == rank() && sorted(order).size() == rank(),
        "%s is no order of the axes of %s",
        Arrays.toString(order),
        shape);
    return view(IntStream.of(order).mapToObj(axis -> whole(axis(axis))).toList(), 0, Size.ZERO);
  }

  /**
   * Along an axis, element {@code i} is the one at {@code start + i · step}. The caller keeps
   * within bounds.
   */
  public Value slice(int axis, Size start, Size count, int step) {
    List<Op.View.Axis> axes = wholeAxes();
    axes.set(axis(axis), new Op.View.Axis(count, axis(axis), step));
    return view(axes, axis(axis), start);
  }

  /** Neighbours along an axis. */
  public Value slice(int axis, int start, int count) {
    return slice(axis, Size.of(start), Size.of(count), 1);
  }

  /** What stands at one place along an axis, without that axis. */
  public Value at(int axis, Size place) {
    return slice(axis, place, Size.ONE, 1).squeeze(axis);
  }

  /** Without an axis of size 1. */
  public Value squeeze(int axis) {
    graph.unify(size(axis), Size.ONE, () -> "axis " + axis + " of " + shape + " is not of size 1");
    List<Op.View.Axis> axes = wholeAxes();
    axes.remove(axis(axis));
    return view(axes, 0, Size.ZERO);
  }

  /** With an axis of size 1 at that place of the result. */
  public Value unsqueeze(int axis) {
    Misfit.unless(
        axis >= -rank() - 1 && axis <= rank(), "%s cannot take a new axis %s", shape, axis);
    List<Op.View.Axis> axes = wholeAxes();
    axes.add(axis < 0 ? axis + rank() + 1 : axis, new Op.View.Axis(Size.ONE, -1, 0));
    return view(axes, 0, Size.ZERO);
  }

  /** Repeated to a shape, as NumPy's {@code broadcast_to}. */
  public Value broadcast(List<Size> to) {
    Supplier<String> reason = () -> shape + " does not broadcast to " + to;
    Misfit.unless(to.size() >= rank(), "%s does not broadcast to %s", shape, to);
    List<Op.View.Axis> axes = new ArrayList<>();
    for (int axis = 0; axis < to.size(); axis++) {
      int source = axis - to.size() + rank();
      axes.add(
          source < 0 || size(source).is(1)
              ? new Op.View.Axis(to.get(axis), -1, 0)
              : new Op.View.Axis(graph.unify(to.get(axis), size(source), reason), source, 1));
    }
    return view(axes, 0, Size.ZERO);
  }

  /** The same elements, in row-major order, with another shape. */
  public Value reshape(List<Size> to) {
    return graph.apply(new Op.Reshape(List.copyOf(to)), this);
  }

  /** With copies of a value of rank 0 before and after it along an axis. */
  public Value pad(int axis, Size before, Size after, Value filling) {
    List<Size> front = new ArrayList<>(shape);
    List<Size> back = new ArrayList<>(shape);
    front.set(axis(axis), before);
    back.set(axis(axis), after);
    return graph.concat(axis, List.of(filling.broadcast(front), this, filling.broadcast(back)));
  }

  /** See {@link Op.Gather}. */
  public Value gather(int axis, Value... indices) {
    return graph.apply(
        new Op.Gather(axis(axis)), Stream.concat(Stream.of(this), Stream.of(indices)).toList());
  }

  /** See {@link Op.Scatter}. */
  public Value scatter(int axis, @Nullable Fn fn, Value updates, Value... indices) {
    return graph.apply(
        new Op.Scatter(axis(axis), fn),
        Stream.concat(Stream.of(this, updates), Stream.of(indices)).toList());
  }

  private List<Integer> sorted(int... axes) {
    return IntStream.of(axes).map(this::axis).sorted().distinct().boxed().toList();
  }

  private Op.View.Axis whole(int axis) {
    return new Op.View.Axis(shape.get(axis), axis, 1);
  }

  private List<Op.View.Axis> wholeAxes() {
    return new ArrayList<>(IntStream.range(0, rank()).mapToObj(this::whole).toList());
  }

  private Value view(List<Op.View.Axis> axes, int moved, Size start) {
    List<Size> starts =
        IntStream.range(0, rank()).mapToObj(axis -> axis == moved ? start : Size.ZERO).toList();
    return graph.apply(new Op.View(List.copyOf(axes), starts), this);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return id;
  }

  @Override
  public String toString() {
    return "%"
        + id
        + " "
        + type
        + shape
        + " = "
        + op
        + inputs.stream().map(input -> "%" + input.id).toList();
  }
}
