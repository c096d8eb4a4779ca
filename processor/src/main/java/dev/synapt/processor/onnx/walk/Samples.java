package dev.synapt.processor.onnx.walk;

import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Proves that the samples of a batch stay apart. A value holds them along the one axis whose size
 * is a multiple of their number, and no operation may move, sum or count along that.
 */
public final class Samples {
  /** The number of samples. Exporters write "to the end" as numbers above its bound. */
  public static final Size.Symbol COUNT = new Size.Symbol("samples", 1, 1 << 24, 0);

  /** How many times a value's axis runs through all the samples. A reshape can make it several. */
  private final Map<Value, Size> runs = new HashMap<>();

  private Samples() {}

  /** Whether each sample's part of each output follows from its own part of the inputs. */
  public static boolean stayApart(Trace trace) {
    Samples samples = new Samples();
    List<Value> outputs = trace.outputs().stream().map(Wire::value).toList();
    Graph graph = trace.graph();
    return trace.faults().isEmpty()
        && graph.requirements().stream().noneMatch(r -> counts(r.left().minus(r.right())))
        && graph.guards().stream().noneMatch(guard -> counts(guard.least()) || counts(guard.most()))
        && Graph.order(outputs, value -> !value.isConstant()).stream().allMatch(samples::keepsApart)
        && outputs.stream().allMatch(value -> samples.runs(value).is(1) && !isNumbering(value));
  }

  /** The first axis whose size depends on the number of samples, or −1. */
  public static int axis(Value value) {
    return IntStream.range(0, value.rank())
        .filter(a -> counts(value.size(a)))
        .findFirst()
        .orElse(-1);
  }

  /** A size in a batch of that many samples. */
  public static Size in(Size size, long samples) {
    return size.substitute(symbol -> symbol.equals(COUNT) ? Size.of(samples) : symbol.size());
  }

  private static boolean counts(Size size) {
    return size.symbols().contains(COUNT);
  }

  private Size runs(Value value) {
    return runs.getOrDefault(value, Size.ONE);
  }

  private boolean keepsApart(Value value) {
    Op op = value.op();
    int axis = axis(value);
    List<Value> carriers = value.inputs().stream().filter(input -> axis(input) >= 0).toList();
    if (!(op instanceof Op.View || op instanceof Op.Gather || op instanceof Op.Scatter)
        && carriers.stream().anyMatch(Samples::isNumbering)) {
      return false;
    }
    if (op instanceof Op.Loop loop) {
      return !counts(loop.trips())
          && IntStream.range(0, loop.states())
              .allMatch(i -> runs(value.input(i)).equals(runs(value.input(loop.states() + i))));
    }
    if (axis < 0) {
      boolean[] counted = {false};
      op.withSizes(
          size -> {
            counted[0] |= counts(size);
            return size;
          });
      return carriers.isEmpty() && !counted[0];
    }
    Size size = value.size(axis);
    if (value.shape().stream().filter(Samples::counts).count() > 1
        || !in(size, 1).times(COUNT.size()).equals(size)
        || carriers.stream().map(this::runs).distinct().count() > 1) {
      return false;
    }
    carriers.forEach(carrier -> runs.put(value, runs(carrier)));
    return followsRule(value, axis, carriers);
  }

  private boolean followsRule(Value value, int axis, List<Value> carriers) {
    Op op = value.op();
    boolean aligned = carriers.stream().allMatch(in -> in.rank() - axis(in) == value.rank() - axis);
    return switch (op.kind()) {
      case INPUT, MAP, REDUCE, STANDARDISE, STATE, VARIANT -> aligned && !sumsOverSamples(value);
      case IOTA -> value.size(0).equals(COUNT.size());
      case SOFTMAX -> !((Op.Softmax) op).axes().contains(axis);
      case CONCAT -> aligned && ((Op.Concat) op).axis() != axis;
      case CONV, POOL -> {
        int image = op instanceof Op.Conv conv && conv.gives() == Op.Conv.Side.IMAGE ? 1 : 0;
        yield axis == 0 && aligned && carriers.equals(List.of(value.input(image)));
      }
      case CONTRACT -> {
        Op.Contract product = (Op.Contract) op;
        char label = product.result().charAt(axis);
        yield product.left().indexOf(label) == axis(value.input(0))
            && product.right().indexOf(label) == axis(value.input(1));
      }
      case VIEW -> viewsWhole(value, (Op.View) op, axis);
      case RESHAPE -> reshapes(value, axis);
      case GATHER -> indexes(value, ((Op.Gather) op).axis(), 1, value);
      case SCATTER -> indexes(value, ((Op.Scatter) op).axis(), 2, value.input(1));
      case RESULT -> {
        Value end = value.input(0);
        runs.put(value, runs(end.input(((Op.Loop) end.op()).states() + ((Op.Result) op).index())));
        yield true;
      }
      case SAVED, CONSTANT, SIZES, AMBIENT, NOISE, BATCH_MEAN, LOOP -> false;
    };
  }

  private static boolean sumsOverSamples(Value value) {
    List<Integer> axes =
        value.op() instanceof Op.Reduce reduce
            ? reduce.axes()
            : value.op() instanceof Op.Standardise standardise ? standardise.axes() : List.of();
    return !axes.isEmpty() && axes.contains(axis(value.input(0)));
  }

  private static boolean viewsWhole(Value value, Op.View view, int axis) {
    Value operand = value.input(0);
    int source = axis(operand);
    Op.View.Axis moved = view.axes().get(axis);
    return view.starts().stream().noneMatch(Samples::counts)
        && moved.source() == source
        && (source < 0
            || (moved.step() == 1
                && view.starts().get(source).is(0)
                && moved.size().equals(operand.size(source))));
  }

  /** What stood before the samples in row-major order must still do so. */
  private boolean reshapes(Value value, int axis) {
    Value operand = value.input(0);
    if (axis(operand) < 0) {
      return false;
    }
    Size before = Size.product(operand.shape().subList(0, axis(operand))).times(runs(operand));
    Size outside = Size.product(value.shape().subList(0, axis));
    Size each = in(value.size(axis), 1);
    if (!divides(outside, before) || !divides(before.over(outside), each)) {
      return false;
    }
    runs.put(value, before.over(outside));
    return true;
  }

  private static boolean divides(Size part, Size whole) {
    return !part.is(0) && whole.over(part).times(part).equals(whole);
  }

  /**
   * The samples' axis may be indexed only by each sample's own number.
   *
   * @param first the place of the first index among the operands
   * @param cells a value with the shape of what is read or written
   */
  private static boolean indexes(Value value, int from, int first, Value cells) {
    List<Value> indices = value.inputs().subList(first, value.inputs().size());
    Value data = value.input(0);
    int own = axis(data) - from;
    int after = data.rank() - from - indices.size();
    boolean indexed = axis(data) >= 0 && own >= 0 && own < indices.size();
    return Stream.of(data, cells).noneMatch(Samples::isNumbering)
        && (!indexed
            || (isNumbering(indices.get(own)) && data.size(axis(data)).equals(COUNT.size())))
        && IntStream.range(0, indices.size())
            .allMatch(
                i -> {
                  Value index = indices.get(i);
                  return axis(index) < 0
                      || ((!isNumbering(index) || (indexed && i == own))
                          && cells.rank() - after - index.rank() + axis(index) == axis(cells));
                });
  }

  /** Whether it holds each sample's place in the batch. */
  private static boolean isNumbering(Value value) {
    Value source = value.op() instanceof Op.View ? value.input(0) : value;
    return source.op() instanceof Op.Iota && axis(source) >= 0;
  }
}
