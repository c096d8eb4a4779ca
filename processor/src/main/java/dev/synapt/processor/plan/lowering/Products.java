package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.plan.layout.Matrix;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes each {@link Op.Contract} one contraction, whose lanes run along one letter of its result.
 */
final class Products {
  /** How many maps may lie between a product and a reduction that still decides its lanes. */
  private static final int LOOK_AHEAD = 4;

  private final Lowering lowering;
  private final Map<Value, Integer> lanes = new HashMap<>();

  Products(Lowering lowering) {
    this.lowering = lowering;
  }

  /** Whether a product gives each of its cells to a {@link Sink}. */
  static boolean isPlain(Value product) {
    return !product.count().is(0)
        && !(product.op() instanceof Op.Conv conv && conv.gives() == Op.Conv.Side.FILTER);
  }

  /** The matrix of the weights whose gradient a product is, or null. */
  static @Nullable Matrix ofGradient(Value weights, Value term) {
    return term.op() instanceof Op.Contract op
        ? Matrix.of(weights, op.result(), op.right(), op.left())
        : null;
  }

  /**
   * The result's axis that lies in the lanes. Of equals it is the earlier operand's, so that a
   * gradient lies as its value does.
   */
  int lane(Value product) {
    Integer lane = lanes.get(product);
    if (lane == null) {
      Op.Contract op = (Op.Contract) product.op();
      Matrix matrix = matrix(product);
      lane =
          matrix != null
              ? op.result().indexOf(matrix.lane())
              : IntStream.range(0, product.rank())
                  .filter(axis -> isFree(op, op.result().charAt(axis)))
                  .boxed()
                  .max(
                      Comparator.<Integer>comparingInt(axis -> merit(product, axis))
                          .thenComparing(axis -> -owner(product, axis).id())
                          .thenComparing(axis -> axis))
                  .orElseThrow();
      lanes.put(product, lane);
    }
    return lane;
  }

  void lower(Site reader, Value product, Sink sink) {
    Op.Contract op = (Op.Contract) product.op();
    char lane = op.result().charAt(lane(product));
    int along = op.right().indexOf(lane) >= 0 ? 1 : 0;
    Value vectors = product.input(along);
    Value scalars = product.input(1 - along);
    Matrix matrix = matrix(product);
    Site site =
        matrix == null
            ? reader
            : reader.blocked(
                matrix.panels().length(), Kernel.typical(scalars.count().plus(product.count())));
    Letters letters = new Letters(product, lane);
    Expr.Load scalar = lowering.tensor(site, scalars).at(letters.point(site, 1 - along));
    Expr.Load vector =
        matrix != null
            ? lowering
                .weights()
                .packed(site, vectors, matrix.packing(), matrix.panels().sizes())
                .at(letters.place(matrix))
            : lowering
                .tensors()
                .along(site, vectors, labels(op, along).indexOf(lane))
                .at(letters.point(site, along));
    List<Range> parallel = new ArrayList<>(List.of(site.samples()));
    parallel.addAll(letters.kept());
    parallel.sort(Comparator.comparing(range -> !vector.index().moves(range.name())));
    sink.step(
        site,
        lowering.formulas().of(product),
        new Contraction(
            parallel,
            letters.panel(),
            letters.column(),
            letters.summed(),
            scalar,
            vector,
            Expr.ZERO,
            sink.store(letters.point(site, op.result()), Contraction.SUM)));
  }

  /** Adds a gradient, for all of a call's samples, to a buffer that is packed as that matrix. */
  void accumulate(Site reader, Value term, Matrix matrix, Buffer total) {
    Op.Contract op = (Op.Contract) term.op();
    Site site =
        reader.blocked(
            matrix.panels().length(),
            Kernel.typical(term.input(0).count().plus(term.input(1).count())));
    Letters letters = new Letters(term, matrix.lane());
    Expr.Load scalar = lowering.tensor(site, term.input(1)).at(letters.point(site, 1));
    Expr.Load vector =
        lowering
            .tensors()
            .along(site, term.input(0), op.left().indexOf(matrix.lane()))
            .at(letters.point(site, 0));
    Expr.Load cell = total.at(letters.place(matrix));
    List<Range> parallel = new ArrayList<>(letters.kept());
    parallel.sort(
        Comparator.<Range, Boolean>comparing(range -> !vector.index().moves(range.name()))
            .thenComparingLong(range -> -cell.index().factor(range.name()).constant()));
    List<Range> sum = new ArrayList<>(List.of(site.samples()));
    sum.addAll(letters.summed());
    site.step(
        "weightGradient",
        total.role() + " += " + lowering.formulas().of(term) + ", summed over samples",
        new Contraction(
            parallel,
            letters.panel(),
            letters.column(),
            sum,
            scalar,
            vector,
            cell,
            new Stmt.Store(cell, Contraction.SUM)));
  }

  private static @Nullable Matrix matrix(Value product) {
    Matrix right = Matrix.of(product, 1);
    return right != null ? right : Matrix.of(product, 0);
  }

  /**
   * Full vectors count most, then a reduction that need not cross lanes, then an operand that needs
   * no copy.
   */
  private int merit(Value product, int axis) {
    Op.Contract op = (Op.Contract) product.op();
    char letter = op.result().charAt(axis);
    int operand = op.right().indexOf(letter) >= 0 ? 1 : 0;
    Tensor tensor = lowering.tensors().find(product.input(operand));
    long size = Kernel.typical(product.size(axis));
    return (size >= Kernel.ALIGNMENT ? 16 : size > 1 ? 8 : 0)
        + (isReduced(product, axis, LOOK_AHEAD) ? 0 : 4)
        + (tensor != null && tensor.runsAlong(labels(op, operand).indexOf(letter)) ? 2 : 0);
  }

  /** The operand that has a free axis of the result. */
  private static Value owner(Value product, int axis) {
    Op.Contract op = (Op.Contract) product.op();
    return product.input(op.right().indexOf(op.result().charAt(axis)) >= 0 ? 1 : 0);
  }

  private boolean isReduced(Value value, int axis, int depth) {
    return lowering.fusion().readers(value).stream()
        .anyMatch(
            reader ->
                reader.op() instanceof Op.Reduce reduce
                    ? reduce.axes().contains(axis)
                    : depth > 0
                        && reader.op() instanceof Op.Map
                        && reader.rank() == value.rank()
                        && isReduced(reader, axis, depth - 1));
  }

  private static boolean isFree(Op.Contract op, char letter) {
    return op.left().indexOf(letter) < 0 || op.right().indexOf(letter) < 0;
  }

  private static String labels(Op.Contract op, int operand) {
    return operand == 0 ? op.left() : op.right();
  }
}
