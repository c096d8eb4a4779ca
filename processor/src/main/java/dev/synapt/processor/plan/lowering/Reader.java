package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.plan.fusion.Fusion;
import dev.synapt.processor.plan.fusion.Regrouping;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a value's cell as an expression: a load if it is stored, and otherwise its operation on its
 * operands' cells.
 */
final class Reader {
  /**
   * Past this many nodes an expression gets a name, lest repeated operands double it again and
   * again.
   */
  private static final int MOST_NODES = 600;

  private final Lowering lowering;
  private final Site site;
  private final Body body;
  private final Map<List<Object>, Expr> known = new HashMap<>();
  private Map<Value, Tensor> arranged = new HashMap<>();
  private @Nullable String lane;
  private boolean pastCopies;
  private BiFunction<Value, Point, @Nullable Expr> products = (product, point) -> null;

  Reader(Lowering lowering, Site site, Body body) {
    this.lowering = lowering;
    this.site = site;
    this.body = body;
  }

  /** Has operands that all samples share copied, where they do not run along that variable. */
  Reader along(@Nullable String variable) {
    lane = variable;
    return this;
  }

  /** Shares those copies with other readers. */
  Reader sharing(Map<Value, Tensor> copies) {
    arranged = copies;
    return this;
  }

  /** Asks for the products that are not stored yet. Where the answer is null, they get stored. */
  Reader withProducts(BiFunction<Value, Point, @Nullable Expr> answer) {
    products = answer;
    return this;
  }

  /** Reads views and parameters where they are saved, even if they have a copy. */
  Reader pastCopies() {
    pastCopies = true;
    return this;
  }

  Expr read(Value value, Point point) {
    List<Object> key = List.of(value, point);
    Expr cell = known.get(key);
    if (cell == null) {
      cell = find(value, point);
      cell = nodes(cell, MOST_NODES) > MOST_NODES ? body.let("value", cell) : cell;
      known.put(key, cell);
    }
    return cell;
  }

  /** An operand's cell, under NumPy's broadcasting. */
  Expr broadcast(Value operand, Point point) {
    int extra = point.index().size() - operand.rank();
    return read(
        operand,
        point.at(
            IntStream.range(0, operand.rank())
                .mapToObj(
                    axis -> operand.size(axis).is(1) ? Affine.ZERO : point.along(extra + axis))
                .toList()));
  }

  /** The cell of {@code data} that a gather or a scatter addresses. */
  Point indexed(Value data, int axis, List<Value> indices, Point point) {
    int end = point.index().size() - (data.rank() - axis - indices.size());
    Point among = point.at(point.index().subList(axis, end));
    List<Affine> index = new ArrayList<>(point.index().subList(0, axis));
    indices.forEach(
        each -> index.add(body.lookup(broadcast(each, among), data.size(index.size()))));
    index.addAll(point.index().subList(end, point.index().size()));
    return point.at(index);
  }

  private Expr find(Value value, Point point) {
    Tensor copy = arranged.get(value);
    if (copy != null) {
      return copy.at(point);
    }
    boolean inline = pastCopies || lowering.isInline(value);
    Expr cell =
        !inline
            ? null
            : Fusion.isProduct(value) ? products.apply(value, point) : compute(value, point);
    if (cell == null) {
      cell = lowering.tensor(site, value).at(point);
    } else if (!value.inputs().isEmpty()) {
      return cell;
    }
    String variable = lane;
    if (variable == null
        || value.scope() == Value.Scope.SAMPLE
        || !(cell instanceof Expr.Load load)
        || value.type().isInteger()) {
      return cell;
    }
    int[] moving =
        IntStream.range(0, value.rank())
            .filter(axis -> point.along(axis).moves(variable))
            .toArray();
    if (moving.length != 1
        || !point.along(moving[0]).factor(variable).is(1)
        || load.index().factor(variable).is(1)) {
      return cell;
    }
    copy =
        lowering
            .tensors()
            .copy(
                site,
                value,
                Arrangement.along(moving[0], Arrangement.rowMajor(value.rank()).order()));
    arranged.put(value, copy);
    return copy.at(point);
  }

