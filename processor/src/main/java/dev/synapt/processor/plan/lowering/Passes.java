package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.autodiff.Gradients.Contribution;
import dev.synapt.processor.plan.autodiff.Objective;
import dev.synapt.processor.plan.autodiff.Views;
import dev.synapt.processor.plan.choice.Budget;
import dev.synapt.processor.plan.choice.Target;
import dev.synapt.processor.plan.fusion.Fusion;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Homes;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lowers a network pass by pass, to a plan whose buffers have no arrays yet. */
public final class Passes {
  private final Network network;
  private final @Nullable Objective objective;
  private final boolean training;
  private final Map<Value, List<Contribution>> terms = new LinkedHashMap<>();
  private final Timing timing;
  private final Schedule schedule;
  private final Lowering lowering;

  /**
   * For prediction, or else for training, whose plan keeps every layer's output.
   *
   * @param objective null for a plan that only goes forward
   */
  public Passes(
      Network network,
      @Nullable Objective objective,
      boolean training,
      Target target,
      Homes homes,
      Constants constants) {
    this.network = network;
    this.objective = objective;
    this.training = training;
    if (objective != null) {
      objective.contributions().stream()
          .filter(each -> !Views.isZero(each.term()))
          .forEach(each -> terms.computeIfAbsent(each.term(), key -> new ArrayList<>()).add(each));
    }
    timing = new Timing(wanted());
    Fusion fusion =
        new Fusion(timing.values(), timing.roots(), value -> timing.of(value, Pass.FORWARD));
    Set<Value> absorbed =
        terms.keySet().stream()
            .filter(
                term ->
                    fusion.readers(term).isEmpty()
                        && terms.getOrDefault(term, List.of()).stream()
                            .allMatch(Accumulations::absorbs))
            .filter(term -> objective == null || term != objective.inputGradient())
            .collect(Collectors.toSet());
    List<Value> stored =
        timing.values().stream()
            .filter(
                value ->
                    fusion.isStored(value)
                        && !absorbed.contains(value)
                        && !(value.op() instanceof Op.Loop))
            .filter(
                value ->
                    timing.of(value, Pass.FORWARD) == Pass.FORWARD
                        || (Fusion.isProduct(value) && !Products.isPlain(value)))
            .toList();
    schedule = new Schedule(Budget.of(network, stored, target, training));
    lowering = new Lowering(network, timing, fusion, absorbed, schedule.budget(), homes, constants);
  }

  /** The steps and the views. */
  public Plan lower() {
    Site forward = site(Pass.FORWARD);
    run(forward, value -> {});
    lowering.ports().outputs(forward);
    List<Plan.View> views =
        training
            ? network.layers().stream().map(layer -> view(forward, layer.value())).toList()
            : List.of();
    if (objective != null) {
      backward(objective);
    }
    if (training) {
      commit();
    }
    return new Plan(
        schedule.budget().chunk(), schedule.passes(), List.of(), Map.of(), views, schedule.notes());
  }

  private Map<Pass, List<Value>> wanted() {
    Map<Pass, List<Value>> wanted = new EnumMap<>(Pass.class);
    List<Value> forward =
        new ArrayList<>(network.outputs().stream().map(Network.Port::value).toList());
    network.guards().forEach(guard -> forward.add(guard.offender()));
    wanted.put(Pass.FORWARD, forward);
    if (training) {
      network.layers().forEach(layer -> forward.add(layer.value()));
      wanted.put(Pass.COMMIT, network.updates().stream().map(Network.Update::value).toList());
    }
    if (objective != null) {
      wanted.put(
          Pass.LOSS,
          Stream.of(objective.cost(), objective.fromLoss()).filter(Objects::nonNull).toList());
      wanted.put(Pass.SEED, List.of(objective.fromGiven()));
      wanted.put(
          Pass.BACKWARD,
          Stream.concat(terms.keySet().stream(), Stream.of(objective.inputGradient())).toList());
    }
    return wanted;
  }

