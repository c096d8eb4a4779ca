package dev.synapt.processor.plan;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Rewriter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.plan.fusion.Regrouping;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Buffers;
import dev.synapt.processor.plan.layout.Matrix;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Rewrites a network into the forms that lowering knows. */
final class Normaliser {
  /** A longer constant stays an expression of its operands, which keeps the resource small. */
  private static final int MOST_FOLDED = 4096;

  /** The first of the letters for axes that a reshape had merged. No front end uses them. */
  private static final char PART = 0x100;

  private Normaliser() {}

  /** With lengths whose names are identifiers that no other variable of a kernel has. */
  static Network named(Network network) {
    Map<Size.Symbol, Size> names = new HashMap<>();
    Buffers unique = new Buffers();
    for (Size.Symbol length : network.lengths()) {
      names.put(
          length,
          Size.symbol(
              unique.role("", Buffers.identifier(length.name())) + "Size",
              length.least(),
              length.most()));
    }
    return names.isEmpty()
        ? network
        : network.rewrite(
            new Rewriter(
                symbol -> names.getOrDefault(symbol, symbol.size()), (old, operands) -> null));
  }

  /** The network of one purpose, whose ports hold reals and integers alone. */
  static Network of(Network network, boolean training) {
    Network own =
        network.rewrite(
            Rewriter.by(
                (old, operands) ->
                    switch (old.op().kind()) {
                      case VARIANT -> operands.get(training ? 0 : 1);
                      case INPUT ->
                          old.type() == Type.BOOL
                              ? old.graph()
                                  .input(((Op.Input) old.op()).name(), Type.INT64, old.shape())
                                  .cast(Type.BOOL)
                              : null;
                      case CONTRACT -> unmerged((Op.Contract) old.op(), operands);
                      default -> null;
                    }));
    return new Network(
        own.graph(),
        ports(own.inputs(), value -> value.input(0)),
        ports(own.outputs(), value -> value.cast(Type.INT64)),
        own.batch(),
        own.layers(),
        own.guards(),
        own.requirements(),
        own.updates(),
        own.loss(),
        own.counted(),
        own.arithmetic());
  }

  /** Folds constants, and takes apart the operations that were whole for their gradients' sake. */
  static Rewriter simplest() {
    return Rewriter.by(
        (old, operands) -> {
          if (old.isConstant() && folds(old)) {
            Data data = old.data();
            return data.size() > 1 && data.isUniform()
                ? old.graph().constant(data.moved(List.of(), place -> 0)).broadcast(old.shape())
                : old.graph().constant(data);
          }
          return switch (old.op().kind()) {
            case SOFTMAX -> softmax((Op.Softmax) old.op(), operands.get(0));
            case STANDARDISE -> operands.get(0).minus(operands.get(1)).times(operands.get(2));
            case CONTRACT -> dot((Op.Contract) old.op(), operands);
            default -> null;
          };
        });
  }

  private static List<Network.Port> ports(List<Network.Port> ports, UnaryOperator<Value> ofBools) {
    return ports.stream()
        .map(
            port ->
                port.value().type() == Type.BOOL
                    ? new Network.Port(port.name(), ofBools.apply(port.value()), port.batchAxis())
                    : port)
        .toList();
  }

  private static boolean folds(Value constant) {
    return constant.op() instanceof Op.Constant
        || constant.is(Fn.CAST)
        || (constant.count().most() <= MOST_FOLDED && !(constant.op() instanceof Op.Iota))
        || constant.inputs().stream()
            .anyMatch(input -> !input.type().runs() || input.type() == Type.DOUBLE);
  }

  private static Value softmax(Op.Softmax op, Value x) {
    int[] axes = op.axes().stream().mapToInt(axis -> axis).toArray();
    Value shifted = x.minus(x.reduce(Fn.MAX, axes));
    Value powers = shifted.map(Fn.EXP);
    return op.log()
        ? shifted.minus(powers.sum(axes).map(Fn.LOG))
        : powers.times(x.like(1).over(powers.sum(axes)));
  }

  /**
   * A product whose operands have the same letters leaves none for a contraction's lanes. Null for
   * any other.
   */
  private static @Nullable Value dot(Op.Contract op, List<Value> operands) {
    if (op.left().length() != op.right().length()
        || op.left().chars().anyMatch(letter -> op.right().indexOf(letter) < 0)) {
      return null;
    }
    int[] letters = IntStream.concat(op.result().chars(), op.left().chars()).distinct().toArray();
    Value terms =
        operands
            .get(0)
            .transpose(IntStream.of(letters).map(op.left()::indexOf).toArray())
            .times(
                operands
                    .get(1)
                    .transpose(IntStream.of(letters).map(op.right()::indexOf).toArray()));
    return terms
        .sum(IntStream.range(op.result().length(), letters.length).toArray())
        .reshape(terms.shape().subList(0, op.result().length()));
  }

  /**
   * A product of weights with flattened values, as a sum along each of the axes that were merged.
   * The values then stay where they are, and the weights are packed in their order, an image's
   * channels last. Null for any other product.
   */
  private static @Nullable Value unmerged(Op.Contract op, List<Value> operands) {
    Value flat = operands.get(0);
    Value weights = operands.get(1);
    if (!(flat.op() instanceof Op.Reshape)
        || flat.scope() != Value.Scope.SAMPLE
        || Matrix.of(weights, op.right(), op.left(), op.result()) == null) {
      return null;
    }
    List<Regrouping> merged =
        Regrouping.of(flat).stream().filter(group -> group.from().size() > 1).toList();
    Value source = flat.input(0);
    if (merged.size() != 1
        || merged.get(0).to().size() != 1
        || source.rank() != 4
        || !source.count().isLiteral()) {
      return null;
    }
    List<Integer> from = merged.get(0).from();
    int axis = merged.get(0).to().get(0);
    String letter = op.left().substring(axis, axis + 1);
    if (op.result().contains(letter) || !from.contains(1)) {
      return null;
    }
    String parts =
        from.stream()
            .map(each -> Character.toString(PART + Arrangement.CHANNELS_LAST.indexOf(each)))
            .collect(Collectors.joining());
    List<Size> sizes = Regrouping.sizes(source, from);
    return flat.graph()
        .apply(
            new Op.Contract(
                op.left().replace(letter, parts), op.right().replace(letter, parts), op.result()),
            split(flat, axis, sizes),
            split(weights, op.right().indexOf(letter), sizes));
  }

  private static Value split(Value value, int axis, List<Size> sizes) {
    List<Size> shape = new ArrayList<>(value.shape());
    shape.remove(axis);
    shape.addAll(axis, sizes);
    return value.reshape(shape);
  }
}
