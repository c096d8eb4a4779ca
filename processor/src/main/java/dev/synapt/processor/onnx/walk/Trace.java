package dev.synapt.processor.onnx.walk;

import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxNode;
import java.util.List;
import java.util.Map;

/**
 * What a walk found.
 *
 * @param outputs none if there are faults
 * @param steps in order, with those of branches and bodies
 * @param faults one line for each node that cannot be compiled
 * @param quantised whether integer arithmetic was replaced by that of floats
 */
public record Trace(
    Graph graph,
    List<Wire> inputs,
    List<Wire> outputs,
    Map<OnnxNode, Step> steps,
    List<String> faults,
    boolean quantised) {
  /** This walk's value for a tensor of another walk through the same file. */
  public Value value(Wire wire) {
    Step step = steps.get(wire.producer());
    return step == null
        ? wire.value()
        : step.outputs().get(step.call().node().outputs().indexOf(wire.name())).value();
  }
}
