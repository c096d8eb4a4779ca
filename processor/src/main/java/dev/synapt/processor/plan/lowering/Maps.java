package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a value that follows cell by cell from its operands: as the store of a product among them,
 * or else by a sweep.
 */
final class Maps {
  private final Lowering lowering;

  Maps(Lowering lowering) {
    this.lowering = lowering;
  }

  void write(Site site, String name, Value value, Tensor target) {
    Map<Value, Set<Point>> products = new LinkedHashMap<>();
    Grid grid = Grid.of(site.samples(), value.shape(), -1);
    new Reader(lowering, site, new Body())
        .withProducts(
            (product, point) -> {
              products.computeIfAbsent(product, key -> new HashSet<>()).add(point);
              return Contraction.SUM;
            })
        .read(value, grid.point());
    List<Value> pending =
        products.keySet().stream().sorted(Comparator.comparingInt(Value::id)).toList();
    for (Value product : pending) {
      Set<Point> points = Objects.requireNonNull(products.get(product));
      boolean last = product == pending.get(pending.size() - 1);
      Sink sink =
          last && points.size() == 1
              ? fused(
                  site, value, target, product, sources(grid, product, points.iterator().next()))
              : null;
      if (sink != null) {
        lowering.product(site.named(product.layer()), product, sink);
        return;
      }
      lowering.tensor(site, product);
    }
    Sweeps.store(
        site,
        name,
        target.buffer().role() + " = " + lowering.formulas().of(value),
        target,
        (body, point, lane) -> new Reader(lowering, site, body).along(lane).read(value, point));
  }

  /** The value as another way through a stored tensor, or null if it is none. */
  @Nullable Tensor alias(Site site, Value value) {
    Grid grid = Grid.of(site.samples(), value.shape(), -1);
    Body body = new Body();
    Expr cell =
        new Reader(lowering, site, body)
            .withProducts((product, point) -> Contraction.SUM)
            .read(value, grid.point());
    if (!(cell instanceof Expr.Load load) || !body.statements().isEmpty()) {
      return null;
    }
    Affine index = load.index();
    return Tensor.view(
        load.buffer(),
        value.shape(),
        index.offset(),
        index.factor(grid.samples().name()),
        grid.axes().stream().map(axis -> index.factor(axis.name())).toList());
  }

  /**
   * The product's axis that each of the grid's walks, or −1 for one of size 1; null unless each
   * cell is met just once.
   */
  private static int @Nullable [] sources(Grid grid, Value product, Point point) {
    int[] sources =
        grid.axes().stream()
            .mapToInt(axis -> axis.isUnit() ? -1 : point.index().indexOf(axis.index()))
            .toArray();
    boolean whole =
        IntStream.range(0, sources.length)
            .allMatch(
                axis ->
                    sources[axis] < 0
                        ? grid.axes().get(axis).isUnit()
                        : product.size(sources[axis]).equals(grid.axes().get(axis).count()));
    return whole && product.count().equals(Range.volume(grid.axes())) ? sources : null;
  }

  private @Nullable Sink fused(
      Site site, Value value, Tensor target, Value product, int @Nullable [] sources) {
    if (sources == null
        || product.scope() != site.scope()
        || !Objects.equals(product.loop(), value.loop())
        || !Products.isPlain(product)) {
      return null;
    }
    int lane =
        IntStream.of(sources).boxed().toList().indexOf(lowering.orders().ofProduct(product).lane());
    if (lane < 0 || !target.takesPanels(lane) || target.buffer().whole()) {
      return null;
    }
    Grid grid = Grid.of(site.samples(), value.shape(), lane);
    String name = grid.axes().get(lane).name();
    Map<Value, Tensor> arranged = new HashMap<>();
    Body body = new Body();
    Expr probe =
        new Reader(lowering, site, body)
            .along(name)
            .sharing(arranged)
            .withProducts((each, point) -> product.count().is(0) ? Expr.ZERO : Contraction.SUM)
            .read(value, grid.point());
    // A size that varies is rounded up to whole panels, further than any caller's array allows.
    Size size = value.size(lane).isLiteral() ? value.size(lane) : Size.ONE;
    Body check = new Body();
    check.store(
        target.at(grid.point()), probe.replace(Contraction.SUM, check.variable("sum", Expr.ZERO)));
    if (!body.statements().isEmpty()
        || !Sweeps.suits(check.statements(), name, size)
        || (Functions.isCostly(probe) && !lowering.convolutions().fusesCostly(product))) {
      return null;
    }
    if (!probe.equals(Contraction.SUM)) {
      site.named(product.layer()).note(lowering.formulas().fused(value) + " fused");
    }
    return new Sink(
        Formulas.name(site, product),
        own -> target.buffer().role() + " = " + lowering.formulas().with(value, product, own),
        (at, sum) -> {
          Point point =
              at.at(
                  IntStream.of(sources)
                      .mapToObj(axis -> axis < 0 ? Affine.ZERO : at.along(axis))
                      .toList());
          Expr cell =
              new Reader(lowering, site, new Body())
                  .sharing(arranged)
                  .withProducts((each, where) -> Contraction.SUM)
                  .read(value, point);
          return new Stmt.Store(
              target.at(point),
              sum.equals(Contraction.SUM) ? cell : cell.replace(Contraction.SUM, sum));
        });
  }
}
