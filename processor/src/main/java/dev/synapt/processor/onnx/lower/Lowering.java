package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Nonlinearity.Kind;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Parameter;
import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A file as layers.
 *
 * @param nodes the input and then the layers; empty if there are faults
 * @param faults one line for each node that cannot be compiled
 */
public record Lowering(List<Node> nodes, Map<Parameter, Constant> weights, List<String> faults) {
  /** The producer's name in the files that the runtime exports. */
  private static final String OUR_EXPORT = "Synapt";

  /**
   * Lowers a file with one input and one output.
   *
   * @param sample the input's sizes after the batch
   * @param last an activation to apply to the file's output
   * @throws Unsupported for a fault of the whole file
   */
  public static Lowering of(OnnxFile file, Batch batch, List<Integer> sample, Nonlinearity last) {
    Draft draft = new Draft();
    Layouts layouts = new Layouts(draft);
    Operators operators = new Operators(draft, layouts, batch, file.producer().equals(OUR_EXPORT));
    Walk walk = new Walk(draft, operators, batch, (int) file.opset());

    List<Integer> dims = Layouts.concat(List.of(1), sample);
    Constant.sizeOf(dims);
    Node input =
        draft.add(Graph.INPUT, new Op.Input(), List.of(), Nonlinearity.NONE, Flow.shapeOf(dims));
    String inputName = file.graph().inputs().get(0).name();
    Value result = walk.run(file.graph(), inputName, Flow.plain(input, dims));
    List<String> faults = walk.faults(result);
    if (!faults.isEmpty()) {
      return new Lowering(List.of(), Map.of(), faults);
    }
    if (!(result instanceof Flow output)) {
      throw new Unsupported("its output does not depend on its input's values");
    }
    Unsupported.unless(
        batch.single() || output.dims().get(0) == 1, "its output's first axis is not the batch");

    List<Node> nodes = Fusion.fuse(draft, finish(draft, layouts, output, last));
    Map<Parameter, Constant> weights = new LinkedHashMap<>();
    for (Node node : nodes.subList(1, nodes.size())) {
      for (Parameter parameter : Graph.parameters(node, draft.source(node).shape())) {
        weights.put(parameter, draft.weights(node, parameter.field()));
      }
    }
    return new Lowering(nodes, weights, List.of());
  }

  /** The last layer: the output in the file's order, with a sigmoid kept last for the log loss. */
  private static Node finish(Draft draft, Layouts layouts, Flow output, Nonlinearity last) {
    Node node = output.node();
    Flow plain = layouts.plain(output);
    if (node.activation().kind() == Kind.SIGMOID && !plain.node().equals(node)) {
      Flow before = layouts.plain(output.of(draft.source(node)));
      plain = draft.activate(node.name(), before, node.activation());
    }
    boolean needsLayer = !last.equals(Nonlinearity.NONE) || plain.node().inputs().isEmpty();
    return (needsLayer ? draft.activate("output", plain, last) : plain).node();
  }
}
