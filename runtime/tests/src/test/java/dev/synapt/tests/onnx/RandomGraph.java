package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.BOOL;
import static dev.synapt.tests.onnx.Sketch.FLOAT;
import static dev.synapt.tests.onnx.Sketch.INT32;
import static dev.synapt.tests.onnx.Sketch.INT64;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;

import ai.onnxruntime.OrtException;
import dev.synapt.Tensor;
import dev.synapt.internal.spec.NetSpec;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A graph that grows by random nodes, each kept if ONNX Runtime can run it. Its numbers are small
 * multiples of a half, infinities and NaNs, so that ties are many and most arithmetic is exact.
 */
final class RandomGraph {
  private static final int NODES = 14;
  private static final int MOST_VALUES = 3000;
  private static final float[] AWKWARD = {
    0, 0, Float.POSITIVE_INFINITY, Float.NEGATIVE_INFINITY, Float.NaN
  };

  private final Random random;
  private final Path file;
  private final Sketch s = new Sketch(19);
  private final List<Map<String, Tensor>> calls = List.of(new HashMap<>(), new HashMap<>());
  private final List<Known> known = new ArrayList<>();
  private final Set<String> unread = new LinkedHashSet<>();
  private final boolean finite;
  private final String attributes;

  /**
   * A tensor with its values in each call.
   *
   * @param exact whether every right implementation gives the same bits, a zero's sign apart
   */
  private record Known(String name, int type, List<Tensor> values, boolean exact) {
    int rank() {
      return values.get(0).shape().length;
    }

    int size(int axis) {
      return values.get(0).size(axis);
    }

    boolean all(DoublePredicate test) {
      return values.stream().flatMapToDouble(RandomGraph::numbers).allMatch(test);
    }

    /** ONNX leaves open what an order makes of a NaN. */
    boolean ordered() {
      return all(x -> !Double.isNaN(x));
    }

    /** Sums and products of a few such numbers are not rounded. */
    boolean small() {
      return exact
          && all(x -> !Double.isFinite(x) || (Math.abs(x) < 64 && x * 8 == Math.rint(x * 8)));
    }
  }

