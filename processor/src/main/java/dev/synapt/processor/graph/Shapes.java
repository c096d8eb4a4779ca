package dev.synapt.processor.graph;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Each operation's rule for the type and shape of its result, which also checks its operands. */
record Shapes(Graph graph, List<Value> in) {
  Type type(Op op) {
    return switch (op.kind()) {
      case INPUT -> ((Op.Input) op).type();
      case CONSTANT -> ((Op.Constant) op).data().type();
      case SIZES -> ((Op.Sizes) op).type();
      case IOTA -> ((Op.Iota) op).type();
      case SAVED, AMBIENT, NOISE, LOOP -> Type.FLOAT;
      case MAP -> mapped((Op.Map) op);
      case SOFTMAX, STANDARDISE, CONTRACT, CONV, POOL, BATCH_MEAN -> {
        Misfit.unless(in.get(0).type().isReal(), "it needs real numbers, not %s", in.get(0).type());
        yield common(in);
      }
      case CONCAT, VARIANT -> common(in);
      case SCATTER -> common(in.subList(0, 2));
      case REDUCE, VIEW, RESHAPE, GATHER, STATE -> in.get(0).type();
      case RESULT -> produced((Op.Result) op).type();
    };
  }

  List<Size> shape(Op op) {
    return switch (op.kind()) {
      case INPUT -> ((Op.Input) op).shape();
      case SAVED -> Size.list(((Op.Saved) op).parameter().shape());
      case CONSTANT -> Size.list(((Op.Constant) op).data().shape());
      case SIZES -> Size.list(((Op.Sizes) op).shape());
      case IOTA -> List.of(((Op.Iota) op).count());
      case AMBIENT -> List.of();
      case NOISE -> ((Op.Noise) op).shape();
      case MAP, STANDARDISE -> graph.broadcast(in);
      case REDUCE -> reduced((Op.Reduce) op);
      case SOFTMAX, BATCH_MEAN, VARIANT, STATE -> in.get(0).shape();
      case CONTRACT -> contracted((Op.Contract) op);
      case CONV -> convolved((Op.Conv) op);
      case POOL -> images(in.get(0).size(1), ((Op.Pool) op).height(), ((Op.Pool) op).width());
      case VIEW -> viewed((Op.View) op);
      case RESHAPE -> reshaped((Op.Reshape) op);
      case CONCAT -> joined((Op.Concat) op);
      case GATHER -> gathered(((Op.Gather) op).axis(), in.subList(1, in.size()));
      case SCATTER -> {
        alike(gathered(((Op.Scatter) op).axis(), in.subList(2, in.size())), in.get(1).shape());
        yield in.get(0).shape();
      }
      case LOOP -> carried((Op.Loop) op);
      case RESULT -> stacked((Op.Result) op);
    };
  }

  private Type mapped(Op.Map map) {
    Fn fn = map.fn();
    Misfit.unless(in.size() == fn.arity(), "%s takes %s operands", fn, fn.arity());
    Misfit.unless(fn != Fn.SELECT || in.get(0).type() == Type.BOOL, "its condition is no bool");
    Type type = common(fn == Fn.SELECT ? in.subList(1, 3) : in);
    Misfit.unless(fn.takes(type), "%s is not defined for %s", fn, type);
    return map.type();
  }

  private static Type common(List<Value> values) {
    Type type = values.get(0).type();
    values.forEach(
        value -> Misfit.unless(value.type() == type, "it mixes %s and %s", type, value.type()));
    return type;
  }

  private List<Size> reduced(Op.Reduce reduce) {
    List<Size> shape = new ArrayList<>(in.get(0).shape());
    reduce.axes().forEach(axis -> shape.set(axis, Size.ONE));
    return shape;
  }

  private List<Size> contracted(Op.Contract product) {
    Map<Integer, Size> sizes = new HashMap<>();
    List<String> labels = List.of(product.left(), product.right());
    for (int i = 0; i < 2; i++) {
      Misfit.unless(
          labels.get(i).length() == in.get(i).rank(),
          "%s does not fit %s",
          in.get(i).shape(),
          labels.get(i));
      for (int axis = 0; axis < in.get(i).rank(); axis++) {
        sizes.merge(
            (int) labels.get(i).charAt(axis),
            in.get(i).size(axis),
            (a, b) -> graph.unify(a, b, this::operands));
      }
    }
    return product
        .result()
        .chars()
        .mapToObj(label -> Objects.requireNonNull(sizes.get(label)))
        .toList();
  }

