package dev.synapt.processor.onnx.layers;

import dev.synapt.annotation.Activation;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.walk.Trace;
import dev.synapt.processor.onnx.walk.Wire;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Describes a graph as layers such as an {@code @Network} has, where that can be done. Such a model
 * can be exported, and model files depend on its layers' names and their tensors' shapes.
 */
final class Sequence {
  /** The producer's name in the files that the runtime exports. */
  private static final String OUR_EXPORT = "Synapt";

  private final Trace trace;
  private final Drafts drafts = new Drafts();
  private final Layouts layouts = new Layouts(drafts);
  private final Map<Wire, Flow> flows = new HashMap<>();
  private final Map<String, Function<Visit, Flow>> table = new HashMap<>();
  private final Curves curves = new Curves(drafts, layouts);
  private final Moves moves;

  Sequence(Layering layering, OnnxFile file, Trace trace) {
    this.trace = trace;
    Sums sums = new Sums(layering, drafts, layouts, curves);
    Filters filters = new Filters(layering, drafts, layouts, sums);
    moves = new Moves(drafts, layouts, file.producer().equals(OUR_EXPORT));
    add("Relu Sigmoid Tanh LeakyRelu Gelu Swish Clip Max Min", curves::single);
    add("Softmax LogSoftmax", curves::softmax);
    add("Cast CastLike", visit -> visit.flow(0));
    add("Add Sum Sub", sums::sum);
    add("Mul Div Neg", sums::product);
    add("Greater Less", sums::compare);
    add("HardSigmoid", sums::hardSigmoid);
    add("PRelu", sums::parametricRelu);
    add("Gemm MatMul", filters::dense);
    add("Conv ConvTranspose", filters::conv);
    add("BatchNormalization", filters::batchNorm);
    add("Dropout", filters::dropout);
    add("MaxPool AveragePool", filters::pool);
    add("GlobalAveragePool GlobalMaxPool ReduceMean ReduceMax ReduceSum", filters::reduce);
    add("Identity Reshape Flatten Squeeze Unsqueeze", moves::reshape);
    add("Transpose", moves::transpose);
    add("Concat", moves::concat);
    add("Slice", visit -> moves.slice(visit, 0));
    add("Gather", moves::gather);
    add("Pad", moves::pad);
  }

  private void add(String operators, Function<Visit, Flow> description) {
    List.of(operators.split(" ", -1)).forEach(name -> table.put(name, description));
  }

  /** The layers after the input, or none if they cannot say all that the graph does. */
  List<Draft> layers(Ending ending) {
    Wire input = trace.inputs().get(0);
    if (trace.inputs().size() > 1 || trace.outputs().size() > 1 || !fits(input.value())) {
      return List.of();
    }
    List<Integer> dims = input.value().bounds();
    Draft first = drafts.add("input", "Input", List.of(), Flow.shapeOf(dims));
    keep(input, Flow.plain(first, dims));
    trace.steps().values().forEach(step -> describe(new Visit(step, flows)));
    Wire result = trace.outputs().get(0);
    Flow output = flows.get(result);
    if (output == null || result.value().type() != Type.FLOAT) {
      return List.of();
    }
    List<Draft> layers = Fusion.of(drafts, finish(output, ending));
    if (!layers.isEmpty()) {
      layers.get(layers.size() - 1).value = walk -> ending.apply(walk.outputs().get(0).value());
    }
    return layers;
  }

  /** A node that no layer can describe may still be a part of an activation. */
  private void describe(Visit visit) {
    List<Wire> outputs = visit.step().outputs();
    if (outputs.isEmpty() || visit.result().isConstant() || !fits(visit.result())) {
      return;
    }
    try {
      Flow spelled = curves.spelled(visit, trace);
      Function<Visit, Flow> description = table.get(visit.call().operator());
      if (spelled != null) {
        keep(outputs.get(0), spelled);
      } else if (visit.is("Split")) {
        for (int i = 0; i < outputs.size(); i++) {
          keep(outputs.get(i), moves.slice(visit, i));
        }
      } else if (description != null
          && (visit.result().type() == Type.FLOAT || visit.result().is(Fn.LESS))) {
        keep(outputs.get(0), description.apply(visit));
      }
    } catch (Misfit e) {
      // Its output has no flow.
    }
  }

  private static boolean fits(Value value) {
    return (value.type() == Type.FLOAT || value.op() instanceof Op.Map)
        && value.loop() == null
        && value.count().isLiteral()
        && !value.count().is(0);
  }

  /** A layer that a node has just made shows that node's result. */
  private void keep(Wire wire, Flow flow) {
    if (flows.values().stream().noneMatch(other -> other.layer() == flow.layer())) {
      flow.layer().value = walk -> flow.stored(walk.value(wire).cast(Type.FLOAT));
      Optional.ofNullable(wire.producer()).ifPresent(flow.layer().nodes::add);
    }
    flows.put(wire, flow);
  }

  /** The last layer: the output in the file's order, with a sigmoid kept last for the log loss. */
  private Draft finish(Flow output, Ending ending) {
    Draft layer = output.layer();
    Flow plain = layouts.plain(output);
    if (layer.activation.name().equals("SIGMOID") && plain.layer() != layer) {
      plain =
          curves.activate(layer.name, layouts.plain(output.of(layer.source())), layer.activation);
    }
    if (ending.activation() == Activation.SOFTMAX) {
      return layouts.plain(curves.softmax("output", plain, List.of(ending.axis()), false)).layer();
    }
    return ending.activation() == Activation.NONE && !plain.layer().inputs.isEmpty()
        ? plain.layer()
        : curves.activate("output", plain, Curve.of(ending.activation().name())).layer();
  }
}
