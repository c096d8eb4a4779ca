package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.OnnxNode;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A node with the values of its inputs. It notes which attributes were read, so that one that
 * nothing understood is an error.
 */
public final class Call {
  private final OnnxNode node;
  private final Context context;
  private final Map<Integer, Value> inputs;
  private final Set<String> unread;

  /** The map holds the inputs that are given, by their places. */
  public Call(OnnxNode node, Context context, Map<Integer, Value> inputs) {
    this(node, context, inputs, new LinkedHashSet<>(node.attributes().keySet()));
  }

  private Call(OnnxNode node, Context context, Map<Integer, Value> inputs, Set<String> unread) {
    this.node = node;
    this.context = context;
    this.inputs = inputs;
    this.unread = unread;
  }

  /** The same node with another value for one input. */
  public Call with(int input, Value value) {
    Map<Integer, Value> changed = new HashMap<>(inputs);
    changed.put(input, value);
    return new Call(node, context, changed, unread);
  }

  /** The node. */
  public OnnxNode node() {
    return node;
  }

  /** The node's operator. */
  public String operator() {
    return node.operator();
  }

  /** The graph being built. */
  public Graph graph() {
    return context.graph();
  }

  /** The version of the standard operators. */
  public long opset() {
    return context.file().opset();
  }

  Context context() {
    return context;
  }

  /** Whether anything needs that output. */
  boolean wants(int output) {
    return output < node.outputs().size() && context.needs(node.outputs().get(output));
  }

  /** Fails if an attribute has not been read. */
  public void checkAllRead() {
    for (String name : unread) {
      throw new Misfit("its attribute " + OnnxFile.quote(name) + " is not supported");
    }
  }

  /** Passes over attributes that cannot change the result. */
  public void ignore(String... attributes) {
    List.of(attributes).forEach(unread::remove);
  }

  /** Whether an optional input is given. */
  public boolean has(int input) {
    return inputs.containsKey(input);
  }

  /** Whether an attribute is given. */
  public boolean has(String attribute) {
    return node.attributes().containsKey(attribute);
  }

  /** An input that must be given. */
  public Value in(int input) {
    Value value = inputs.get(input);
    if (value == null) {
      throw new Misfit("it lacks input " + (input + 1));
    }
    return value;
  }

  /** All the inputs, of which there must be one. */
  public List<Value> inputs() {
    return IntStream.range(0, Math.max(1, node.inputs().size())).mapToObj(this::in).toList();
  }

  /** An input of one element, with rank 0. */
  Value scalar(int input) {
    Value value = in(input);
    Misfit.unless(value.count().is(1), "it needs one value where it gets %s", value.shape());
    return value.reshape(List.of());
  }

  /** An input that must be constant. */
  public Data constant(int input) {
    if (!in(input).isConstant()) {
      throw unknown(input);
    }
    return in(input).data();
  }

  /** An input of whole numbers that must follow from the shapes. */
  List<Size> sizes(int input) {
    return in(input).isConstant()
        ? Size.list(constant(input).longs())
        : in(input).asSizes().orElseThrow(() -> unknown(input));
  }

  /** Such numbers, which are an attribute in early opsets and an input in later ones. */
  List<Size> sizes(String name, int input) {
    return has(input) ? sizes(input) : Size.list(integers(name));
  }

  /** The fault of an input that must be known at compile time. */
  Misfit unknown(int input) {
    String name = OnnxFile.quote(node.inputs().get(input));
    return new Misfit("its input " + name + " must be known at compile time" + repair(in(input)));
  }

  /** A sentence, after its full stop, that names the port which would settle a value; or none. */
  static String repair(Value value) {
    if (value.scope() == Value.Scope.CALL) {
      return ". Fix the input's sizes with @Port(name = ..., shape = ...)";
    }
    List<Op.Input> sources =
        Graph.order(List.of(value)).stream()
            .map(Value::op)
            .filter(Op.Input.class::isInstance)
            .map(Op.Input.class::cast)
            .toList();
    return sources.size() == 1 && Size.product(sources.get(0).shape()).is(1)
        ? ". Set it with @Port(name = "
            + OnnxFile.quote(sources.get(0).name())
            + ", constant = ...)"
        : "";
  }

  /** An attribute that must be given. */
  <T> T attribute(String name, Class<T> type) {
    unread.remove(name);
    Supplier<Object> attribute = node.attributes().get(name);
    if (attribute == null) {
      throw new Misfit("it lacks the attribute " + name);
    }
    Object value = attribute.get();
    Misfit.unless(type.isInstance(value), "its attribute %s has the wrong type", name);
    return type.cast(value);
  }

  /** An attribute that is a tensor or a list of numbers. */
  Value tensor(String name) {
    return graph().constant(attribute(name, Data.class));
  }

  /** A number that must be given. */
  double real(String name) {
    Data data = attribute(name, Data.class);
    Misfit.unless(data.size() == 1, "its attribute %s must be one number", name);
    return data.real(0);
  }

  /** A number. */
  public double real(String name, double absent) {
    return has(name) ? real(name) : absent;
  }

  /** A number that is an attribute in early opsets and a constant input in later ones. */
  public double real(String name, int input, double absent) {
    return has(input) ? with(input, scalar(input)).constant(input).real(0) : real(name, absent);
  }

  /** An integer that must be given. */
  int integer(String name) {
    return (int) real(name);
  }

  /** An integer. */
  public int integer(String name, int absent) {
    return (int) real(name, absent);
  }

  /** An integer that is 0 or 1. */
  public boolean flag(String name, boolean absent) {
    return integer(name, absent ? 1 : 0) != 0;
  }

  /** The attribute {@code axis}, counted from the front of the first input. */
  public int axis(int absent) {
    return in(0).axis(integer("axis", absent));
  }

  /** A type, which an attribute gives by its code. */
  Type type(String name, Type absent) {
    return integer(name, 0) == 0 ? absent : DataType.of(integer(name));
  }

  /** A string, which must be one of these choices. The first is the default. */
  public String choice(String name, String... choices) {
    String value = has(name) ? attribute(name, String.class) : choices[0];
    Misfit.unless(
        List.of(choices).contains(value), "%s = %s is not supported", name, OnnxFile.quote(value));
    return value;
  }

  /** A list of integers, which is empty if absent. */
  List<Long> integers(String name) {
    return has(name) ? attribute(name, Data.class).longs() : List.of();
  }

  /** A list that is an attribute in early opsets and a constant input in later ones. */
  List<Long> integers(String name, int input) {
    return has(input) ? constant(input).longs() : integers(name);
  }
}
