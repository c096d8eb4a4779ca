package dev.synapt.processor.onnx;

import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Rejection;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.diagnostic.Words;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.OnnxGraph;
import dev.synapt.processor.onnx.file.OnnxGraph.Port;
import dev.synapt.processor.read.Annotation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The inputs and outputs, from the file and the annotation together. */
final class Ports {
  private static final Set<String> NAMELESS = Set.of("", "?", "-1", "None");

  private final Site site;
  private final String fileName;
  private final List<String> outputs;
  private final List<Port> inputs;
  private final Map<String, Double> constants = new HashMap<>();

  /** Each input's sizes: a Long, or an {@link Open} where the file has a symbol. */
  private final Map<String, List<Object>> shapes = new HashMap<>();

  private final Map<Open, Integer> fixed = new HashMap<>();
  private final Map<Open, Integer> bounds = new HashMap<>();
  private final Set<Open> batches = new HashSet<>();
  private final List<Open> varying = new ArrayList<>();

  /** A size that the file leaves open. One without a name belongs to one axis of one input. */
  private record Open(String symbol, String input, int axis) {
    boolean mentions(String word) {
      return symbol.toLowerCase(Locale.ROOT).contains(word);
    }

    @Override
    public String toString() {
      return symbol.matches("\\w{1,40}") ? symbol : "?";
    }
  }

  Ports(Site site, Annotation source, OnnxGraph graph) {
    this.site = site;
    fileName = source.value("value", String.class);
    List<String> chosen = source.list("outputs", String.class);
    outputs = (chosen.isEmpty() ? graph.outputNames() : chosen).stream().distinct().toList();
    Misfit.unless(!outputs.isEmpty(), "it has no output");
    chosen.forEach(name -> requireTensor(graph, name));
    Set<String> needed = graph.needed(outputs);
    inputs =
        graph.inputs().stream()
            .filter(in -> chosen.isEmpty() || needed.contains(in.name()))
            .toList();
    graph.inputs().stream()
        .filter(in -> in.dims() != null)
        .forEach(in -> shapes.put(in.name(), declared(in)));

    Set<String> seen = new HashSet<>();
    for (Annotation port : source.list("ports", Annotation.class)) {
      String name = port.value("name", String.class);
      if (!seen.add(name)) {
        throw wrong("two ports name the input " + OnnxFile.quote(name));
      }
      read(port, input(graph, name));
    }
    readSample(source.list("input", Integer.class));
    Misfit.unless(!given().isEmpty(), "its outputs depend on no input");
    given().forEach(this::findBatch);
    given().forEach(this::requireBounds);
  }

  /** The names of the outputs. */
  List<String> outputs() {
    return outputs;
  }

  /** The inputs that a caller gives. */
  List<Port> given() {
    return inputs.stream().filter(input -> !constants.containsKey(input.name())).toList();
  }

  /** The number of distinct symbols that may be the batch. */
  int batches() {
    return batches.size();
  }

  /** The first size of the only input, if it is a number; otherwise 0. */
  int literalBatch() {
    List<Object> shape = shape(given().get(0));
    return given().size() == 1 && !shape.isEmpty() && shape.get(0) instanceof Long size
        ? Math.toIntExact(size)
        : 0;
  }

  /** Whether a port, and not the file, fixes the first input's first size. */
  boolean fixesBatch() {
    return Objects.requireNonNull(shapes.get(given().get(0).name())).get(0) instanceof Open;
  }

  /** The inputs, where the batch has that size in place of its symbol or its number. */
  Map<String, Value> withBatch(Graph graph, Size samples) {
    Map<String, Value> values = values(graph, open -> samples);
    if (batches.isEmpty()) {
      Port only = given().get(0);
      List<Size> shape = new ArrayList<>(Objects.requireNonNull(values.get(only.name())).shape());
      shape.set(0, samples);
      values.put(only.name(), graph.input(only.name(), type(only), shape));
    }
    return values;
  }

  /**
   * The inputs, where a batch is a length like any other, with this bound unless a port has one.
   */
  Map<String, Value> whole(Graph graph, int bound) {
    return values(graph, open -> length(open, bounds.getOrDefault(open, bound)));
  }

