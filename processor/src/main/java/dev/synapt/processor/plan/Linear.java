package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt.Index.Operation;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.plan.Convolution.Label;
import dev.synapt.processor.plan.Plan.Pass;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Dense layers, convolutions and their transposes: the weights and bias around a {@link
 * Convolution}.
 */
final class Linear implements Lowering {
  private final Geometry geometry;
  private final @Nullable Node norm;
  private final Convolution algorithm;
  private final int block;

  /** A layer that also does the work of {@code norm}, if that is given. */
  Linear(Geometry geometry, @Nullable Node norm, Budget budget) {
    this.geometry = geometry;
    this.norm = norm;
    algorithm = CostModel.choose(geometry, budget);
    block = budget.block(algorithm.weightFloats(), algorithm.sampleFloats());
  }

  @Override
  public Border inputBorder() {
    return geometry.transposed() ? algorithm.outBorder() : algorithm.inBorder();
  }

  @Override
  public Border deltaBorder() {
    return geometry.transposed() ? algorithm.inBorder() : algorithm.outBorder();
  }

  @Override
  public boolean readsVectors() {
    return geometry.transposed() || algorithm.readsVectors();
  }

  @Override
  public boolean fusesCostly() {
    return algorithm.fusesCostly();
  }

  @Override
  public int block() {
    return block;
  }

  @Override
  public void forward(Site site, Sink out) {
    site.schedule()
        .note(
            site.node().name(), algorithm.description() + (geometry.bias() ? "; bias fused" : ""));
    Site prepare = site.in(Pass.PREPARE);
    Filter filter = geometry.transposed() ? flipped(prepare) : geometry.filter();
    Buffer bias = geometry.bias() ? Layout.perChannel(site.node(), "bias") : null;
    if (norm != null) {
      filter = foldWeights(prepare, filter, norm);
      bias = foldBias(prepare, bias, norm);
    }
    Buffer added = bias;
    Sink sink =
        (point, sum) -> out.store(point, added == null ? sum : sum.plus(added.at(point.channel())));
    Label label =
        new Label("forward", site.formula(bias == null ? "weight * in" : "weight * in + bias"));
    if (geometry.transposed()) {
      algorithm.scatter(site, label, site.input(), filter, sink);
    } else {
      algorithm.correlate(site, label, site.input(), filter, sink);
    }
    site.schedule().endStage(Pass.PREPARE);
  }

  @Override
  public void backward(Site site, Tensor delta, List<Sink> inputs) {
    if (geometry.bias()) {
      biasGradient(site, delta);
    }
    Filter filter = geometry.filter();
    Site toInput = site.toInput(0);
    Label label =
        new Label(
            "backward",
            "dIn = transpose(weight) * dOut, times the derivative of the input's activation");
    if (geometry.transposed()) {
      algorithm.weightGradient(site, delta, site.input(), filter.gradient());
      algorithm.correlate(toInput, label, delta, filter, inputs.get(0));
    } else {
      algorithm.weightGradient(site, site.input(), delta, filter.gradient());
      algorithm.scatter(toInput, label, delta, flipped(toInput.in(Pass.PREPARE)), inputs.get(0));
    }
    site.schedule().endStage(Pass.PREPARE);
    if (geometry.merged() > 1
        || (geometry.transposed() && Tensor.pad(filter.outputs()) != filter.outputs())) {
      maskGradient(site.in(Pass.FINISH), filter.gradient());
    }
  }

  /** Adds a value of each of the call's samples to a cell. */
  static void addRows(Body body, Range samples, Expr.Load cell, Expr ofSample) {
    Expr.Var total = body.variable("total", cell);
    body.loops(List.of(samples), () -> body.increase(total, ofSample));
    body.store(cell, total);
  }

  private static void biasGradient(Site site, Tensor delta) {
    Grid grid = Grid.padded(site.samples(), site.shape());
    Expr ofSample = delta.at(grid.point());
    if (site.shape().size() > site.shape().channels()) {
      int pitch = grid.channels().count();
      Expr.Load cell =
          site.scratch("planeSums", (long) site.block() * pitch)
              .at(site.samples().index().then(pitch, grid.channels().index()));
      Body planes = new Body();
      Expr.Var sum = planes.variable("sum", Expr.ZERO);
      planes.loops(grid.pixels(), () -> planes.increase(sum, delta.at(grid.point())));
      planes.store(cell, sum);
      site.step(
          "sumPlanes",
          "planeSums = dOut, summed over positions",
          Sweep.vector(grid.planes(), planes));
      ofSample = cell;
    }
    Body body = new Body();
    addRows(
        body,
        site.samples(),
        Layout.gradientOf(Layout.perChannel(site.node(), "bias")).at(grid.channels().index()),
        ofSample);
    site.step(
        "biasGradient",
        "biasGradient += dOut, summed over samples",
        Sweep.vector(List.of(grid.channels()), body));
  }

