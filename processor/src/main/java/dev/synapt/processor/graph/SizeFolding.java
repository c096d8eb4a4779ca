package dev.synapt.processor.graph;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Folds arithmetic on shapes, so that a tensor of sizes that vary stays known by its symbols. */
final class SizeFolding {
  private static final int MOST_ELEMENTS = 64;

  private SizeFolding() {}

  /** The elements of a value, or null if they are not few, whole and known. */
  static @Nullable List<Size> elements(Value value) {
    if (value.op() instanceof Op.Sizes sizes) {
      return sizes.elements();
    }
    if (!value.isConstant() || !isSmall(value.shape())) {
      return null;
    }
    Data data = value.data();
    boolean whole =
        !data.type().isReal()
            || IntStream.range(0, data.size())
                .allMatch(
                    i ->
                        Math.abs(data.real(i)) < 0x1p53 && data.real(i) == Math.rint(data.real(i)));
    return whole ? Size.list(data.longs()) : null;
  }

  /** The result of an operation on such values, or null if that is not one too. */
  static @Nullable Value fold(Graph graph, Op op, List<Value> in, Type type, List<Size> shape) {
    if (op instanceof Op.Sizes sizes && sizes.elements().stream().allMatch(Size::isLiteral)) {
      IntToLongFunction element = i -> sizes.elements().get(i).constant();
      return graph.constant(
          type.isReal()
              ? Data.reals(type, sizes.shape(), i -> type.round((double) element.applyAsLong(i)))
              : Data.integers(type, sizes.shape(), element));
    }
    if (in.stream().noneMatch(value -> value.op() instanceof Op.Sizes) || !isSmall(shape)) {
      return null;
    }
    List<List<Size>> operands = new ArrayList<>();
    for (Value value : in) {
      List<Size> elements = elements(value);
      if (elements == null) {
        return null;
      }
      operands.add(elements);
    }
    List<Size> result =
        switch (op.kind()) {
          case VIEW, RESHAPE, CONCAT -> moved(graph, op, in, operands, in.size());
          case GATHER -> moved(graph, op, in, operands, 1);
          case MAP -> mapped(graph, (Op.Map) op, in, operands, shape);
          case REDUCE ->
              Size.product(shape).is(1) ? reduced((Op.Reduce) op, operands.get(0)) : null;
          default -> null;
        };
    return result == null
        ? null
        : graph.apply(new Op.Sizes(type, shape.stream().map(Size::literal).toList(), result));
  }

  private static boolean isSmall(List<Size> shape) {
    return shape.stream().allMatch(size -> size.isLiteral() && size.constant() <= MOST_ELEMENTS)
        && shape.size() <= 8
        && Size.product(shape).constant() <= MOST_ELEMENTS;
  }

  /** Moves the elements' numbers as the operation would move the elements. */
  private static @Nullable List<Size> moved(
      Graph graph, Op op, List<Value> in, List<List<Size>> operands, int movedOperands) {
    List<Size> all = new ArrayList<>();
    List<Value> numbered = new ArrayList<>(in);
    for (int i = 0; i < movedOperands; i++) {
      int first = all.size();
      numbered.set(
          i, graph.constant(Data.integers(Type.INT64, in.get(i).bounds(), place -> first + place)));
      all.addAll(operands.get(i));
    }
    if (!numbered.stream().allMatch(Value::isConstant)) {
      return null;
    }
    Value places = graph.apply(op, numbered);
    return places.isConstant()
        ? places.data().longs().stream().map(place -> all.get(place.intValue())).toList()
        : null;
  }

  private static @Nullable List<Size> mapped(
      Graph graph, Op.Map map, List<Value> in, List<List<Size>> operands, List<Size> shape) {
    List<Data> places =
        in.stream()
            .map(
                value ->
                    graph
                        .constant(Data.integers(Type.INT64, value.bounds(), place -> place))
                        .broadcast(shape)
                        .data())
            .toList();
    List<Size> result = new ArrayList<>();
    for (int i = 0; i < places.get(0).size(); i++) {
      Size[] at = {Size.ZERO, Size.ZERO, Size.ZERO};
      for (int k = 0; k < in.size(); k++) {
        at[k] = operands.get(k).get((int) places.get(k).integer(i));
      }
      Size size = apply(map, at[0], at[1], at[2]);
      if (size == null || !fits(size, map.type())) {
        return null;
      }
      result.add(size);
    }
    return List.copyOf(result);
  }

  /** Floats count exactly up to 2²⁴. A size that an INT32 could not hold is never allocated. */
  private static boolean fits(Size size, Type type) {
    if (type.isReal()) {
      return type.runs() && (!size.isLiteral() || Math.abs(size.constant()) <= 1 << 24);
    }
    return (type == Type.INT32 && !size.isLiteral())
        || (size.least() >= type.least() && size.most() <= type.greatest());
  }

  private static @Nullable Size apply(Op.Map map, Size a, Size b, Size c) {
    boolean small = Stream.of(a, b).allMatch(size -> size.constant() == (int) size.constant());
    boolean divides = small && a.least() >= 0 && b.least() > 0;
    return switch (map.fn()) {
      case CAST, STOP, FLOOR, CEIL, ROUND ->
          map.type() == Type.BOOL ? truth(a.least() > 0, a.is(0)) : a;
      case NEG -> small ? a.times(-1) : null;
      case ABS -> small ? a.max(a.times(-1)) : null;
      case RELU -> a.max(Size.ZERO);
      case ADD -> small ? a.plus(b) : null;
      case SUB -> small ? a.minus(b) : null;
      case MUL -> small ? a.times(b) : null;
      case DIV ->
          divides && (!map.type().isReal() || a.over(b).times(b).same(a)) ? a.over(b) : null;
      case REM -> divides ? a.minus(a.over(b).times(b)) : null;
      case MIN -> a.min(b);
      case MAX -> a.max(b);
      case EQUAL -> truth(a.same(b), below(a, b) || below(b, a));
      case LESS -> truth(below(a, b), b.atMost(a));
      case LESS_EQUAL -> truth(a.atMost(b), below(b, a));
      case SELECT -> a.isLiteral() ? (a.is(0) ? c : b) : null;
      default -> null;
    };
  }

  private static boolean below(Size a, Size b) {
    return a.most() < b.least() || (!a.isLiteral() && a.plus(1).atMost(b));
  }

  private static @Nullable Size truth(boolean always, boolean never) {
    return always ? Size.ONE : never ? Size.ZERO : null;
  }

  private static @Nullable List<Size> reduced(Op.Reduce reduce, List<Size> elements) {
    BinaryOperator<Size> combine =
        switch (reduce.fn()) {
          case ADD -> Size::plus;
          case MUL -> Size::times;
          case MIN -> Size::min;
          default -> Size::max;
        };
    return elements.stream().reduce(combine).map(List::of).orElse(null);
  }
}
