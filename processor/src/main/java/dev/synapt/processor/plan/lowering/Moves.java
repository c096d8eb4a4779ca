package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.fusion.Fusion;
import dev.synapt.processor.plan.fusion.Regrouping;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Lowers the operations that move cells about: by other strides where that will do, and otherwise
 * by copies.
 */
final class Moves {
  private final Lowering lowering;

  Moves(Lowering lowering) {
    this.lowering = lowering;
  }

  /** A view, or a reshape whose index follows from its operand's. */
  Tensor view(Site site, Value value) {
    Value base = value;
    while ((base.op() instanceof Op.View || base.op() instanceof Op.Reshape)
        && lowering.isInline(base)) {
      base = base.input(0);
    }
    if (Fusion.isProduct(base)) {
      lowering.tensor(site, base);
    }
    Tensor alias = lowering.maps().alias(site, value);
    return alias != null ? alias : lowering.written(site, value);
  }

  /** A reshape that merges axes. */
  Tensor merge(Site site, Value value) {
    Value source = value.input(0);
    List<Regrouping> groups = Regrouping.of(value);
    Tensor found =
        lowering.isInline(source)
            ? lowering.maps().alias(site, source)
            : lowering.tensor(site, source);
    Tensor alias = found == null ? null : regrouped(found, value.shape(), groups);
    if (alias != null) {
      return alias;
    }
    boolean splits = groups.stream().anyMatch(group -> group.to().size() > 1);
    Tensor target =
        lowering
            .tensors()
            .allocate(
                site,
                value,
                splits ? Arrangement.rowMajor(value.rank()) : lowering.orders().of(value));
    List<Regrouping> back =
        groups.stream().map(group -> new Regrouping(group.to(), group.from())).toList();
    lowering
        .maps()
        .write(
            site,
            "regroup",
            source,
            Objects.requireNonNull(regrouped(target, source.shape(), back)));
    return target;
  }

  void concat(Site site, Value value, Tensor target) {
    int axis = ((Op.Concat) value.op()).axis();
    Size start = Size.ZERO;
    for (Value part : value.inputs()) {
      lowering.maps().write(site, "join", part, target.part(axis, start, part.size(axis)));
      start = start.plus(part.size(axis));
    }
  }

  void scatter(Site site, Value value, Tensor target) {
    lowering.maps().write(site, "copy", value.input(0), target);
    site.step(
        "scatter",
        target.buffer().role()
            + " takes "
            + lowering.formulas().of(value.input(1))
            + " at the cells picked",
        updates(site, value, true, (body, point) -> target.at(point)));
  }

  /**
   * The sweep that combines a scatter's updates with their cells. Updates that may meet in a cell
   * go in order.
   *
   * @param apart whether each sample has cells of its own
   */
  Sweep updates(Site site, Value scatter, boolean apart, BiFunction<Body, Point, Expr.Load> cells) {
    Op.Scatter op = (Op.Scatter) scatter.op();
    Value updates = scatter.input(1);
    List<Value> indices = scatter.inputs().subList(2, scatter.inputs().size());
    int end = updates.rank() - (scatter.rank() - op.axis() - indices.size());
    Grid grid = Grid.of(site.samples(), updates.shape(), -1);
    List<Range> parallel = new ArrayList<>(grid.axes());
    List<Range> ordered = new ArrayList<>(parallel.subList(op.axis(), end));
    parallel.removeAll(ordered);
    (apart ? parallel : ordered).add(0, site.samples());
    Body body = new Body();
    body.loops(
        ordered,
        () -> {
          Reader reader = new Reader(lowering, site, body);
          Expr.Load cell =
              cells.apply(body, reader.indexed(scatter, op.axis(), indices, grid.point()));
          Expr update = reader.read(updates, grid.point());
          body.store(
              cell, op.fn() == null ? update : Functions.of(op.fn(), scatter.type(), cell, update));
        });
    return Sweeps.inVectorsIfWhole(parallel, body);
  }

  /** The same cells in another shape, or null if a group's axes do not lie within each other. */
  private static @Nullable Tensor regrouped(
      Tensor tensor, List<Size> shape, List<Regrouping> groups) {
    List<Size> strides = new ArrayList<>(Collections.nCopies(shape.size(), Size.ZERO));
    for (Regrouping group : groups) {
      if (group.from().isEmpty()) {
        continue;
      }
      Size least = tensor.strides().get(group.from().get(group.from().size() - 1));
      Size stride = least;
      for (int i = group.from().size() - 1; i >= 0; i--) {
        if (!tensor.strides().get(group.from().get(i)).equals(stride)) {
          return null;
        }
        stride = stride.times(tensor.shape().get(group.from().get(i)));
      }
      stride = least;
      for (int i = group.to().size() - 1; i >= 0; i--) {
        strides.set(group.to().get(i), stride);
        stride = stride.times(shape.get(group.to().get(i)));
      }
    }
    return Tensor.view(tensor.buffer(), shape, tensor.offset(), tensor.sampleStride(), strides);
  }
}