  /** The weights as the way back reads them: turned half a circle, inputs and outputs exchanged. */
  private Filter flipped(Site site) {
    Filter from = geometry.filter();
    Range ky = Range.of("ky", from.height());
    Range kx = Range.of("kx", from.width());
    Affine y = ky.index().times(-1).plus(from.height() - 1);
    Affine x = kx.index().times(-1).plus(from.width() - 1);
    Expr weight = from.at(ky.index(), kx.index());
    Body body = new Body();
    Filter to;
    if (geometry.depthwise()) {
      to = from.as("flipped", Buffer.Use.DERIVED);
      body.store(to.at(y, x), weight);
    } else {
      to =
          new Filter(
              from.layer(),
              "flipped",
              Buffer.Use.DERIVED,
              from.groups(),
              from.height(),
              from.width(),
              from.outputs(),
              from.inputs());
      int columns = to.column().count();
      boolean onePanel = to.panel().isUnit();
      Affine panel =
          onePanel
              ? Affine.ZERO
              : body.index("toPanel", Operation.DIV, from.input().index(), columns);
      Affine column =
          onePanel
              ? from.input().index()
              : body.index("toColumn", Operation.MOD, from.input().index(), columns);
      Affine output = from.outputChannel().without(from.group().name());
      Runnable store = () -> body.store(to.at(panel, y, x, output, column), weight);
      if (Tensor.pad(from.outputs()) == from.outputs()) {
        store.run();
      } else {
        body.when(output, from.outputs(), store);
      }
    }
    site.once(
        "flip",
        "flipped = transpose(weight), with its taps reversed",
        Sweep.scalar(everyWeight(from, ky, kx), body));
    return to;
  }

  private static Filter foldWeights(Site site, Filter filter, Node norm) {
    Filter folded = filter.as("folded", Buffer.Use.DERIVED);
    Range ky = Range.of("ky", filter.height());
    Range kx = Range.of("kx", filter.width());
    Body body = new Body();
    body.store(
        folded.at(ky.index(), kx.index()),
        filter.at(ky.index(), kx.index()).times(Normalisation.gain(norm, filter.outputChannel())));
    site.once(
        "foldWeights",
        "folded = weight * the batch norm's gain",
        Sweep.vector(everyWeight(filter, ky, kx), body));
    return folded;
  }

  private static Buffer foldBias(Site site, @Nullable Buffer bias, Node norm) {
    Range channels = Range.of("c", Tensor.pad(site.shape().channels()));
    Affine c = channels.index();
    Buffer folded =
        Buffer.fixed(site.node().name(), "foldedBias", Buffer.Use.DERIVED, channels.count());
    Body body = new Body();
    body.store(folded.at(c), Normalisation.offset(norm, c, bias == null ? Expr.ZERO : bias.at(c)));
    site.once(
        "foldBias", "foldedBias = the batch norm of bias", Sweep.vector(List.of(channels), body));
    return folded;
  }

  /** Cells between merged groups, and in padded channels, are no weights and must stay zero. */
  private void maskGradient(Site site, Filter gradient) {
    Range ky = Range.of("ky", gradient.height());
    Range kx = Range.of("kx", gradient.width());
    Body body = new Body();
    Affine output = gradient.outputChannel().without(gradient.group().name());
    Expr.Load cell = gradient.at(ky.index(), kx.index());
    Expr kept = Expr.of(output.plus(-gradient.outputs())).ifBelow(Expr.ZERO, cell, Expr.ZERO);
    if (geometry.merged() > 1) {
      Affine writer = body.index("writer", Operation.DIV, output, geometry.groupOutputs());
      Affine reader =
          body.index("reader", Operation.DIV, gradient.input().index(), geometry.groupInputs());
      kept = Expr.of(writer.plus(reader.times(-1))).ifEqual(Expr.ZERO, cell, Expr.ZERO);
    }
    body.store(cell, kept);
    site.once(
        "maskGradient",
        "weightGradient = 0 where the packed array holds no weight",
        Sweep.scalar(everyWeight(gradient, ky, kx), body));
  }

  private static List<Range> everyWeight(Filter filter, Range ky, Range kx) {
    return List.of(filter.group(), filter.panel(), ky, kx, filter.input(), filter.column());
  }
}
