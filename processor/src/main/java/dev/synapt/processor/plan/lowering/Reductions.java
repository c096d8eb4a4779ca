package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Border;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The sweeps of {@link Op.Reduce} and {@link Op.BatchMean}. */
final class Reductions {
  /**
   * Along fewer cells than this, folding a vector's lanes at the end costs what the vectors saved.
   */
  private static final int LONG_ENOUGH = 2 * Kernel.ALIGNMENT;

  private final Lowering lowering;
  private final Site site;
  private final Value value;
  private final Value terms;

  Reductions(Lowering lowering, Site site, Value value) {
    this.lowering = lowering;
    this.site = site;
    this.value = value;
    terms = value.input(0);
  }

  void reduce(Tensor target) {
    Op.Reduce op = (Op.Reduce) value.op();
    Arrangement order = lowering.orders().like(terms);
    List<Integer> axes = order.order().stream().filter(op.axes()::contains).toList();
    Grid grid =
        new Grid(
            site.samples(),
            IntStream.range(0, terms.rank())
                .mapToObj(axis -> new Range("r" + axis, terms.size(axis)))
                .toList());
    String formula = target.buffer().role() + " = " + lowering.formulas().of(value);
    int lane = order.lane();
    if (axes.contains(lane)
        && value.type().isReal()
        && Kernel.typical(terms.size(lane)) >= LONG_ENOUGH
        && acrossLanes(target, grid, axes, formula)) {
      return;
    }
    Sweeps.store(
        site,
        Formulas.name(site, value),
        formula,
        target,
        (body, point, along) ->
            fold(
                body,
                grid.along(axes),
                () ->
                    new Reader(lowering, site, body)
                        .along(along)
                        .read(terms, moved(point, grid, axes))));
  }

  /**
   * Every chunk leaves its samples' rows, waits for the others, and then adds up all of them in one
   * order.
   */
  void batchMean(Tensor target) {
    Misfit.unless(
        site.rounds().isEmpty(), "%s takes a mean over the batch within a loop", site.layer());
    Tensor room =
        site.schedule()
            .buffers()
            .tensor(
                site.layer(),
                "rows",
                Value.Scope.SAMPLE,
                value.type(),
                value.shape(),
                lowering.orders().like(value));
    Buffer rows = room.buffer().as(room.buffer().role(), Buffer.Use.BATCH, 0);
    Function<Size, Tensor> from =
        offset ->
            new Tensor(
                rows,
                room.shape(),
                offset,
                room.sampleStride(),
                room.strides(),
                Border.NONE,
                room.paddedAxis(),
                false);
    lowering
        .maps()
        .write(
            site.with(Value.Scope.SAMPLE),
            "share",
            terms,
            from.apply(room.offset().plus(Kernel.FIRST.size().times(room.sampleStride()))));
    site.schedule().endStage(site.pass());
    Range row = new Range("row", Kernel.BATCH.size());
    Sweeps.store(
        site,
        "batchMean",
        target.buffer().role() + " = the mean of " + rows.role() + " over the batch",
        target,
        (body, point, lane) -> {
          Expr.Var sum = body.variable("sum", Expr.ZERO);
          body.loops(
              List.of(row),
              () ->
                  body.increase(
                      sum, from.apply(Size.ZERO).at(new Point(row.index(), point.index()))));
          return sum.over(Expr.of(Affine.of(row.count())));
        });
  }

  /**
   * Folds whole vectors along the last of the axes, and then the lanes of the one that is left.
   * False if vectors cannot.
   */
  private boolean acrossLanes(Tensor target, Grid grid, List<Integer> axes, String formula) {
    int axis = axes.get(axes.size() - 1);
    Size size = terms.size(axis);
    List<Size> shape = new ArrayList<>(value.shape());
    shape.set(axis, Size.of(Kernel.ALIGNMENT));
    Tensor partial =
        site.schedule()
            .buffers()
            .tensor(
                site.layer(),
                "partial",
                site.scope(),
                value.type(),
                shape,
                Arrangement.along(axis, target.order()));
    Range vector = new Range("vector", size.ceilOver(Kernel.ALIGNMENT));
    List<Integer> outer = axes.subList(0, axes.size() - 1);
    List<Range> loops = Stream.concat(grid.along(outer).stream(), Stream.of(vector)).toList();
    Sweep sweep =
        Sweeps.vector(
            site.samples(),
            partial,
            (body, point, lane) ->
                fold(
                    body,
                    loops,
                    () -> {
                      Affine place = vector.index().then(Kernel.ALIGNMENT, point.along(axis));
                      Expr term =
                          new Reader(lowering, site, body)
                              .along(lane)
                              .read(terms, moved(point, grid, outer).with(axis, place));
                      return size.isMultipleOf(Kernel.ALIGNMENT)
                          ? term
                          : Expr.of(place.plus(size.times(-1))).ifBelow(Expr.ZERO, term, neutral());
                    }));
    if (sweep == null || !Sweeps.suits(sweep.body(), sweep.lane().name(), size)) {
      return false;
    }
    site.step(
        Formulas.name(site, value) + "ByLane",
        partial.buffer().role() + " = " + lowering.formulas().of(value) + ", lane by lane",
        sweep);
    Sweeps.store(
        site,
        Formulas.name(site, value) + "OfLanes",
        formula,
        target,
        (body, point, lane) -> {
          List<Expr> left = new ArrayList<>();
          IntStream.range(0, Kernel.ALIGNMENT)
              .forEach(i -> left.add(partial.at(point.with(axis, Affine.of(i)))));
          while (left.size() > 1) {
            Expr first = left.remove(0);
            left.add(body.let("both", combine(body, first, left.remove(0))));
          }
          return left.get(0);
        });
    return true;
  }

  private Expr fold(Body body, List<Range> loops, Supplier<Expr> term) {
    Expr.Var result = body.variable(fn() == Fn.ADD ? "sum" : "result", neutral());
    body.loops(loops, () -> body.assign(result, combine(body, result, term.get())));
    return result;
  }

  private Expr combine(Body body, Expr left, Expr right) {
    return fn() == Fn.ADD && value.type().isReal()
        ? left.plus(right)
        : Functions.of(fn(), value.type(), body.let("term", left), body.let("term", right));
  }

  private Expr neutral() {
    Type type = value.type();
    long number =
        fn() == Fn.MUL ? 1 : fn() == Fn.ADD ? 0 : fn() == Fn.MIN ? type.greatest() : type.least();
    if (type.isReal() && (fn() == Fn.MIN || fn() == Fn.MAX)) {
      return Expr.of(fn() == Fn.MIN ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY);
    }
    return type.isInteger() ? new Expr.Whole(number) : Expr.of((double) number);
  }

  private Fn fn() {
    return ((Op.Reduce) value.op()).fn();
  }

  private static Point moved(Point point, Grid grid, List<Integer> axes) {
    Point moved = point;
    for (int axis : axes) {
      moved = moved.with(axis, grid.axes().get(axis).index());
    }
    return moved;
  }
}
