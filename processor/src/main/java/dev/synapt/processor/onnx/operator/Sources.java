package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.List;
import java.util.stream.Stream;

/** The operators that make a tensor from attributes and sizes. */
final class Sources {
  private Sources() {}

  static void addTo(Operators table) {
    table.add("Constant", Sources::constant);
    table.add("ConstantOfShape", Sources::filled);
    table.add("Shape", Sources::shape);
    table.add("Size", call -> call.graph().size(Type.INT64, call.in(0).count()));
    table.add("Range", Sources::range);
    table.add("EyeLike", Sources::eye);
  }

  private static Value constant(Call call) {
    return Stream.of("value", "value_float", "value_floats", "value_int", "value_ints")
        .filter(call::has)
        .findFirst()
        .map(call::tensor)
        .orElseThrow(() -> new Misfit("only a dense tensor of numbers is supported"));
  }

  private static Value filled(Call call) {
    Value fill = call.has("value") ? call.tensor("value") : call.graph().scalar(Type.FLOAT, 0);
    return fill.reshape(List.of()).broadcast(call.sizes(0));
  }

  private static Value shape(Call call) {
    int rank = call.in(0).rank();
    int start = within(call.integer("start", 0), rank);
    int end = Math.max(start, within(call.integer("end", rank), rank));
    Call pad = Crops.padBefore(call);
    return pad == null
        ? call.graph().sizes(call.in(0).shape().subList(start, end))
        : Crops.shape(pad, call.in(0)).slice(0, start, end - start);
  }

  private static int within(int place, int rank) {
    return Math.max(0, Math.min(rank, place < 0 ? place + rank : place));
  }

  private static Value range(Call call) {
    Value start = call.scalar(0);
    Value step = call.scalar(2);
    Data stride = call.constant(2);
    Misfit.unless(stride.real(0) != 0, "its step is 0");
    Size count;
    if (start.type().isReal() && start.isConstant() && call.in(1).isConstant()) {
      double span = call.scalar(1).data().real(0) - start.data().real(0);
      count = Size.of((long) Math.ceil(span / stride.real(0)));
    } else {
      Misfit.unless(stride.real(0) == Math.rint(stride.real(0)), "its step must be whole");
      Size span = whole(call, 1).minus(whole(call, 0));
      count = span.ceilOver(stride.integer(0));
    }
    Value steps = call.graph().apply(new Op.Iota(start.type(), count.max(Size.ZERO))).times(step);
    return start.isConstant() && start.data().real(0) == 0 ? steps : steps.plus(start);
  }

  private static Size whole(Call call, int input) {
    Misfit.unless(
        !call.in(input).isConstant() || call.in(input).asSizes().isPresent(),
        "its ends must be whole where one varies");
    return call.sizes(input).get(0);
  }

  private static Value eye(Call call) {
    Value like = call.in(0);
    Misfit.unless(like.rank() == 2, "its input must have two axes");
    Graph graph = call.graph();
    Value diagonal = graph.integer(Type.INT64, call.integer("k", 0));
    return offsets(like).equal(diagonal).cast(call.type("dtype", like.type()));
  }

  /** Column minus row, over the last two axes. */
  static Value offsets(Value x) {
    return Axes.positions(x, -1, Type.INT64).minus(Axes.positions(x, -2, Type.INT64));
  }
}