  private Expr compute(Value value, Point point) {
    Op op = value.op();
    return switch (op.kind()) {
      case MAP ->
          Functions.of(
              ((Op.Map) op).fn(),
              value.type(),
              value.inputs().stream().map(input -> broadcast(input, point)).toArray(Expr[]::new));
      case VIEW -> read(value.input(0), viewed((Op.View) op, point));
      case RESHAPE -> reshaped(value, point);
      case GATHER ->
          read(
              value.input(0),
              indexed(
                  value.input(0),
                  ((Op.Gather) op).axis(),
                  value.inputs().subList(1, value.inputs().size()),
                  point));
      case SAVED, CONSTANT -> lowering.weights().cell(site, body, value, value.shape(), point);
      case IOTA -> new Expr.FromIndex(point.along(0), value.type().isInteger());
      case SIZES -> sizes((Op.Sizes) op, Affine.flat(point.index(), value.shape()));
      case AMBIENT -> lowering.ports().ambient((Op.Ambient) op, point);
      case NOISE -> noise((Op.Noise) op, point);
      default -> throw new IllegalStateException(value + " must be stored");
    };
  }

  private static Point viewed(Op.View view, Point point) {
    List<Affine> index = new ArrayList<>(view.starts().stream().map(Affine::of).toList());
    for (int axis = 0; axis < view.axes().size(); axis++) {
      Op.View.Axis each = view.axes().get(axis);
      if (each.source() >= 0) {
        index.set(
            each.source(), point.along(axis).times(each.step()).plus(index.get(each.source())));
      }
    }
    return point.at(index);
  }

  private Expr reshaped(Value value, Point point) {
    Value source = value.input(0);
    if (source.op() instanceof Op.Saved || source.op() instanceof Op.Constant) {
      return lowering.weights().cell(site, body, source, value.shape(), point);
    }
    List<Affine> index = new ArrayList<>(Collections.nCopies(source.rank(), Affine.ZERO));
    for (Regrouping group : Regrouping.of(value)) {
      Affine place =
          Affine.flat(
              group.to().stream().map(point::along).toList(), Regrouping.sizes(value, group.to()));
      List<Affine> parts =
          group.from().size() == 1
              ? List.of(place)
              : body.unflatten(
                  place,
                  Regrouping.sizes(source, group.from()).stream().map(Size::literal).toList());
      for (int i = 0; i < parts.size(); i++) {
        index.set(group.from().get(i), parts.get(i));
      }
    }
    return read(source, point.at(index));
  }

  private static Expr sizes(Op.Sizes sizes, Affine place) {
    Expr cell = sizes.type().isInteger() ? new Expr.Whole(0) : Expr.ZERO;
    for (int i = sizes.elements().size() - 1; i >= 0; i--) {
      Size size = sizes.elements().get(i);
      Expr element =
          size.isLiteral() && sizes.type().isInteger()
              ? new Expr.Whole(size.constant())
              : new Expr.FromIndex(Affine.of(size), sizes.type().isInteger());
      cell =
          i == sizes.elements().size() - 1
              ? element
              : Expr.of(place).ifEqual(Expr.of(i), element, cell);
    }
    return cell;
  }

  private Expr noise(Op.Noise noise, Point point) {
    Affine place = Affine.ZERO;
    for (int axis = 0; axis < noise.strides().size(); axis++) {
      place = place.plus(point.along(axis).times(noise.strides().get(axis)));
    }
    return new Expr.Random(Ports.ofSample("key", Buffer.Use.KEY, point), place.plus(noise.salt()));
  }

  /** The nodes in an expression's tree, counted no further than just past a limit. */
  private static int nodes(Expr value, int limit) {
    int count = 1;
    for (Expr operand : value.operands()) {
      count += count > limit ? 0 : nodes(operand, limit - count);
    }
    return count;
  }
}
