package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Parameter.Role;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.operator.Call;
import dev.synapt.processor.onnx.walk.Step;
import dev.synapt.processor.onnx.walk.Trace;
import dev.synapt.processor.onnx.walk.Wire;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The layers of any graph: one for each node that has weights, and one for the output. */
final class Weighted {
  /** The most layers that one is said to read. A residual stream would name all before it. */
  private static final int MOST_INPUTS = 2;

  private static final String NONE = "-";
  private static final Set<String> DENSE = Set.of("Gemm", "MatMul", "com.microsoft.FusedMatMul");

  /** Each operator's kind of layer, and then the field for each of its inputs. */
  private static final Map<String, List<String>> FIELDS = new HashMap<>();

  static {
    define("Conv", "Conv - weight bias");
    define("ConvTranspose", "ConvTranspose - weight bias");
    define("Gemm MatMul com.microsoft.FusedMatMul", "Dense weight weight bias");
    define("Gather", "Embedding weight");
    define("BatchNormalization", "BatchNorm - weight bias running_mean running_var");
    define("LayerNormalization", "LayerNorm - weight bias");
    define("InstanceNormalization", "InstanceNorm - weight bias");
    define("GroupNormalization", "GroupNorm - weight bias");
    define("RMSNormalization SimplifiedLayerNormalization", "RmsNorm - weight");
    define("com.microsoft.SkipLayerNormalization", "LayerNorm - - weight bias skip_bias");
    define("com.microsoft.Attention", "Attention - weight bias");
    define("PRelu", "PRelu - weight");
    define("LSTM", "Lstm - weight_ih weight_hh bias");
    define("GRU", "Gru - weight_ih weight_hh bias");
    define("RNN", "Rnn - weight_ih weight_hh bias");
    define("Mul", "Gain weight weight");
  }

  private final Layering layering;
  private final Trace trace;
  private final Drafts drafts = new Drafts();
  private final Draft input;

  /** The nearest layers that each tensor depends on. */
  private final Map<Wire, List<Draft>> origins = new HashMap<>();

  /** The products whose bias may follow in an Add. */
  private final Map<Wire, Draft> unbiased = new HashMap<>();

  /** The parameter for each matrix of the file, so that nodes which share one still do. */
  private final Map<Wire, Value> matrices = new HashMap<>();

  Weighted(Layering layering, Trace trace) {
    this.layering = layering;
    this.trace = trace;
    input =
        drafts.add("input", "Input", List.of(), List.of(), walk -> walk.inputs().get(0).value());
  }

  private static void define(String operators, String fields) {
    List.of(operators.split(" ", -1))
        .forEach(name -> FIELDS.put(name, List.of(fields.split(" ", -1))));
  }

  void collect(Ending ending) {
    for (Step step : trace.steps().values()) {
      if (!step.outputs().isEmpty() && !step.output().value().isConstant()) {
        List<Draft> sources = sources(List.copyOf(step.inputs().values()));
        Draft layer = describe(step, sources);
        step.outputs().forEach(wire -> origins.put(wire, layer == null ? sources : List.of(layer)));
      }
    }
    Wire output = trace.outputs().get(0);
    if (trace.outputs().size() == 1 && output.value().type().isReal()) {
      Function<Trace, Value> value = walk -> ending.apply(walk.outputs().get(0).value());
      Draft last =
          drafts.add("output", "Output", sources(List.of(output)), shape(output.value()), value);
      last.activation = activation(value.apply(trace), last.shape.size());
    }
    drafts.all().stream().skip(1).forEach(layering::add);
  }

  /** Evaluation finds a softmax's classes along the axis that this gives. */
  private static Curve activation(Value output, int rank) {
    Value last = Ending.unmoved(output);
    if (!(last.op() instanceof Op.Softmax softmax)) {
      return Curve.of(last.is(Fn.SIGMOID) ? "SIGMOID" : "NONE");
    }
    int axis = softmax.axes().get(0);
    if (output != last) {
      axis =
          output.op() instanceof Op.View view && output.input(0) == last
              ? view.axes().stream().map(Op.View.Axis::source).toList().indexOf(axis)
              : output.shape().lastIndexOf(last.size(axis));
    }
    int across = Math.max(0, axis + rank - output.rank());
    return new Curve(softmax.log() ? "LOG_SOFTMAX" : "SOFTMAX", List.of(across));
  }

  private List<Draft> sources(List<Wire> wires) {
    List<Draft> all =
        wires.stream()
            .flatMap(wire -> origins.getOrDefault(wire, List.of()).stream())
            .distinct()
            .sorted(Comparator.comparingInt(layer -> -drafts.all().indexOf(layer)))
            .limit(MOST_INPUTS)
            .toList();
    return all.isEmpty() ? List.of(input) : all;
  }

