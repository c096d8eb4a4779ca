package dev.synapt.processor.plan;

import dev.synapt.annotation.Loss;
import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Rewriter;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.plan.autodiff.Objective;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.choice.Target;
import dev.synapt.processor.plan.layout.Homes;
import dev.synapt.processor.plan.layout.Packing;
import dev.synapt.processor.plan.lowering.Constants;
import dev.synapt.processor.plan.lowering.Passes;
import dev.synapt.processor.plan.memory.Allocator;
import dev.synapt.processor.plan.memory.Needs;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes the plans of one network, which share its parameters' packings and its constants. */
public final class Planner {
  private final Network network;
  private final Network predicting;
  private final @Nullable Network trained;
  private final @Nullable Objective objective;
  private final Homes homes;
  private final Constants constants = new Constants();

  /**
   * Differentiates a network, if it has a loss.
   *
   * @throws Misfit if it cannot be trained
   */
  public Planner(Network given) {
    network = Normaliser.named(given);
    Rewriter simplest = Normaliser.simplest();
    predicting = Normaliser.of(network, false).rewrite(simplest);
    Network whole = network.predicts() ? Normaliser.of(network, true) : null;
    objective =
        whole == null || whole.loss() == Loss.NONE ? null : Objective.of(whole).rewrite(simplest);
    trained = whole == null ? null : whole.rewrite(simplest);
    homes = new Homes(Graph.order((trained == null ? predicting : trained).roots()));
  }

  /** The multiply-adds of each layer's products for one sample, with every length at its bound. */
  public static Map<String, Long> multiplyAdds(Network network) {
    return Graph.order(network.outputs().stream().map(Network.Port::value).toList()).stream()
        .filter(value -> value.scope() == Value.Scope.SAMPLE)
        .collect(
            Collectors.groupingBy(
                Value::layer,
                Collectors.summingLong(
                    value ->
                        multiplyAdds(value)
                            * value.loops().stream()
                                .mapToLong(counter -> counter.most() + 1)
                                .reduce(1, (a, b) -> a * b))));
  }

  /** The network with the names that the plans have for its lengths. */
  public Network network() {
    return network;
  }

  /** The plan that gives the outputs. */
  public Plan prediction(Target target) {
    return plan(predicting, null, false, target);
  }

  /**
   * The plan that keeps each layer's output, and goes backward if there is a loss. Null unless the
   * network {@link Network#predicts predicts}.
   */
  public @Nullable Plan training(Target target) {
    return trained == null ? null : plan(trained, objective, true, target);
  }

  /** Where kernels keep a parameter's values. */
  public Packing packing(Parameter parameter) {
    return homes.of(parameter);
  }

  /** The constants of the plans so far, by their buffers' numbers. */
  public List<Data> constants() {
    return constants.arrays();
  }

  private Plan plan(Network own, @Nullable Objective loss, boolean training, Target target) {
    Plan steps = new Passes(own, loss, training, target, homes, constants).lower();
    boolean grows = !own.lengths().isEmpty() && !own.batch().filled();
    return Allocator.allocate(Needs.settle(steps), grows, target.isDevice());
  }

  private static long multiplyAdds(Value value) {
    if (value.op() instanceof Op.Contract op) {
      return IntStream.range(0, op.left().length())
          .filter(axis -> op.result().indexOf(op.left().charAt(axis)) < 0)
          .mapToLong(axis -> value.input(0).size(axis).most())
          .reduce(value.count().most(), (a, b) -> a * b);
    }
    if (value.op() instanceof Op.Conv conv) {
      return Geometry.side(value, Op.Conv.Side.RESPONSE).count().most()
          * Geometry.of(value).groupInputs()
          * conv.window().taps();
    }
    return 0;
  }
}
