package dev.synapt.processor.onnx.layers;

import dev.synapt.annotation.Activation;
import dev.synapt.annotation.Loss;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.operator.Spelled;
import dev.synapt.processor.onnx.walk.Trace;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the annotation adds after the file's output.
 *
 * @param axis the one that a softmax runs along
 */
public record Ending(Activation activation, Loss loss, int axis) {
  /** For the output of a walk, which holds the samples along {@code batchAxis} or nowhere. */
  public static Ending of(Activation activation, Loss loss, Trace trace, int batchAxis) {
    Value output = trace.outputs().get(0).value();
    Misfit.unless(
        activation == Activation.NONE || (trace.outputs().size() == 1 && output.type().isReal()),
        "an activation needs one output of floats. Name one in outputs");
    Misfit.unless(
        activation != Activation.SOFTMAX || output.rank() > 0,
        "a softmax needs an output with an axis");
    return new Ending(activation, loss, classes(output, batchAxis));
  }

  /** The output as users get it. A loss finds its sigmoid or softmax last, where that can be. */
  public Value apply(Value output) {
    if (activation == Activation.SOFTMAX) {
      return output.softmax(false, axis);
    }
    Value y = Curve.of(activation.name()).apply(output);
    return loss == Loss.LOG ? surfaced(y) : y;
  }

  private static Value surfaced(Value y) {
    if (!moves(y)) {
      return Spelled.softmax(y, true);
    }
    Value inner = surfaced(y.input(0));
    return inner.is(Fn.SIGMOID)
        ? y.graph().apply(y.op(), inner.input(0)).map(Fn.SIGMOID)
        : y.graph().apply(y.op(), inner);
  }

  /** A value before the transposes and reshapes that end it. */
  public static Value unmoved(Value y) {
    return moves(y) ? unmoved(y.input(0)) : y;
  }

  private static boolean moves(Value y) {
    return (y.op() instanceof Op.View || y.op() instanceof Op.Reshape)
        && y.count().equals(y.input(0).count());
  }

  /**
   * The only long axis; or that of the last layer's units; or the channels of images, else the
   * last.
   */
  private static int classes(Value output, int batchAxis) {
    List<Integer> candidates =
        IntStream.range(0, output.rank())
            .filter(a -> a != batchAxis && !output.size(a).is(1))
            .boxed()
            .toList();
    if (candidates.size() == 1) {
      return candidates.get(0);
    }
    int units = units(output);
    return units >= 0 && units != batchAxis ? units : output.rank() > 3 ? 1 : output.rank() - 1;
  }

  /** The axis of a value that holds the units of the product or convolution before it, or −1. */
  private static int units(Value value) {
    Op op = value.op();
    if (op instanceof Op.Conv) {
      return 1;
    }
    if (op instanceof Op.Contract) {
      return value.rank() - (value.input(0).isConstant() ? 2 : 1);
    }
    Value source =
        value.inputs().stream()
            .filter(in -> !in.isConstant())
            .max(Comparator.comparingInt(Value::rank))
            .orElse(null);
    int before = source == null ? -1 : units(source);
    if (source == null || before < 0) {
      return -1;
    }
    if (op instanceof Op.View view) {
      return view.axes().stream().map(Op.View.Axis::source).toList().indexOf(before);
    }
    if (op instanceof Op.Reshape) {
      return value.shape().lastIndexOf(source.size(before));
    }
    return value.rank() == source.rank() ? before : -1;
  }
}
