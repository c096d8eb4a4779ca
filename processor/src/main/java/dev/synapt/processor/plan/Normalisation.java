package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.plan.Plan.Pass;
import java.util.List;

/**
 * Batch normalisation. Each sample writes its own sums into a row of a buffer that all workers
 * share, and after the stage each worker adds up the rows in order. So the statistics are those of
 * the whole batch, to the bit, however it was split.
 */
record Normalisation(Node node, Op.BatchNorm op, boolean training) implements Lowering {
  private static final Range ROWS = new Range("row", 1, Range.Per.BATCH_ROW);

  /** The factor that prediction applies to a channel: {@code weight / √(variance + ε)}. */
  static Expr gain(Node norm, Affine channel) {
    Expr variance = Layout.perChannel(norm, "running_var").at(channel);
    return Layout.perChannel(norm, "weight")
        .at(channel)
        .over(deviation(variance, (Op.BatchNorm) norm.op()));
  }

  /**
   * What prediction adds after {@link #gain}, given the bias of the layer that it is folded into.
   */
  static Expr offset(Node norm, Affine channel, Expr bias) {
    Expr centred = bias.minus(Layout.perChannel(norm, "running_mean").at(channel));
    return centred.times(gain(norm, channel)).plus(Layout.perChannel(norm, "bias").at(channel));
  }

  @Override
  public boolean fusesCostly() {
    return true;
  }

  @Override
  public void forward(Site site, Sink out) {
    Affine c = channels().index();
    Buffer gain = training ? site.scratch("gain", channels().count()) : derived("gain");
    Buffer mean =
        training
            ? site.scratch("mean", channels().count())
            : Layout.perChannel(node, "running_mean");
    if (training) {
      sampleMoments(site);
      site.schedule().endStage(Pass.FORWARD);
      batchMoments(site, mean, gain);
      commit(site.in(Pass.COMMIT), mean);
    } else {
      Body body = new Body();
      body.store(gain.at(c), gain(node, c));
      site.in(Pass.PREPARE)
          .once(
              "prepare",
              "gain = weight / sqrt(running_var + eps)",
              Sweep.vector(List.of(channels()), body));
      site.schedule().endStage(Pass.PREPARE);
    }
    site.map(
        "forward",
        site.formula("gain * (in - mean) + bias"),
        site.shape(),
        out,
        point ->
            site.input().at(point).minus(mean.at(c)).times(gain.at(c)).plus(parameter("bias")));
  }

  /** Sums are taken about each sample's first value, so that a large mean cancels nothing. */
  private void sampleMoments(Site site) {
    Grid grid = Grid.padded(site.samples(), site.shape());
    Body body = new Body();
    Expr origin = body.let("origin", site.input().at(grid.point().at(Affine.ZERO, Affine.ZERO)));
    Expr.Var sum = body.variable("sum", Expr.ZERO);
    Expr.Var squares = body.variable("squares", Expr.ZERO);
    body.loops(
        grid.pixels(),
        () -> {
          Expr value = body.let("value", site.input().at(grid.point()).minus(origin));
          body.increase(sum, value);
          body.increase(squares, value.times(value));
        });
    Expr shift = body.let("shift", sum.times(1.0 / pixels()));
    body.store(row("means", own(site)), origin.plus(shift));
    body.store(
        row("variances", own(site)), squares.times(1.0 / pixels()).minus(shift.times(shift)));
    site.step(
        "sampleMoments", "each sample's mean and variance", Sweep.vector(grid.planes(), body));
  }

  private void batchMoments(Site site, Buffer meanOut, Buffer gainOut) {
    Body body = new Body();
    Expr mean = body.let("batchMean", average(body, row("means", ROWS.index())));
    Expr spread = row("means", ROWS.index()).minus(mean);
    Expr variance =
        body.let(
            "batchVariance",
            average(body, row("variances", ROWS.index()).plus(spread.times(spread))));
    Expr used = site.mode().ifAbove(Expr.ZERO, variance, parameter("running_var"));
    Expr inverse = body.let("scale", Expr.ONE.over(deviation(used, op)));
    body.store(statistic(site, "variance"), variance);
    body.store(statistic(site, "inverse"), inverse);
    body.store(
        meanOut.at(channels().index()),
        site.mode().ifAbove(Expr.ZERO, mean, parameter("running_mean")));
    body.store(gainOut.at(channels().index()), inverse.times(parameter("weight")));
    site.once(
        "batchMoments",
        "gain = weight / sqrt(variance + eps), from the batch in training mode",
        Sweep.vector(List.of(channels()), body));
  }

