package dev.synapt.processor.graph;

import dev.synapt.annotation.Arithmetic;
import dev.synapt.annotation.Loss;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a front end hands to the back end: one sample's values, and what users call them.
 *
 * @param layers in order; each parameter that a value reads belongs to one. Where {@code predict}
 *     works, the last one's value is the output.
 * @param loss anything but NONE needs one float input and output of fixed shapes, and free samples
 * @param counted for the loss: bools that broadcast to the output, false where it does not count
 */
public record Network(
    Graph graph,
    List<Port> inputs,
    List<Port> outputs,
    Batch batch,
    List<Layer> layers,
    List<Guard> guards,
    List<Requirement> requirements,
    List<Update> updates,
    Loss loss,
    @Nullable Value counted,
    Arithmetic arithmetic) {

  /**
   * An input or output. An input's value is an {@link Op.Input}, each of whose sizes is a literal
   * or a symbol.
   *
   * @param batchAxis the axis along which the caller's tensor holds the samples one after another,
   *     or −1 if it has none. Such an input is given to every sample, and such an output is the
   *     first's.
   */
  public record Port(String name, Value value, int batchAxis) {}

  /**
   * How a call's tensors divide into samples.
   *
   * @param free whether they do. If not, a call is one sample, and no port has a batch axis.
   * @param fixed the number of samples that {@code run} insists on, or 0 for any
   * @param filled whether the one input holds ids, and each sample of it is filled up with −1 to
   *     its one length's bound. That length is then the longest in a chunk, and the ports keep the
   *     shapes of their bounds.
   */
  public record Batch(boolean free, int fixed, boolean filled) {
    /** Samples that are not filled up. */
    public Batch(boolean free, int fixed) {
      this(free, fixed, false);
    }

    /** Any number of samples that do not mix. */
    public static final Batch ANY = new Batch(true, 0);

    /** The whole call as one sample. */
    public static final Batch WHOLE = new Batch(false, 0);
  }

  /**
   * What model files, reports and {@code Model.layers()} know of a layer.
   *
   * @param inputs the names of the layers that it reads
   * @param shape one sample's output as users see it, with as many elements as the value at most
   *     has
   */
  public record Layer(
      String name,
      String kind,
      String activation,
      List<String> inputs,
      Value value,
      List<Integer> shape,
      List<Parameter> parameters,
      Map<String, List<? extends Number>> settings) {
    /** The same layer with another value. */
    public Layer with(Value other) {
      return new Layer(name, kind, activation, inputs, other, shape, parameters, settings);
    }
  }

  /**
   * A check on indices that a call makes.
   *
   * @param offender an INT64 of rank 0: an index outside the bounds, or {@link #NONE}
   */
  public record Guard(Value offender, Size least, Size most, String layer) {
    /** No index is out of range. */
    public static final long NONE = Long.MIN_VALUE;

    /** The same check on another value. */
    public Guard with(Value other) {
      return new Guard(other, least, most, layer);
    }
  }

  /** A check on a call's sizes: {@code left == right}, or else {@code left ≤ right}. */
  public record Requirement(Size left, Size right, boolean equal, String layer) {
    /** Whether every call meets it. */
    public boolean holds() {
      return equal ? left.same(right) : left.atMost(right);
    }
  }

  /** The value that a parameter takes after a batch in training. */
  public record Update(Parameter parameter, Value value) {}

  /** A network with all the guards, requirements and updates that its graph has gathered. */
  public static Network of(
      Graph graph,
      List<Port> inputs,
      List<Port> outputs,
      Batch batch,
      List<Layer> layers,
      Loss loss,
      Arithmetic arithmetic) {
    return new Network(
        graph,
        inputs,
        outputs,
        batch,
        layers,
        graph.guards(),
        graph.requirements(),
        graph.updates(),
        loss,
        null,
        arithmetic);
  }

  /** Every saved tensor, in the order of model files. */
  public List<Parameter> parameters() {
    return layers.stream().flatMap(layer -> layer.parameters.stream()).toList();
  }

  /** The symbols for the inputs' lengths, in the order that they first appear. */
  public List<Size.Symbol> lengths() {
    return inputs.stream()
        .flatMap(port -> port.value.shape().stream())
        .flatMap(size -> size.symbols().stream())
        .distinct()
        .toList();
  }

  /**
   * Whether {@code predict} works: one real input and output, of fixed shapes, with samples first.
   */
  public boolean predicts() {
    return inputs.size() == 1
        && outputs.size() == 1
        && Stream.of(inputs.get(0), outputs.get(0))
            .allMatch(
                port ->
                    port.value.type().isReal()
                        && (batch.filled || port.value.count().isLiteral())
                        && !port.value.count().is(0)
                        && port.batchAxis == (batch.free ? 0 : -1));
  }

  /** Every value that it names. */
  public List<Value> roots() {
    List<Value> roots = new ArrayList<>();
    inputs.forEach(port -> roots.add(port.value));
    outputs.forEach(port -> roots.add(port.value));
    layers.forEach(layer -> roots.add(layer.value));
    guards.forEach(guard -> roots.add(guard.offender));
    updates.forEach(update -> roots.add(update.value));
    if (counted != null) {
      roots.add(counted);
    }
    return roots;
  }

  /** This network with every value and size passed through a rewriter. */
  public Network rewrite(Rewriter rewriter) {
    rewriter.rewrite(roots());
    UnaryOperator<Port> port = old -> new Port(old.name, rewriter.of(old.value), old.batchAxis);
    return new Network(
        graph,
        inputs.stream().map(port).toList(),
        outputs.stream().map(port).toList(),
        batch,
        layers.stream().map(layer -> layer.with(rewriter.of(layer.value))).toList(),
        guards.stream()
            .map(
                old ->
                    new Guard(
                        rewriter.of(old.offender),
                        rewriter.of(old.least),
                        rewriter.of(old.most),
                        old.layer))
            .toList(),
        requirements.stream()
            .map(
                old ->
                    new Requirement(
                        rewriter.of(old.left), rewriter.of(old.right), old.equal, old.layer))
            .filter(requirement -> !requirement.holds())
            .toList(),
        updates.stream().map(old -> new Update(old.parameter, rewriter.of(old.value))).toList(),
        loss,
        counted == null ? null : rewriter.of(counted),
        arithmetic);
  }
}