  private void backward(Objective loss) {
    Site site = site(Pass.BACKWARD).named(loss.start().layer());
    Arrangement windows = lowering.orders().forWindows(loss.delta());
    Tensor delta =
        schedule
            .buffers()
            .tensor(
                site.layer(),
                "delta",
                site.scope(),
                Type.FLOAT,
                loss.delta().shape(),
                windows != null ? windows : lowering.orders().like(loss.start()));
    lowering.tensors().put(loss.delta(), delta);
    Value cost = loss.cost();
    Value fromLoss = loss.fromLoss();
    if (cost != null && fromLoss != null) {
      seed(site(Pass.LOSS).named(site.layer()), fromLoss, delta);
      lowering.ports().give(site(Pass.LOSS), "cost", Buffer.Use.COST, 0, cost);
    }
    seed(site(Pass.SEED).named(site.layer()), loss.fromGiven(), delta);
    Accumulations accumulations = new Accumulations(lowering);
    Map<Value, List<Contribution>> left = new LinkedHashMap<>(terms);
    Consumer<Value> add =
        term ->
            Objects.requireNonNullElse(left.remove(term), List.<Contribution>of())
                .forEach(each -> accumulations.add(site.named(each.weights().layer()), each));
    run(site, add);
    List.copyOf(left.keySet()).forEach(add);
    lowering
        .ports()
        .give(site, "inputGradient", Buffer.Use.INPUT_GRADIENT, 0, loss.inputGradient());
  }

  private void seed(Site site, Value value, Tensor delta) {
    boolean direct =
        value.op() instanceof Op.Map
            && lowering.fusion().readers(value).isEmpty()
            && timing.of(value, site.pass()) == site.pass();
    timing.values().stream()
        .filter(each -> isDue(site, each) && !(direct && each == value))
        .forEach(each -> lowering.store(site, each));
    Tensors.clearBorder(site, delta);
    if (direct) {
      lowering.redirect(site, "delta", value, delta);
    } else {
      lowering.maps().write(site, "delta", value, delta);
    }
  }

  /** Every new value is computed before any parameter changes. */
  private void commit() {
    Site site = site(Pass.COMMIT).with(Value.Scope.CALL);
    run(site, value -> {});
    for (Network.Update update : network.updates()) {
      Tensor source = lowering.tensor(site, update.value());
      Grid grid = Grid.of(site.samples(), source.shape(), -1);
      Body body = new Body();
      Expr.Load cell =
          (Expr.Load)
              lowering
                  .weights()
                  .cell(
                      site,
                      body,
                      network.graph().saved(update.parameter()),
                      source.shape(),
                      grid.point());
      body.store(cell, source.at(grid.point()));
      site.named(update.parameter().layer())
          .step(
              "update",
              cell.buffer().role() + " = " + source.buffer().role(),
              Sweep.scalar(grid.axes(), body));
    }
  }

  /** Lowers a pass's values in order, and has {@code after} follow each. */
  private void run(Site site, Consumer<Value> after) {
    for (Value value : timing.values()) {
      if (isDue(site, value)) {
        if (!lowering.isAbsorbed(value)) {
          lowering.store(site, value);
        }
        after.accept(value);
      }
    }
  }

  private boolean isDue(Site site, Value value) {
    return value.loop() == null && timing.of(value, site.pass()) == site.pass();
  }

  private Plan.View view(Site site, Value value) {
    Tensor tensor = lowering.tensor(site, value);
    return new Plan.View(
        tensor.buffer(),
        tensor
            .offset()
            .substitute(symbol -> symbol.equals(Kernel.FROM) ? Size.ZERO : symbol.size()),
        tensor.shape(),
        tensor.strides());
  }

  private Site site(Pass pass) {
    return new Site(
        schedule,
        pass,
        network.layers().isEmpty() ? "net" : network.layers().get(0).name(),
        Value.Scope.SAMPLE,
        List.of(),
        0);
  }
}
