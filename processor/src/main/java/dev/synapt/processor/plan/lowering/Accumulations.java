package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.autodiff.Gradients.Contribution;
import dev.synapt.processor.plan.autodiff.Views;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.layout.Filter;
import dev.synapt.processor.plan.layout.Matrix;
import dev.synapt.processor.plan.layout.Packing;
import dev.synapt.processor.plan.layout.Panels;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Adds the terms of the parameters' gradients, over all samples, to a worker's running sums. */
final class Accumulations {
  private final Lowering lowering;

  Accumulations(Lowering lowering) {
    this.lowering = lowering;
  }

  /**
   * Whether the kernel that computes a term can add it to the sum itself, so that no sample's term
   * is stored.
   */
  static boolean absorbs(Contribution each) {
    Value term = each.term();
    return Products.ofGradient(each.weights(), term) != null
        || (term.op() instanceof Op.Conv conv && conv.gives() == Op.Conv.Side.FILTER)
        || (term.op() instanceof Op.Scatter scatter
            && scatter.fn() == Fn.ADD
            && Views.isZero(term.input(0)));
  }

  void add(Site site, Contribution each) {
    Value weights = each.weights();
    Value term = each.term();
    Matrix matrix = Products.ofGradient(weights, term);
    if (!lowering.isAbsorbed(term)) {
      sum(site, weights, term);
    } else if (matrix != null) {
      accumulate(
          site,
          weights,
          matrix.packing(),
          matrix.panels(),
          null,
          total -> lowering.products().accumulate(site, term, matrix, total));
    } else if (term.op() instanceof Op.Conv) {
      Geometry geometry = Geometry.of(term);
      Panels panels = Panels.of(geometry);
      accumulate(
          site,
          weights,
          panels.packing(geometry),
          panels,
          geometry,
          total -> lowering.convolutions().accumulate(site, term, total));
    } else {
      site.step(
          "tableGradient",
          "each row that was picked += " + lowering.formulas().of(term.input(1)),
          lowering
              .moves()
              .updates(site, term, false, (body, point) -> cell(site, body, weights, point)));
    }
  }

  private void sum(Site site, Value weights, Value term) {
    Tensor terms = lowering.tensor(site, term);
    Grid grid = Grid.of(site.samples(), term.shape(), -1);
    Body body = new Body();
    Expr.Load cell = cell(site, body, weights, grid.point());
    Expr.Var total = body.variable("total", cell);
    body.loops(List.of(site.samples()), () -> body.increase(total, terms.at(grid.point())));
    body.store(cell, total);
    site.step(
        cell.buffer().role(),
        cell.buffer().role() + " += " + lowering.formulas().of(term) + ", summed over samples",
        Sweeps.inVectorsIfWhole(grid.along(terms.order()), body));
  }

  /**
   * Has a product add to the gradient's own buffer if it is packed so, and otherwise to one that is
   * moved there after the worker's last chunk. The product's steps come first, since it may have
   * finishing steps of its own.
   */
  private void accumulate(
      Site site,
      Value weights,
      Packing packing,
      Panels panels,
      @Nullable Geometry geometry,
      Consumer<Buffer> product) {
    Site finish = site.in(Pass.FINISH);
    Buffer home = lowering.weights().home(site, weights, packing);
    if (home != null) {
      Buffer gradient = Weights.gradient(home);
      product.accept(gradient);
      if (packing.length() != Data.sizeOf(packing.shape())) {
        mask(finish, new Filter(gradient, panels), geometry);
      }
      return;
    }
    Buffer total = site.buffer("packedGradient", Buffer.Use.WORKER, panels.sizes());
    product.accept(total);
    finish.step(
        "unpackGradient",
        "the gradient += " + total.role() + ", which is cleared",
        Weights.visit(
            finish,
            packing,
            (body, point, place) -> {
              Expr.Load cell = cell(finish, body, weights, point);
              body.store(cell, cell.plus(total.at(place)));
              body.store(total.at(place), Expr.ZERO);
            }));
  }

  /** Cells between merged groups, and in padded channels, are no weights and must stay zero. */
  private static void mask(Site site, Filter gradient, @Nullable Geometry geometry) {
    Panels shape = gradient.shape();
    Range ky = Range.of("ky", shape.height());
    Range kx = Range.of("kx", shape.width());
    Body body = new Body();
    Affine output = shape.panel().index().then(shape.column());
    Expr.Load cell = gradient.at(ky.index(), kx.index());
    boolean merged = geometry != null && geometry.merged() > 1;
    if (geometry != null && merged) {
      Affine writer = body.digit(output, 0, geometry.groupOutputs(), Integer.MAX_VALUE);
      Affine reader =
          body.digit(shape.input().index(), 0, geometry.groupInputs(), Integer.MAX_VALUE);
      body.store(cell, Expr.of(writer.plus(reader.times(-1))).ifEqual(Expr.ZERO, cell, Expr.ZERO));
    } else {
      body.store(cell, Expr.of(output.plus(-shape.outputs())).ifBelow(Expr.ZERO, cell, Expr.ZERO));
    }
    site.step(
        "maskGradient",
        gradient.buffer().role() + " = 0 where the packed array holds no weight",
        new Sweep(
            List.of(shape.group(), shape.panel(), ky, kx, shape.input(), shape.column()),
            !merged,
            body.statements()));
  }

  /** The cell of a gradient that belongs to a cell of a parameter, or of a view of one. */
  private Expr.Load cell(Site site, Body body, Value weights, Point point) {
    Expr.Load saved =
        (Expr.Load) new Reader(lowering, site, body).pastCopies().read(weights, point);
    return Weights.gradient(saved.buffer()).at(saved.index());
  }
}