  private List<Size> convolved(Op.Conv conv) {
    in.forEach(value -> Misfit.unless(value.rank() == 4, "it needs 4 axes, not %s", value.shape()));
    Value first = in.get(0);
    Value second = in.get(1);
    return switch (conv.gives()) {
      case RESPONSE -> {
        graph.unify(first.size(1), second.size(1).times(conv.groups()), this::operands);
        Misfit.unless(
            second.size(0).literal() % conv.groups() == 0,
            "%s groups do not divide %s filters",
            conv.groups(),
            second.size(0));
        yield images(second.size(0), conv.height(), conv.width());
      }
      case IMAGE -> {
        graph.unify(first.size(0), second.size(1), this::operands);
        Misfit.unless(
            first.size(0).literal() % conv.groups() == 0,
            "%s groups do not divide %s channels",
            conv.groups(),
            first.size(0));
        yield List.of(
            second.size(0), first.size(1).times(conv.groups()), conv.height(), conv.width());
      }
      case FILTER ->
          List.of(second.size(1), first.size(1).over(conv.groups()), conv.height(), conv.width());
    };
  }

  private List<Size> images(Size channels, Size height, Size width) {
    Misfit.unless(in.get(0).rank() == 4, "it needs 4 axes, not %s", in.get(0).shape());
    graph.requireAtMost(Size.ONE, height, () -> "its window does not fit " + in.get(0).shape());
    graph.requireAtMost(Size.ONE, width, () -> "its window does not fit " + in.get(0).shape());
    return List.of(in.get(0).size(0), channels, height, width);
  }

  private List<Size> viewed(Op.View view) {
    Misfit.unless(view.starts().size() == in.get(0).rank(), "a view needs a start on each axis");
    return view.axes().stream().map(Op.View.Axis::size).toList();
  }

  private List<Size> reshaped(Op.Reshape reshape) {
    graph.unify(
        in.get(0).count(),
        Size.product(reshape.shape()),
        () -> in.get(0).shape() + " cannot be reshaped to " + reshape.shape());
    return reshape.shape();
  }

  private List<Size> joined(Op.Concat concat) {
    List<Size> shape = new ArrayList<>(in.get(0).shape());
    for (Value next : in.subList(1, in.size())) {
      Misfit.unless(next.rank() == shape.size(), "%s", operands());
      for (int axis = 0; axis < shape.size(); axis++) {
        Size size = shape.get(axis);
        shape.set(
            axis,
            axis == concat.axis()
                ? size.plus(next.size(axis))
                : graph.unify(size, next.size(axis), this::operands));
      }
    }
    return shape;
  }

  private List<Size> gathered(int axis, List<Value> indices) {
    Value data = in.get(0);
    Misfit.unless(
        axis + indices.size() <= data.rank(), "%s has too few axes for its indices", data.shape());
    indices.forEach(
        index -> Misfit.unless(index.type().isInteger(), "its indices are %s", index.type()));
    List<Size> shape = new ArrayList<>(data.shape().subList(0, axis));
    shape.addAll(graph.broadcast(indices));
    shape.addAll(data.shape().subList(axis + indices.size(), data.rank()));
    return shape;
  }

  private List<Size> carried(Op.Loop loop) {
    for (int i = 0; i < loop.states(); i++) {
      common(List.of(in.get(i), in.get(loop.states() + i)));
      alike(in.get(i).shape(), in.get(loop.states() + i).shape());
    }
    return List.of();
  }

  /** Where an emitted size follows the counter, the stack has room for the largest. */
  private List<Size> stacked(Op.Result result) {
    Op.Loop loop = (Op.Loop) in.get(0).op();
    if (result.index() < loop.states()) {
      return in.get(0).input(result.index()).shape();
    }
    List<Size> shape = new ArrayList<>(List.of(loop.trips()));
    for (Size size : produced(result).shape()) {
      shape.add(size.symbols().contains(loop.counter()) ? Size.of(size.bound()) : size);
    }
    return shape;
  }

  private Value produced(Op.Result result) {
    return in.get(0).input(((Op.Loop) in.get(0).op()).states() + result.index());
  }

  private void alike(List<Size> wanted, List<Size> given) {
    Supplier<String> reason = () -> "it needs the shape " + wanted + " where it gets " + given;
    Misfit.unless(wanted.size() == given.size(), "%s", reason.get());
    for (int axis = 0; axis < wanted.size(); axis++) {
      graph.unify(wanted.get(axis), given.get(axis), reason);
    }
  }

  private String operands() {
    return "the shapes "
        + in.stream().map(value -> value.shape().toString()).collect(Collectors.joining(" and "))
        + " do not fit";
  }
}