  private Map<String, Value> values(Graph graph, Function<Open, Size> batch) {
    Map<String, Value> values = new LinkedHashMap<>();
    for (Port input : inputs) {
      Double constant = constants.get(input.name());
      List<Size> shape = new ArrayList<>();
      for (Object size : shape(input)) {
        if (!(size instanceof Open open)) {
          shape.add(Size.of((Long) size));
        } else if (constant != null) {
          shape.add(Size.ONE);
        } else {
          shape.add(
              batches.contains(open)
                  ? batch.apply(open)
                  : length(open, bounds.getOrDefault(open, 0)));
        }
      }
      values.put(
          input.name(),
          constant != null
              ? graph.filled(type(input), shape, constant)
              : graph.input(input.name(), type(input), shape));
    }
    return values;
  }

  /** A cache of past tokens starts out empty. */
  private Size length(Open open, int bound) {
    if (!varying.contains(open)) {
      varying.add(open);
    }
    String name =
        open.symbol.matches("[A-Za-z]\\w{0,40}") ? open.symbol : "" + (varying.indexOf(open) + 1);
    long least = open.mentions("past") && !open.symbol.contains("+") ? 0 : 1;
    return least == bound ? Size.ONE : Size.symbol("len_" + name, least, bound);
  }

  private Type type(Port input) {
    String name = OnnxFile.quote(input.name());
    Misfit.unless(input.type() != 0, "its input %s is not a tensor", name);
    Type type;
    try {
      type = DataType.of(input.type());
    } catch (Misfit e) {
      throw new Misfit("its input " + name + ": " + e.getMessage());
    }
    Misfit.unless(
        type.runs() || constants.containsKey(input.name()),
        "its input %s holds %s, which is supported only in constants. Export the model in FLOAT and INT64",
        name,
        type);
    return type;
  }

  /** An input's sizes, with the numbers that ports have given. */
  private List<Object> shape(Port input) {
    return shapes.getOrDefault(input.name(), List.of()).stream()
        .map(
            size ->
                size instanceof Open open && fixed.containsKey(open)
                    ? (Object) (long) fixed.get(open)
                    : size)
        .toList();
  }

  private static List<Object> declared(Port input) {
    List<Object> sizes = new ArrayList<>();
    for (Object size : Objects.requireNonNull(input.dims())) {
      if (size instanceof String symbol) {
        sizes.add(
            NAMELESS.contains(symbol)
                ? new Open("", input.name(), sizes.size())
                : new Open(symbol, "", 0));
      } else {
        Misfit.unless(
            (Long) size <= Integer.MAX_VALUE, "the size %s of its input is too large", size);
        sizes.add(size);
      }
    }
    return sizes;
  }

  private void read(Annotation port, Port input) {
    String name = OnnxFile.quote(input.name());
    List<Integer> shape = port.list("shape", Integer.class);
    int max = port.value("max", Integer.class);
    double constant = port.value("constant", Double.class);
    if (max < 0 || shape.stream().anyMatch(size -> size < -1)) {
      throw wrong("the port " + name + " has a negative size. Write -1 where a size varies");
    }
    if (!shape.isEmpty() && !settle(input, shape)) {
      throw wrong(
          has(input)
              + ", which shape = "
              + braces(shape)
              + " does not fit"
              + (fixed.isEmpty() ? "" : ", given the sizes that ports fix"));
    }
    for (Object size : shape(input)) {
      if (size instanceof Open open && max > 0) {
        bounds.merge(open, max, Math::min);
      }
    }
    if (!Double.isNaN(constant)) {
      constants.put(input.name(), constant);
      if (shape(input).stream().anyMatch(size -> size instanceof Long count && count != 1)) {
        throw wrong(has(input) + ", and only a single number can be a constant");
      }
      Type type = type(input);
      if (!type.isReal() && (double) type.wrap((long) constant) != constant) {
        throw wrong(
            "the input " + name + " holds " + type + ", which constant = " + constant + " is not");
      }
    }
  }

  /** Fixes the sizes that a shape gives, and says whether they fit. */
  private boolean settle(Port input, List<Integer> shape) {
    List<Object> declared =
        shapes.computeIfAbsent(
            input.name(),
            name -> declared(new Port(name, input.type(), Collections.nCopies(shape.size(), ""))));
    boolean fits = declared.size() == shape.size();
    for (int axis = 0; fits && axis < shape.size(); axis++) {
      int size = shape.get(axis);
      fits =
          declared.get(axis) instanceof Open open
              ? size < 0 || fixed.computeIfAbsent(open, key -> size) == size
              : declared.get(axis).equals((long) size);
    }
    return fits;
  }

