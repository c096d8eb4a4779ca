package dev.synapt.processor.plan;

import dev.synapt.annotation.Loss;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.plan.Plan.Pass;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Turns a graph into a {@link Plan}: lays out each layer's tensors, then lowers each pass. */
public final class Planner {
  private final Graph graph;
  private final Budget budget;
  private final boolean learns;
  private final Schedule schedule;
  private final Map<String, Lowering> lowerings = new HashMap<>();
  private final Map<String, Site> sites = new HashMap<>();
  private final Map<String, Signals> signals = new LinkedHashMap<>();

  private Planner(Fusion fusion, Target target, boolean training) {
    graph = fusion.graph();
    budget = Budget.of(graph, target, training);
    learns = training && graph.loss() != Loss.NONE;
    schedule = new Schedule(budget.chunk());
    fusion.notes().forEach(schedule::note);
    for (Node node : graph.layers()) {
      lowerings.put(
          node.name(),
          Lowerings.of(node, graph.source(node).shape(), fusion.norms().get(node.name()), budget));
    }
  }

  /** The plan behind {@code predict}: forward only, with everything fused that can be. */
  public static Plan prediction(Graph graph, Target target) {
    return new Planner(Fusion.forPrediction(graph), target, false).plan();
  }

  /**
   * The plan that keeps each layer's output, for training, gradients and activations. A network
   * without a loss gets only its forward pass.
   */
  public static Plan training(Graph graph, Target target) {
    return new Planner(Fusion.none(graph), target, true).plan();
  }

  private Plan plan() {
    input();
    graph.layers().forEach(this::forward);
    Signals last = signals(graph.output());
    Tensor output = Tensor.port("output", Buffer.Use.OUTPUT, last.value().shape());
    Moves.copy(
        site(graph.output()),
        "export",
        "output = out, in PyTorch's order",
        last.value(),
        plain(output));
    if (learns) {
      loss(site(graph.output()).in(Pass.LOSS), last);
      Tensor given = Tensor.port("target", Buffer.Use.TARGET, output.shape());
      Site seed = site(graph.output()).in(Pass.SEED);
      Moves.copy(seed, "seed", "dOut = the given gradient", given, last.share(true, true));
      last.completeDelta(seed);
      backward();
    }
    Map<String, Plan.View> views = new LinkedHashMap<>();
    if (budget.training()) {
      for (Node node : graph.layers()) {
        Tensor value = signals(node).value();
        views.put(
            node.name(),
            new Plan.View(value.buffer(), value.offset(), value.rowStride(), value.pitch()));
      }
    }
    return Allocator.allocate(schedule, views);
  }

  private void input() {
    Node node = graph.input();
    Shape shape = node.shape();
    List<Lowering> readers = graph.readers(node).stream().map(this::lowering).toList();
    boolean vectors = readers.stream().anyMatch(Lowering::readsVectors);
    int pitch = vectors ? Tensor.pad(shape.channels()) : shape.channels();
    Tensor given = Tensor.port("input", Buffer.Use.INPUT, shape);
    Tensor value = Tensor.channelsLast(node.name(), "out", shape, pitch, border(node));
    boolean sameOrder =
        value.buffer().length() == shape.size()
            && (shape.channels() == 1 || shape.channels() == shape.size());
    int wanted = readers.isEmpty() ? 0 : readers.get(0).block();
    Site site =
        place(
            node,
            Nonlinearity.NONE,
            wanted > 0 ? wanted : budget.block(0, value.buffer().length()));
    signals.put(node.name(), new Signals(node, sameOrder ? given : value, Border.NONE, false));
    if (!sameOrder) {
      Moves.copy(site, "interleave", "out = input, with channels last", given, plain(value));
    }
  }

  private void forward(Node node) {
    Lowering lowering = lowering(node);
    Shape shape = node.shape();
    Nonlinearity f = node.activation();
    Tensor value =
        Tensor.channelsLast(node.name(), "out", shape, Tensor.pad(shape.channels()), border(node));
    boolean lossReadsZ = graph.loss() == Loss.LOG && node.equals(graph.output());
    boolean keepsZ = !f.elementWise() || (learns && (Activations.needsInput(f) || lossReadsZ));
    Signals own = new Signals(node, value, lowering.deltaBorder(), keepsZ);
    signals.put(node.name(), own);
    boolean fuses =
        !keepsZ && (lowering.fusesCostly() || !Activations.value(f, new Expr.Var("z")).isCostly());
    int block = lowering.block() > 0 ? lowering.block() : site(graph.source(node)).block();
    Site site = place(node, fuses ? f : Nonlinearity.NONE, block);
    Sink activate = (point, z) -> new Stmt.Store(value.at(point), Activations.value(f, z));
    lowering.forward(site, fuses ? activate : plain(own.z()));
    if (!f.elementWise()) {
      site.step(
          "softmax",
          "out = " + Activations.formula(f, "z"),
          new Softmax(f, Grid.exact(site.samples(), shape)).forward(own.z(), value));
    } else if (!fuses) {
      site.map(
          "activate",
          "out = " + Activations.formula(f, keepsZ ? "z" : "out"),
          shape,
          activate,
          own.z()::at);
    } else if (!f.equals(Nonlinearity.NONE)) {
      schedule.note(node.name(), Activations.name(f) + " fused");
    }
  }

