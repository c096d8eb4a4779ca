package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.plan.choice.Budget;
import dev.synapt.processor.plan.fusion.Fusion;
import dev.synapt.processor.plan.fusion.Regrouping;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Homes;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Gives each stored value its tensor and its steps, once, and holds the parts that do so. */
final class Lowering {
  private final Timing timing;
  private final Fusion fusion;
  private final Set<Value> absorbed;
  private final Set<Value> open = new HashSet<>();
  private final Tensors tensors;
  private final Weights weights;
  private final Ports ports;
  private final Convolutions convolutions;
  private final Orders orders = new Orders(this);
  private final Products products = new Products(this);
  private final Formulas formulas = new Formulas(this);
  private final Maps maps = new Maps(this);
  private final Moves moves = new Moves(this);

  /** For one plan. {@code absorbed} are the terms that go straight into a gradient's sum. */
  Lowering(
      Network network,
      Timing timing,
      Fusion fusion,
      Set<Value> absorbed,
      Budget budget,
      Homes homes,
      Constants constants) {
    this.timing = timing;
    this.fusion = fusion;
    this.absorbed = absorbed;
    tensors =
        new Tensors(
            this, network.layers().stream().map(Network.Layer::value).collect(Collectors.toSet()));
    weights = new Weights(this, network.parameters(), homes, constants);
    ports = new Ports(this, network);
    convolutions = new Convolutions(this, budget);
  }

  List<Value> values() {
    return timing.values();
  }

  Fusion fusion() {
    return fusion;
  }

  Tensors tensors() {
    return tensors;
  }

  Weights weights() {
    return weights;
  }

  Ports ports() {
    return ports;
  }

  Convolutions convolutions() {
    return convolutions;
  }

  Orders orders() {
    return orders;
  }

  Products products() {
    return products;
  }

  Formulas formulas() {
    return formulas;
  }

  Maps maps() {
    return maps;
  }

  Moves moves() {
    return moves;
  }

  boolean isAbsorbed(Value value) {
    return absorbed.contains(value);
  }

  /** Whether a reader must compute a value's cells itself. */
  boolean isInline(Value value) {
    return tensors.find(value) == null && (!fusion.isStored(value) || open.contains(value));
  }

  /** Lowers a value if it has a kernel of its own in each call. */
  void store(Site site, Value value) {
    if (fusion.isStored(value)
        && value.scope().compareTo(Value.Scope.CALL) >= 0
        && !(value.op() instanceof Op.Loop)) {
      tensor(site, value);
    }
  }

  /** Where a value is. If it is nowhere yet, its steps come now, or in its own pass. */
  Tensor tensor(Site reader, Value value) {
    Tensor tensor = tensors.find(value);
    if (tensor == null) {
      Pass pass = timing.of(value, reader.pass());
      Site site =
          (pass == reader.pass() || reader.pass() == Pass.PREPARE ? reader : reader.in(pass))
              .of(value)
              .named(value.layer());
      open.add(value);
      tensor = lower(site, value);
      open.remove(value);
      tensors.put(value, tensor);
    }
    return tensor;
  }

  /** Writes a value that nothing reads into a tensor that is not its own. */
  void redirect(Site site, String name, Value value, Tensor target) {
    open.add(value);
    maps.write(site, name, value, target);
    open.remove(value);
  }

  /** A value that is written cell by cell into a tensor of its own. */
  Tensor written(Site site, Value value) {
    return into(site, value, target -> maps.write(site, Formulas.name(site, value), value, target));
  }

  /** Adds the steps of a product that {@link Products#isPlain is plain}. */
  void product(Site site, Value product, Sink sink) {
    switch (product.op().kind()) {
      case CONTRACT -> products.lower(site, product, sink);
      case CONV -> convolutions.product(site, product, sink);
      default -> new Pools(this, site, product).lower(sink);
    }
  }

  private Tensor lower(Site site, Value value) {
    if (value.count().is(0) && !(value.op() instanceof Op.Result)) {
      return tensors.allocate(site, value, Arrangement.rowMajor(value.rank()));
    }
    return switch (value.op().kind()) {
      case INPUT -> ports.input(value);
      case CONSTANT -> weights.constant(value);
      case SIZES, IOTA, AMBIENT, NOISE, MAP, GATHER -> written(site, value);
      case SAVED, VIEW -> moves.view(site, value);
      case RESHAPE ->
          Regrouping.onlySplits(value) || Fusion.isWeights(value)
              ? moves.view(site, value)
              : moves.merge(site, value);
      case CONCAT -> into(site, value, target -> moves.concat(site, value, target));
      case SCATTER -> into(site, value, target -> moves.scatter(site, value, target));
      case REDUCE -> into(site, value, new Reductions(this, site, value)::reduce);
      case BATCH_MEAN -> into(site, value, new Reductions(this, site, value)::batchMean);
      case CONTRACT, CONV, POOL ->
          into(
              site,
              value,
              target -> {
                if (Products.isPlain(value)) {
                  product(site, value, Sink.of(Formulas.name(site, value), target));
                } else {
                  convolutions.filter(site, value, target);
                }
              });
      case RESULT -> {
        new Loops(this, site, value).lower();
        yield Objects.requireNonNull(tensors.find(value));
      }
      case SOFTMAX, STANDARDISE, VARIANT, STATE, LOOP ->
          throw new IllegalStateException(value + " has no kernel of its own");
    };
  }

  private Tensor into(Site site, Value value, Consumer<Tensor> steps) {
    Tensor target = tensors.allocate(site, value, orders.of(value));
    steps.accept(target);
    return target;
  }
}