  /** The attribute {@code input} gives the only input's sizes after the batch. */
  private void readSample(List<Integer> sample) {
    if (sample.isEmpty()) {
      return;
    }
    if (sample.stream().anyMatch(size -> size < 1)) {
      throw site.reject(Message.BAD_INPUT, Words.literal(sample));
    }
    if (given().size() != 1) {
      throw wrong(
          "it has the inputs " + names(given()) + ". Give each one's shape in ports, not in input");
    }
    Port input = given().get(0);
    List<Object> before = shape(input);
    int batch = !before.isEmpty() && before.get(0) instanceof Long size ? size.intValue() : -1;
    if (!settle(input, Stream.concat(Stream.of(batch), sample.stream()).toList())) {
      String problem = "which input = " + Words.literal(sample) + " does not fit";
      throw site.reject(
          Message.ONNX_INPUT, fileName, before, problem, braces(before.stream().skip(1).toList()));
    }
  }

  /** The batch is the size that is called so, or else the first. */
  private void findBatch(Port input) {
    List<Object> shape = shape(input);
    List<Open> open = open(input);
    open.stream()
        .filter(size -> size.mentions("batch"))
        .findFirst()
        .or(
            () ->
                open.stream()
                    .filter(size -> size.equals(shape.get(0)) && !isInnerLength(size))
                    .findFirst())
        .ifPresent(batches::add);
  }

  private boolean isInnerLength(Open size) {
    return bounds.containsKey(size)
        && given().stream().anyMatch(input -> shape(input).indexOf(size) > 0);
  }

  private List<Open> open(Port input) {
    return shape(input).stream().filter(Open.class::isInstance).map(Open.class::cast).toList();
  }

  /** The one size without a bound in a state such as {@code [2, ?, 128]} is the others' batch. */
  private void requireBounds(Port input) {
    String port = "@Port(name = " + OnnxFile.quote(input.name());
    if (!shapes.containsKey(input.name())) {
      type(input);
      throw wrong(
          "the input "
              + OnnxFile.quote(input.name())
              + " has no shape. Give it as "
              + port
              + ", shape = {...})");
    }
    List<Open> open = open(input);
    List<Open> unbounded =
        open.stream().filter(size -> !batches.contains(size) && !bounds.containsKey(size)).toList();
    if (open.size() == 1 && !batches.isEmpty()) {
      batches.addAll(unbounded);
    } else if (!unbounded.isEmpty()) {
      String shape =
          braces(shape(input).stream().map(size -> size instanceof Open ? -1 : size).toList());
      String repair = "or bound them with " + port + ", shape = " + shape + ", max = ...)";
      if (given().size() > 1) {
        throw wrong(
            has(input)
                + ", in which only the batch may have no bound. Fix the other sizes "
                + repair);
      }
      String sample = braces(shape(input).stream().skip(1).toList());
      throw site.reject(
          Message.ONNX_INPUT,
          fileName,
          shape(input),
          "in which only the batch may have no bound",
          sample + ", " + repair);
    }
  }

  private Port input(OnnxGraph graph, String name) {
    return graph.inputs().stream()
        .filter(input -> input.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                wrong(
                    "it has no input "
                        + OnnxFile.quote(name)
                        + ". It has "
                        + names(graph.inputs())));
  }

  private void requireTensor(OnnxGraph graph, String name) {
    if (name.isEmpty()
        || (!graph.initializers().containsKey(name)
            && graph.inputs().stream().noneMatch(input -> input.name().equals(name))
            && graph.nodes().stream().noneMatch(node -> node.outputs().contains(name)))) {
      String hint =
          graph.nodes().stream()
              .filter(node -> node.name().equals(name) && !node.outputs().isEmpty())
              .findFirst()
              .map(node -> "The node of that name gives " + OnnxFile.quote(node.outputs().get(0)))
              .orElse("Its own outputs are " + names(graph.outputs()));
      throw wrong("it has no tensor " + OnnxFile.quote(name) + ". " + hint);
    }
  }

  private String has(Port input) {
    return "the input "
        + OnnxFile.quote(input.name())
        + " has the shape "
        + shapes.get(input.name());
  }

  private static String names(List<Port> ports) {
    return Words.series(ports.stream().map(port -> OnnxFile.quote(port.name())).toList(), "and");
  }

  private static String braces(List<?> sizes) {
    return sizes.stream().map(String::valueOf).collect(Collectors.joining(", ", "{", "}"));
  }

  private Rejection wrong(String reason) {
    return site.reject(Message.ONNX_PORT, fileName, reason);
  }
}