  private @Nullable Draft describe(Step step, List<Draft> sources) {
    Call call = step.call();
    Value y = step.output().value();
    if (call.operator().equals("Add")) {
      return bias(step);
    }
    if (call.operator().equals("Dropout")
        && y.loop() == null
        && y.type() == Type.FLOAT
        && !Double.isNaN(Layering.ratio(call))) {
      Draft layer =
          add(call.node().name(), "Dropout", step, sources).set("drop", Layering.ratio(call));
      layering.setDropout(step, layer);
      return layer;
    }
    List<String> fields = FIELDS.getOrDefault(call.operator(), List.of(NONE));
    List<Integer> places =
        IntStream.range(0, fields.size() - 1)
            .filter(i -> !fields.get(i + 1).equals(NONE) && call.has(i) && isWeight(call.in(i)))
            .boxed()
            .toList();
    if (places.isEmpty() || !learns(step, places)) {
      return null;
    }
    Draft layer = add(Layering.nameOf(step, places.get(0)), fields.get(0), step, sources);
    places.forEach(place -> bind(layer, fields.get(place + 1), step, place));
    if (y.loop() != null) {
      // What a loop's body computes has no value outside it.
      layer.value = walk -> walk.graph().filled(Type.FLOAT, Size.list(layer.shape), 0);
    }
    if (places.size() == 1 && (layer.is("Dense") || layer.is("Gain"))) {
      unbiased.put(step.output(), layer);
    }
    return layer;
  }

  private static boolean learns(Step step, List<Integer> places) {
    Call call = step.call();
    Value first = call.in(places.get(0));
    return switch (call.operator()) {
      case "Gather" -> first.rank() == 2;
      case "Mul" ->
          first.rank() == 1 && step.input(places.get(0)).name().matches("(?s).*[./](weight|gamma)");
      case "BatchNormalization" -> places.size() == 4 && step.output().value().loop() == null;
      case "Gemm" -> !places.containsAll(List.of(0, 1));
      default -> true;
    };
  }

  /** Floats that are stored as bytes stay constants, and so stay small. */
  private static boolean isWeight(Value value) {
    return value.isConstant()
        && value.type() == Type.FLOAT
        && value.rank() > 0
        && !value.count().is(0)
        && Graph.order(List.of(value)).stream().noneMatch(each -> each.type().bits() == Byte.SIZE);
  }

  private @Nullable Draft bias(Step step) {
    for (int place = 0; place < 2; place++) {
      Value bias = step.call().in(place);
      Draft layer = unbiased.get(step.input(1 - place));
      if (layer != null
          && isWeight(bias)
          && bias.rank() == 1
          && bias.size(0).equals(step.output().value().size(-1))) {
        unbiased.remove(step.input(1 - place));
        bind(layer, "bias", step, place);
        if (step.output().value().loop() == null
            && shape(step.output().value()).equals(layer.shape)) {
          layer.value = walk -> walk.value(step.output());
        }
        return layer;
      }
    }
    return null;
  }

  /** A dense layer's matrix is saved as PyTorch's is, with a row for each unit. */
  private void bind(Draft layer, String field, Step step, int place) {
    Call call = step.call();
    Value constant = call.in(place);
    Value shared = matrices.get(step.input(place));
    if (shared != null) {
      layering.setOperand(step, place, shared);
      return;
    }
    boolean turned =
        DENSE.contains(call.operator())
            && place == 1
            && constant.rank() == 2
            && !call.flag("transB", false);
    boolean flat = layer.is("BatchNorm");
    Value stored =
        turned
            ? constant.transpose(1, 0)
            : flat ? constant.reshape(List.of(constant.count())) : constant;
    boolean gain = layer.kind.endsWith("Norm") || layer.is("Gain") || layer.is("PRelu");
    Role role =
        field.startsWith("running")
            ? Role.STATE
            : field.endsWith("bias") ? Role.BIAS : gain ? Role.GAIN : Role.WEIGHT;
    double mean =
        layer.is("PRelu") ? 0.25 : role == Role.GAIN || field.equals("running_var") ? 1 : 0;
    boolean recurrent = field.startsWith("weight_");
    double fanIn = (recurrent ? stored.size(-1) : stored.count().over(stored.size(0))).literal();
    Value saved =
        layering.parameter(
            layer, field, stored, role, mean, role == Role.WEIGHT ? Math.sqrt(1 / fanIn) : 0);
    Value operand = turned ? saved.transpose(1, 0) : saved;
    layering.setOperand(step, place, operand);
    if (role == Role.WEIGHT) {
      matrices.put(step.input(place), operand);
    }
  }

  private Draft add(String name, String kind, Step step, List<Draft> sources) {
    Draft layer =
        drafts.add(
            name, kind, sources, shape(step.output().value()), walk -> walk.value(step.output()));
    layer.nodes.add(step.call().node());
    return layer;
  }

  /** Without the batch. */
  private static List<Integer> shape(Value value) {
    List<Integer> bounds = value.bounds();
    return bounds.isEmpty()
        ? List.of(1)
        : bounds.subList(bounds.size() > 1 && bounds.get(0) == 1 ? 1 : 0, bounds.size());
  }
}
