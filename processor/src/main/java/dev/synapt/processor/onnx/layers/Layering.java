package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.OnnxNode;
import dev.synapt.processor.onnx.operator.Call;
import dev.synapt.processor.onnx.operator.Normalisations;
import dev.synapt.processor.onnx.operator.Rule;
import dev.synapt.processor.onnx.walk.Step;
import dev.synapt.processor.onnx.walk.Trace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A file's layers and parameters, and where those stand in for its constants. */
public final class Layering {
  private static final String WEIGHT = ".weight";

  private final List<Draft> layers = new ArrayList<>();
  private final Map<Parameter, Data> values = new HashMap<>();
  private final Map<OnnxNode, Map<Integer, Value>> operands = new HashMap<>();
  private final Map<OnnxNode, String> owners = new HashMap<>();
  private final Map<OnnxNode, Function<Call, Value>> replacements = new HashMap<>();
  private final Map<OnnxNode, Draft> dropouts = new HashMap<>();
  private boolean sequence;

  private Layering() {}

  /**
   * The layers of a walk of one sample.
   *
   * @param samplesFirst whether the inputs and outputs hold samples along their first axes
   */
  public static Layering of(OnnxFile file, Trace trace, Ending ending, boolean samplesFirst) {
    Layering layering = new Layering();
    List<Draft> layers =
        samplesFirst ? new Sequence(layering, file, trace).layers(ending) : List.of();
    layering.sequence = !layers.isEmpty();
    if (layering.sequence) {
      layers.forEach(layer -> Tensors.bind(layering, layer, layers));
      layers.forEach(layering::add);
    } else {
      new Weighted(layering, trace).collect(ending);
    }
    return layering;
  }

  /** Whether the layers describe the whole net, as those of an {@code @Network} do. */
  public boolean isSequenceOfLayers() {
    return sequence;
  }

  /** Each parameter's values, in the order of the layers. */
  public Map<Parameter, Data> weights() {
    Map<Parameter, Data> weights = new LinkedHashMap<>();
    layers.forEach(layer -> layer.parameters.forEach(p -> weights.put(p, values.get(p))));
    return weights;
  }

  /** The layers, with their values in a walk by {@link #rule}. */
  public List<Network.Layer> layers(Trace trace) {
    return layers.stream().map(layer -> layer.finish(trace)).toList();
  }

  /** The operators' meaning, with parameters for constants and with dropout in training. */
  public Rule rule(Rule plain) {
    return given -> {
      OnnxNode node = given.node();
      Call call = given;
      call.graph().enter(owners.getOrDefault(node, node.name()));
      for (Map.Entry<Integer, Value> operand : operands.getOrDefault(node, Map.of()).entrySet()) {
        call = call.with(operand.getKey(), operand.getValue());
      }
      List<Value> results = new ArrayList<>(plain.apply(call));
      Value y = results.get(0);
      Draft dropout = dropouts.get(node);
      if (dropout != null) {
        y = Composites.dropout(y, dropout.name, ratio(call));
      }
      Function<Call, Value> replacement = replacements.get(node);
      results.set(0, replacement != null ? replacement.apply(call).reshape(y.shape()) : y);
      return results;
    };
  }

  /** The name for a layer with weights: PyTorch's, if they are named as in a state_dict. */
  static String nameOf(Step step, int weights) {
    String name = step.call().has(weights) ? step.call().node().inputs().get(weights) : "";
    return name.endsWith(WEIGHT) && !name.equals(WEIGHT)
        ? name.substring(0, name.length() - WEIGHT.length())
        : step.call().node().name();
  }

  /** The share that a Dropout drops, or NaN if it is not one that can be a layer. */
  static double ratio(Call call) {
    double ratio =
        !call.has(1) || call.in(1).isConstant()
            ? Normalisations.decimal(call.real("ratio", 1, 0.5))
            : -1;
    return ratio >= 0 && ratio < 1 ? ratio : Double.NaN;
  }

  void add(Draft layer) {
    layers.add(layer);
    layer.nodes.forEach(node -> owners.put(node, layer.name));
  }

  /** Gives a layer a parameter that starts as this constant. */
  Value parameter(
      Draft layer,
      String field,
      Value constant,
      Parameter.Role role,
      double mean,
      double deviation) {
    Parameter parameter =
        new Parameter(layer.name, field, constant.bounds(), role, (float) mean, (float) deviation);
    layer.parameters.add(parameter);
    values.put(parameter, constant.data());
    return constant.graph().saved(parameter);
  }

  void setOperand(Step step, int input, Value value) {
    operands.computeIfAbsent(step.call().node(), node -> new HashMap<>()).put(input, value);
  }

  void replace(Step step, Function<Call, Value> meaning) {
    replacements.put(step.call().node(), meaning);
  }

  void setDropout(Step step, Draft layer) {
    dropouts.put(step.call().node(), layer);
  }
}
