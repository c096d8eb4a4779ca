package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.OnnxNode;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A node's attributes and constant inputs. It notes which attributes were read, so that one that
 * nothing understood is an error.
 */
public final class Operands {
  /** Why a node that acts otherwise in training is refused. */
  public static final String TRAINING =
      "it is in training mode. Export the model in evaluation mode";

  private final OnnxNode node;
  private final int opset;
  private final IntFunction<@Nullable Constant> constants;
  private final Set<String> unread;

  /** The function gives each input that is constant. */
  public Operands(OnnxNode node, int opset, IntFunction<@Nullable Constant> constants) {
    this.node = node;
    this.opset = opset;
    this.constants = constants;
    unread = new LinkedHashSet<>(node.attributes().keySet());
  }

  /** The node. */
  public OnnxNode node() {
    return node;
  }

  /** The version of the operators. */
  public int opset() {
    return opset;
  }

  /** Fails if an attribute has not been read. */
  public void checkAllRead() {
    for (String name : unread) {
      throw new Unsupported("its attribute " + OnnxFile.quote(name) + " is not supported");
    }
  }

  /** Whether an optional input is given. */
  public boolean has(int input) {
    return input < node.inputs().size() && !node.inputs().get(input).isEmpty();
  }

  /** Whether an attribute is given. */
  public boolean has(String attribute) {
    return node.attributes().containsKey(attribute);
  }

  /** An input that must be constant. */
  public Constant constant(int input) {
    Unsupported.unless(has(input), "it lacks input " + (input + 1));
    Constant constant = constants.apply(input);
    if (constant == null) {
      String name = OnnxFile.quote(node.inputs().get(input));
      throw new Unsupported("its input " + name + " must be a constant");
    }
    return constant;
  }

  /** All the inputs, which must be constant. */
  public List<Constant> constants() {
    int count = Math.max(1, node.inputs().size());
    return IntStream.range(0, count).mapToObj(this::constant).toList();
  }

  /** A constant input with one value for each channel. */
  public Constant perChannel(int input, int channels) {
    Constant values = constant(input);
    Unsupported.unless(
        values.size() == channels,
        "it has " + values.size() + " values in a parameter for " + channels + " channels");
    return values.reshape(List.of(channels));
  }

  /** An attribute that must be given. */
  public <T> T attribute(String name, Class<T> type) {
    unread.remove(name);
    Supplier<Object> attribute = node.attributes().get(name);
    if (attribute == null) {
      throw new Unsupported("it lacks the attribute " + name);
    }
    Object value = attribute.get();
    Unsupported.unless(type.isInstance(value), "its attribute " + name + " has the wrong type");
    return type.cast(value);
  }

  /** A number. */
  public double real(String name, double absent) {
    return has(name) ? attribute(name, Constant.class).only() : absent;
  }

  /** An integer. */
  public int integer(String name, int absent) {
    return (int) real(name, absent);
  }

  /** An integer that is 0 or 1. */
  public boolean flag(String name, boolean absent) {
    return integer(name, absent ? 1 : 0) != 0;
  }

  /** A string, which must be one of these choices. The first is the default. */
  public String choice(String name, String... choices) {
    String value = has(name) ? attribute(name, String.class) : choices[0];
    Unsupported.unless(
        List.of(choices).contains(value),
        name + " = " + OnnxFile.quote(value) + " is not supported");
    return value;
  }

  /** A list of integers, which is empty if absent. */
  public List<Long> integers(String name) {
    return has(name) ? attribute(name, Constant.class).longs() : List.of();
  }

  /** A list that is an attribute in early opsets and an input in later ones. */
  public List<Long> integers(String name, int input) {
    return has(input) ? constant(input).longs() : integers(name);
  }

  /** A number that is an attribute in early opsets and an input in later ones. */
  public double real(String name, int input, double absent) {
    return has(input) ? constant(input).only() : real(name, absent);
  }

  /** An axis counted from the front. */
  public static int axis(long axis, int rank) {
    Unsupported.unless(
        axis >= -rank && axis < rank, "axis " + axis + " is outside a tensor of rank " + rank);
    return (int) (axis < 0 ? axis + rank : axis);
  }

  /** Distinct axes counted from the front. */
  public static List<Integer> axes(List<Long> axes, int rank) {
    List<Integer> counted = axes.stream().map(axis -> axis(axis, rank)).toList();
    Unsupported.unless(Set.copyOf(counted).size() == axes.size(), axes + " repeats an axis");
    return counted;
  }

  /** The axes 0 to {@code rank} − 1. */
  public static List<Integer> all(int rank) {
    return IntStream.range(0, rank).boxed().toList();
  }

  /** The order of a Transpose. */
  public List<Integer> permutation(int rank) {
    if (!has("perm")) {
      return all(rank).stream().map(axis -> rank - 1 - axis).toList();
    }
    List<Integer> order = axes(integers("perm"), rank);
    Unsupported.unless(order.size() == rank, "perm does not have " + rank + " axes");
    return order;
  }

  /** The axes that a reduction removes. */
  public List<Integer> reduced(int rank) {
    List<Integer> axes = axes(integers("axes", 1), rank);
    return !flag("noop_with_empty_axes", false) && axes.isEmpty() ? all(rank) : axes;
  }

  /** The axes that a softmax sums over. Before opset 13, they run from its axis to the last. */
  public List<Integer> softmaxAxes(int rank) {
    int axis = axis(integer("axis", opset < 13 ? 1 : -1), rank);
    return opset < 13 ? all(rank).subList(axis, rank) : List.of(axis);
  }

  /** The cells that a Pad adds before each axis, then those after each. */
  public List<Long> pads(int rank) {
    List<Long> given = integers("pads", 1);
    List<Integer> axes = has(3) ? axes(constant(3).longs(), rank) : all(rank);
    Unsupported.unless(given.size() == 2 * axes.size(), "pads needs two values for each axis");
    List<Long> pads = new ArrayList<>(Collections.nCopies(2 * rank, 0L));
    for (int i = 0; i < axes.size(); i++) {
      pads.set(axes.get(i), given.get(i));
      pads.set(rank + axes.get(i), given.get(axes.size() + i));
    }
    return pads;
  }

  /** Fails if a BatchNormalization takes its statistics from the batch. */
  public void requireFixedStatistics() {
    boolean training =
        flag("training_mode", false)
            || (opset < 7 && !flag("is_test", false))
            || node.outputs().stream().skip(1).anyMatch(name -> !name.isEmpty());
    Unsupported.unless(!training, TRAINING);
  }

  /** Whether a BatchNormalization has parameters for each value of a sample. */
  public boolean isPerFeature() {
    return !flag("spatial", true) && opset >= 7;
  }

  /** The ratio of a Dropout, which must not be dropping. Its seed matters only if it is. */
  public double dropRatio() {
    double ratio = real("ratio", 1, 0.5);
    integer("seed", 0);
    boolean training = opset < 7 ? !flag("is_test", false) : has(2) && constant(2).only() != 0;
    Unsupported.unless(!training || ratio == 0, TRAINING);
    return ratio;
  }

  /** The shape of a second operand, under opset 6's rule that aligns it at an axis of the first. */
  public List<Integer> aligned(List<Integer> second, int firstRank) {
    List<Integer> dims = new ArrayList<>(second);
    if (opset < 7 && flag("broadcast", false) && has("axis")) {
      for (int end = axis(integer("axis", 0), firstRank) + second.size(); end < firstRank; end++) {
        dims.add(1);
      }
    }
    return dims;
  }
}