  RandomGraph(long seed, Path file) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    this.file = file;
    finite = random.nextInt(3) == 0;
    Object batch = pick("n", "n", 1, 2);
    Object length = pick("length", 5, 4);
    int channels = pick(1, 3, 17);
    attributes = length instanceof String ? ", ports = @Port(name = \"x\", max = 9)" : "";
    addInput("x", FLOAT, batch, channels, length);
    addInput("y", FLOAT, batch, pick(1, channels), pick(1, length));
    addInput("k", INT64, batch, pick(1, channels), length);
    while (known.size() < NODES) {
      grow(known.get(Math.max(random.nextInt(known.size()), random.nextInt(known.size()))));
    }
    s.outputs(unread.toArray(String[]::new)).write(file);
  }

  Source source() {
    return new Source(file, attributes);
  }

  /** A long call and then a short one, which finds what that left. */
  List<Map<String, Tensor>> calls() {
    return calls;
  }

  private void addInput(String name, int type, Object... sizes) {
    s.input(name, type, sizes);
    for (int call = 0; call < 2; call++) {
      Map<Object, Integer> open = Map.of("n", 3 - call, "length", 7 - 3 * call);
      int[] shape =
          Stream.of(sizes)
              .mapToInt(size -> size instanceof Integer n ? n : open.get(size))
              .toArray();
      int count = IntStream.of(shape).reduce(1, (a, b) -> a * b);
      calls
          .get(call)
          .put(
              name,
              type == FLOAT
                  ? Tensor.of(floats(count, finite), shape)
                  : Tensor.of(random.longs(count, -7, 8).toArray(), shape));
    }
    known.add(new Known(name, type, calls.stream().map(call -> call.get(name)).toList(), true));
  }

  private float[] floats(int count, boolean tame) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] =
          !tame && random.nextInt(8) == 0
              ? AWKWARD[random.nextInt(AWKWARD.length)]
              : (random.nextInt(13) - 6) / 2f;
    }
    return values;
  }

  private void grow(Known a) {
    Known b = other(a.type);
    switch (random.nextInt(a.rank() == 0 ? 4 : 9)) {
      case 0 -> function(a);
      case 1, 2 -> combine(a, b);
      case 3 -> choose(a, b);
      case 4 -> reduce(a, random.nextInt(a.rank()));
      case 5 -> weigh(a, b);
      default -> move(a, b, random.nextInt(a.rank()));
    }
  }

  private void function(Known a) {
    boolean real = a.type == FLOAT;
    switch (random.nextInt(4)) {
      case 0 -> {
        int to = pick(FLOAT, INT64, INT32, BOOL);
        if (a.exact && (to == FLOAT || to == BOOL || a.all(x -> Math.abs(x) < 1e6))) {
          keep(to, true, "Cast", a, set("to", to));
        }
      }
      case 1 -> keep(a.type, a.exact, a.type == BOOL ? "Not" : pick("Neg", "Abs"), a);
      case 2 -> {
        if (a.exact && a.ordered()) {
          keep(a.type, true, pick("Relu", "Sign", "Floor", "Ceil", "Round"), a);
        } else if (a.exact) {
          keep(BOOL, true, pick("IsNaN", "IsInf"), a);
        }
      }
      default -> {
        if (real && a.small()) {
          keep(FLOAT, false, pick("Sigmoid", "Tanh", "Erf", "Sqrt", "Log", "LeakyRelu", "Elu"), a);
        }
      }
    }
  }

  private void combine(Known a, Known b) {
    if (a.type == BOOL) {
      keep(BOOL, true, pick("And", "Or", "Xor"), a, b);
      return;
    }
    String operator =
        pick("Add", "Sub", "Mul", "Div", "Mod", "Max", "Min", "Less", "GreaterOrEqual", "Equal");
    boolean exact = a.exact && b.exact;
    boolean bounded = a.type == FLOAT || (a.small() && b.small());
    switch (operator) {
      case "Add", "Sub", "Mul" -> {
        // Two rounded terms may cancel, and a product and a sum may be fused.
        if (bounded && (exact || a.all(x -> !(x * x < 1e-6)) && operator.equals("Mul"))) {
          keep(a.type, a.small() && b.small(), operator, a, b);
        }
      }
      case "Div", "Mod" -> {
        // A zero's sign is open after Max, Relu and the like, but not in an input.
        if (exact
            && bounded
            && (b.all(x -> x != 0) || (a.type == FLOAT && !b.name.startsWith("v")))) {
          int fmod = a.type == FLOAT ? 1 : random.nextInt(2);
          keep(
              a.type, true, operator, a, b, operator.equals("Mod") ? set("fmod", fmod) : List.of());
        }
      }
      case "Max", "Min" -> {
        if (a.ordered() && b.ordered()) {
          keep(a.type, exact, operator, a, b);
        }
      }
      default -> {
        if (exact) {
          keep(BOOL, true, operator, a, b);
        }
      }
    }
  }

  private void choose(Known a, Known b) {
    Known condition = other(BOOL);
    keep(a.type, a.exact && b.exact, "Where", condition, a, b);
  }

  private void reduce(Known a, int axis) {
    Object keeps = set("keepdims", random.nextInt(2));
    String along = s.ints(axis);
    if (a.type == BOOL || !a.small()) {
      return;
    }
    switch (random.nextInt(a.ordered() ? 7 : 3)) {
      case 0 -> keep(a.type, true, "ReduceSum", a, along, keeps);
      case 1 -> keep(a.type, a.type != FLOAT, "ReduceMean", a, along, keeps);
      case 2 -> keep(a.type, true, "CumSum", a, s.integer(axis), set("reverse", random.nextInt(2)));
      case 3 -> keep(a.type, true, pick("ReduceMax", "ReduceMin"), a, along, keeps);
      case 4 ->
          keep(
              INT64,
              true,
              pick("ArgMax", "ArgMin"),
              a,
              set("axis", axis),
              keeps,
              set("select_last_index", random.nextInt(2)));
      case 5 -> {
        if (a.all(x -> x < Double.POSITIVE_INFINITY && x > Double.NEGATIVE_INFINITY)) {
          keep(a.type, false, pick("Softmax", "LogSoftmax"), a, set("axis", axis));
        }
      }
      default -> keep(a.type, true, "TopK", a, s.ints(pick(1, 2)), set("axis", axis));
    }
  }

  private void weigh(Known a, Known b) {
    if (a.type != FLOAT || !a.small() || !b.small()) {
      return;
    }
    Object[] window = {
      list("kernel_shape", 3), list("pads", pick(0, 1), pick(0, 2)), list("strides", pick(1, 2))
    };
    switch (random.nextInt(a.rank() == 3 ? 5 : 2)) {
      case 0 -> keep(FLOAT, true, "MatMul", a, weights(a.size(a.rank() - 1), pick(1, 4, 18)));
      case 1 -> keep(FLOAT, true, "MatMul", a, b);
      case 2 -> keep(FLOAT, true, "Conv", a, weights(pick(2, 17), a.size(1), 3), List.of(window));
      case 3 -> keep(FLOAT, false, "AveragePool", a, List.of(window));
      default -> {
        if (a.all(Double::isFinite)) {
          keep(FLOAT, true, "MaxPool", a, List.of(window));
        }
      }
    }
  }

  private void move(Known a, Known b, int axis) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, a.rank()).boxed().toList());
    Collections.shuffle(order, random);
    Object along = set("axis", axis);
    Known places = other(INT64);
    switch (random.nextInt(9)) {
      case 0 -> keep(a.type, a.exact, "Transpose", a, set("perm", order));
      case 1 -> keep(a.type, a.exact, "Flatten", a, along);
      case 2 -> keep(a.type, a.exact, pick("Unsqueeze", "Squeeze"), a, s.ints(axis));
      case 3 -> keep(a.type, a.exact && b.exact, "Concat", a, b, along);
      case 4 -> {
        List<String> ends = List.of(s.ints(pick(0, 1, -1, -3)), s.ints(pick(2, -1, 99, -99)));
        keep(a.type, a.exact, "Slice", a, ends, s.ints(axis), s.ints(pick(1, 2, -1)));
      }
      case 5 -> keep(a.type, a.exact, "Gather", a, pick(s.ints(0, -1, 0), s.integer(-1)), along);
      case 6 -> keep(a.type, a.exact, pick("Gather", "GatherElements"), a, places, along);
      case 7 -> {
        String mode = a.values.get(1).size(axis) > 2 ? pick("edge", "reflect") : "constant";
        keep(a.type, a.exact, "Pad", a, s.ints(pick(0, 1), 2), "", s.ints(axis), set("mode", mode));
      }
      default -> {
        Integer[] times = order.stream().map(at -> at == axis ? 2 : 1).toArray(Integer[]::new);
        keep(a.type, a.exact, "Tile", a, s.ints(times));
      }
    }
  }

  private String weights(Integer... shape) {
    return s.floats(List.of(shape), floats(NetSpec.size(List.of(shape)), true));
  }

  /** An earlier tensor of a type, or a constant. */
  private Known other(int type) {
    List<Known> alike = known.stream().filter(each -> each.type == type).toList();
    if (!alike.isEmpty() && random.nextInt(3) > 0) {
      return alike.get(random.nextInt(alike.size()));
    }
    if (type == FLOAT) {
      float[] value = pick(floats(1, finite), new float[] {pick(3f, 7f, 1e9f)});
      return new Known(s.floats(List.of(), value), type, List.of(Tensor.of(value)), true);
    }
    long[] value = {type == BOOL ? random.nextInt(2) : random.nextInt(7) - 3};
    return new Known(s.integers(type, List.of(), value), type, List.of(Tensor.of(value)), true);
  }

  /** Adds a node if it runs. A list among the arguments stands for its elements. */
  private void keep(int type, boolean exact, String operator, Object... arguments) {
    List<Object> given =
        Stream.of(arguments)
            .flatMap(each -> each instanceof List<?> several ? several.stream() : Stream.of(each))
            .map(each -> each instanceof Known tensor ? tensor.name : each)
            .toList();
    String first = s.op(operator, given.toArray());
    String name = operator.equals("TopK") ? pick(first, s.nextOutput()) : first;
    s.outputs(name).write(file);
    List<Tensor> values = new ArrayList<>();
    try {
      for (Map<String, Tensor> call : calls) {
        values.add(Ort.attempt(file, call).get(name));
      }
    } catch (OrtException e) {
      s.undo();
      return;
    }
    if (values.stream()
        .mapToLong(value -> numbers(value).count())
        .anyMatch(n -> n == 0 || n > MOST_VALUES)) {
      s.undo();
      return;
    }
    known.add(new Known(name, name.equals(first) ? type : INT64, values, exact));
    given.forEach(unread::remove);
    unread.add(name);
  }

  private static DoubleStream numbers(Tensor tensor) {
    if (!tensor.holdsFloats()) {
      return LongStream.of(tensor.longs()).asDoubleStream();
    }
    float[] values = tensor.floats();
    return IntStream.range(0, values.length).mapToDouble(i -> values[i]);
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  @Override
  public String toString() {
    return known.subList(0, 3).stream()
            .map(in -> Arrays.toString(in.values.get(0).shape()))
            .toList()
        + attributes
        + " "
        + s;
  }
}