  private void loss(Site site, Signals last) {
    Loss loss = graph.loss();
    if (!Losses.exists(loss)) {
      return;
    }
    Nonlinearity f = site.node().activation();
    Grid grid = Grid.exact(site.samples(), site.shape());
    Tensor target = Tensor.port("target", Buffer.Use.TARGET, site.shape());
    Expr weight = site.perSample("rowWeight", Buffer.Use.ROW_WEIGHT);
    Expr.Load costCell = site.perSample("cost", Buffer.Use.COST);
    if (loss == Loss.LOG && !f.elementWise()) {
      site.step(
          "loss",
          "cost = -sum target * log(out); dOut = out - target",
          new Softmax(f, grid)
              .loss(last.z(), last.value(), target, last.delta(), weight, costCell));
      return;
    }
    Point point = grid.point();
    Expr z = last.z().at(point);
    Expr a = last.value().at(point);
    Body body = new Body();
    Expr.Var cost = body.variable("loss", Expr.ZERO);
    body.loops(
        List.of(grid.y(), grid.x(), grid.channels()),
        () -> {
          body.increase(cost, Losses.cost(loss, z, a, target.at(point)));
          body.store(
              last.delta().at(point),
              Losses.delta(loss, last.chained(), z, a, target.at(point)).times(weight));
        });
    body.store(costCell, cost);
    String formula =
        loss == Loss.LOG
            ? "cost = -sum target * log(out) + (1 - target) * log(1 - out); dOut = out - target"
            : "cost = sum (out - target)^2 / 2; dOut = f'(z) * (out - target)";
    site.step("loss", formula, Sweep.scalar(List.of(site.samples()), body));
    last.completeDelta(site);
  }

  /** Each reader adds its share to a layer's delta, and the last applies the derivative. */
  private void backward() {
    Map<String, Integer> shares = new HashMap<>();
    graph
        .layers()
        .forEach(node -> node.inputs().forEach(name -> shares.merge(name, 1, Integer::sum)));
    Map<String, Integer> added = new HashMap<>();
    for (int i = graph.nodes().size() - 1; i > 0; i--) {
      Node node = graph.nodes().get(i);
      Site site = site(node).in(Pass.BACKWARD);
      if (!node.equals(graph.output())) {
        signals(node).completeDelta(site);
      }
      List<Sink> sinks = new ArrayList<>();
      for (String input : node.inputs()) {
        int share = added.merge(input, 1, Integer::sum);
        sinks.add(
            signals(graph.node(input)).share(share == 1, share == shares.getOrDefault(input, 0)));
      }
      lowering(node).backward(site, signals(node).delta(), sinks);
    }
    Node input = graph.input();
    Site site =
        new Site(
            input,
            List.of(),
            Nonlinearity.NONE,
            site(input).block(),
            true,
            schedule,
            Pass.BACKWARD,
            true);
    Tensor gradient = Tensor.port("inputGradient", Buffer.Use.INPUT_GRADIENT, input.shape());
    Moves.copy(
        site,
        "exportGradient",
        "inputGradient = dOut, in PyTorch's order",
        signals(input).delta(),
        plain(gradient));
  }

  private Site place(Node node, Nonlinearity fused, int block) {
    List<Tensor> inputs =
        node.inputs().stream().map(name -> signals(graph.node(name)).value()).toList();
    Site site = new Site(node, inputs, fused, block, learns, schedule, Pass.FORWARD, false);
    sites.put(node.name(), site);
    return site;
  }

  private Border border(Node node) {
    return graph.readers(node).stream()
        .map(reader -> lowering(reader).inputBorder())
        .reduce(Border.NONE, Border::union);
  }

  private static Sink plain(Tensor tensor) {
    return (point, value) -> new Stmt.Store(tensor.at(point), value);
  }

  private Lowering lowering(Node node) {
    return Objects.requireNonNull(lowerings.get(node.name()));
  }

  private Site site(Node node) {
    return Objects.requireNonNull(sites.get(node.name()));
  }

  private Signals signals(Node node) {
    return Objects.requireNonNull(signals.get(node.name()));
  }
}
