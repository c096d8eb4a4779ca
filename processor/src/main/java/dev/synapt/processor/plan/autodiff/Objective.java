package dev.synapt.processor.plan.autodiff;

import dev.synapt.annotation.Loss;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Rewriter;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A network's loss and its way back. Both the loss and a given gradient of the output come down to
 * one delta, from which the backward pass starts. For the log loss that is the delta of the logits,
 * whose closed form stays finite where the output saturates.
 *
 * @param start the value whose gradient the delta is
 * @param cost one sample's loss; null, as is {@code fromLoss}, if the user brings the gradient
 * @param fromLoss the delta that follows from {@link #TARGET}
 * @param fromGiven the delta that follows from {@link #GIVEN}
 * @param delta stands for either in the backward pass
 */
public record Objective(
    Value start,
    @Nullable Value cost,
    @Nullable Value fromLoss,
    Value fromGiven,
    Value delta,
    Value inputGradient,
    List<Gradients.Contribution> contributions) {
  /** The name of the input that holds a sample's target. No port can have it. */
  public static final String TARGET = "\0target";

  /** The name of the input that holds the gradient of a sample's output. */
  public static final String GIVEN = "\0given";

  /** The objective of a network whose loss is not NONE. */
  public static Objective of(Network network) {
    Graph graph = network.graph();
    Value output = network.outputs().get(0).value();
    Value input = network.inputs().get(0).value();
    graph.enter(output.layer());
    Value given = graph.input(GIVEN, output.type(), output.shape());
    Value target = graph.input(TARGET, output.type(), output.shape());
    Value counted = network.counted() == null ? graph.scalar(Type.BOOL, 1) : network.counted();
    Value start = output;
    Value cost = null;
    Value fromLoss = null;
    Value weight = graph.apply(new Op.Ambient(Op.Ambient.Fact.ROW_WEIGHT, "")).cast(output.type());
    Value zero = output.like(0);
    if (network.loss() == Loss.QUADRATIC) {
      Value error = counted.select(output.minus(target), zero);
      cost = total(error.times(error)).times(0.5);
      fromLoss = error.times(weight);
    } else if (network.loss() == Loss.LOG) {
      Value a = activation(output);
      start = a.input(0);
      Value y = Gradients.of(output, counted.select(target, zero), value -> value == a).of(a);
      if (a.op() instanceof Op.Softmax softmax) {
        int[] axes = softmax.axes().stream().mapToInt(axis -> axis).toArray();
        cost = total(y.times(start.softmax(true, axes))).map(Fn.NEG);
        fromLoss = (softmax.log() ? a.map(Fn.EXP) : a).times(y.sum(axes)).minus(y).times(weight);
      } else {
        Value counts =
            zero.less(
                Gradients.of(
                        output,
                        counted.select(output.like(1), zero).broadcast(output.shape()),
                        value -> value == a)
                    .of(a));
        Value tail = start.map(Fn.ABS).map(Fn.NEG).map(Fn.EXP).plus(1).map(Fn.LOG);
        cost = total(counts.select(start.map(Fn.RELU).minus(start.times(y)).plus(tail), zero));
        fromLoss = counts.select(a.minus(y).times(weight), zero);
      }
    }
    Value cut = start;
    Value fromGiven = Gradients.of(output, given, value -> value == cut).of(cut);
    graph.enter(cut.layer());
    Value delta = graph.input("\0delta", cut.type(), cut.shape());
    Gradients gradients =
        Gradients.of(
            cut,
            delta,
            value ->
                value == input
                    || (value.op() instanceof Op.Saved saved && saved.parameter().trainable()));
    return new Objective(
        cut, cost, fromLoss, fromGiven, delta, gradients.of(input), gradients.contributions());
  }

  /** The values that it names. */
  public List<Value> roots() {
    return Stream.concat(
            Stream.of(start, cost, fromLoss, fromGiven, delta, inputGradient),
            contributions.stream().flatMap(each -> Stream.of(each.weights(), each.term())))
        .filter(Objects::nonNull)
        .toList();
  }

  /** This objective with every value passed through a rewriter. */
  public Objective rewrite(Rewriter rewriter) {
    rewriter.rewrite(roots());
    return new Objective(
        rewriter.of(start),
        cost == null ? null : rewriter.of(cost),
        fromLoss == null ? null : rewriter.of(fromLoss),
        rewriter.of(fromGiven),
        rewriter.of(delta),
        rewriter.of(inputGradient),
        contributions.stream()
            .map(
                each ->
                    new Gradients.Contribution(
                        rewriter.of(each.weights()), rewriter.of(each.term())))
            .toList());
  }

  /** The softmax or sigmoid behind the views and the mask at a network's end. */
  private static Value activation(Value value) {
    if (value.op() instanceof Op.Softmax || value.is(Fn.SIGMOID)) {
      return value;
    }
    Misfit.unless(
        value.op() instanceof Op.View
            || value.op() instanceof Op.Reshape
            || value.is(Fn.SELECT)
            || value.is(Fn.CAST),
        "the log loss needs a softmax or a sigmoid at the end");
    return activation(value.input(value.is(Fn.SELECT) ? 1 : 0));
  }

  private static Value total(Value terms) {
    return terms.sum(IntStream.range(0, terms.rank()).toArray());
  }
}