  private void commit(Site site, Buffer mean) {
    Body body = new Body();
    Expr count = body.let("count", Expr.of(Affine.of(Kernel.BATCH)).times(pixels()));
    Expr unbiased =
        statistic(site, "variance")
            .times(count.ifAbove(Expr.ONE, count.over(count.minus(Expr.ONE)), Expr.ONE));
    moveToward(site, body, parameter("running_mean"), mean.at(channels().index()));
    moveToward(site, body, parameter("running_var"), unbiased);
    site.once(
        "commit",
        "running += momentum * (the batch's - running)",
        Sweep.vector(List.of(channels()), body));
  }

  private void moveToward(Site site, Body body, Expr.Load running, Expr value) {
    body.store(
        running,
        site.mode()
            .ifAbove(Expr.ZERO, running.plus(value.minus(running).times(op.momentum())), running));
  }

  @Override
  public void backward(Site site, Tensor delta, List<Sink> inputs) {
    Grid grid = Grid.padded(site.samples(), site.shape());
    Expr centred = site.input().at(grid.point()).minus(statistic(site, "mean"));
    Body sums = new Body();
    Expr.Var plain = sums.variable("sum", Expr.ZERO);
    Expr.Var weighted = sums.variable("weighted", Expr.ZERO);
    sums.loops(
        grid.pixels(),
        () -> {
          Expr value = sums.let("delta", delta.at(grid.point()));
          sums.increase(plain, value);
          sums.increase(weighted, value.times(centred));
        });
    sums.store(row("deltaSums", own(site)), plain);
    sums.store(row("productSums", own(site)), weighted.times(statistic(site, "inverse")));
    site.step(
        "sampleSums",
        "each sample's sums of dOut and of dOut * normalised input",
        Sweep.vector(grid.planes(), sums));

    Body gradients = new Body();
    Linear.addRows(gradients, site.samples(), gradient("bias"), row("deltaSums", own(site)));
    Linear.addRows(gradients, site.samples(), gradient("weight"), row("productSums", own(site)));
    site.step(
        "parameterGradients",
        "biasGradient and weightGradient += those sums",
        Sweep.vector(List.of(channels()), gradients));

    site.schedule().endStage(Pass.BACKWARD);
    Body means = new Body();
    Expr share = site.mode().times(1.0 / pixels());
    means.store(
        statistic(site, "drift"), average(means, row("deltaSums", ROWS.index())).times(share));
    means.store(
        statistic(site, "slope"),
        average(means, row("productSums", ROWS.index()))
            .times(share)
            .times(statistic(site, "inverse")));
    site.toInput(0)
        .once(
            "batchSums",
            "how the batch's mean and variance move the loss",
            Sweep.vector(List.of(channels()), means));
    site.toInput(0)
        .map(
            "backward",
            "dIn = gain * (dOut - drift - slope * (in - mean))",
            site.shape(),
            inputs.get(0),
            point ->
                delta
                    .at(point)
                    .minus(statistic(site, "drift").plus(centred.times(statistic(site, "slope"))))
                    .times(statistic(site, "gain")));
  }

  private static Expr average(Body body, Expr ofRow) {
    Expr.Var total = body.variable("total", Expr.ZERO);
    body.loops(List.of(ROWS), () -> body.increase(total, ofRow));
    return total.over(Expr.of(Affine.of(Kernel.BATCH)));
  }

  private static Expr deviation(Expr variance, Op.BatchNorm op) {
    return variance.plus(Expr.of(op.epsilon())).apply(Expr.Function.SQRT);
  }

  private static Affine own(Site site) {
    return Affine.of(Kernel.FIRST).plus(Affine.of(Kernel.FROM)).plus(site.samples().index());
  }

  private Expr.Load row(String role, Affine row) {
    int pitch = channels().count();
    return Buffer.perSample(node.name(), role, Buffer.Use.BATCH, pitch)
        .at(row.then(pitch, channels().index()));
  }

  private Expr.Load statistic(Site site, String role) {
    return site.scratch(role, channels().count()).at(channels().index());
  }

  private Buffer derived(String role) {
    return Buffer.fixed(node.name(), role, Buffer.Use.DERIVED, channels().count());
  }

  private Expr.Load parameter(String field) {
    return Layout.perChannel(node, field).at(channels().index());
  }

  private Expr.Load gradient(String field) {
    return Layout.gradientOf(Layout.perChannel(node, field)).at(channels().index());
  }

  private Range channels() {
    return Range.of("c", Tensor.pad(node.shape().channels()));
  }

  private int pixels() {
    return node.shape().height() * node.shape().width();
  }
}
