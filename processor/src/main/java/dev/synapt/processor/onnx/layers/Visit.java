package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.operator.Call;
import dev.synapt.processor.onnx.walk.Step;
import dev.synapt.processor.onnx.walk.Wire;
import java.util.List;
import java.util.Map;

/** A node as those who describe it see it. Asking for what it lacks throws {@link Misfit}. */
record Visit(Step step, Map<Wire, Flow> known) {
  Call call() {
    return step.call();
  }

  String name() {
    return call().node().name();
  }

  boolean is(String operator) {
    return call().operator().equals(operator);
  }

  /** The first output. */
  Value result() {
    return step.output().value();
  }

  List<Integer> dims() {
    return result().bounds();
  }

  /** An input that layers give. */
  Flow flow(int input) {
    Flow flow = call().has(input) ? known.get(step.input(input)) : null;
    if (flow == null) {
      throw new Misfit("no layer gives its input");
    }
    return flow;
  }

  /** All the inputs, which layers must give. */
  List<Flow> flows() {
    return step.inputs().keySet().stream().map(this::flow).toList();
  }

  /** An input that is a constant of floats. */
  Value constant(int input) {
    return constant(call().in(input));
  }

  static Value constant(Value value) {
    Misfit.unless(value.isConstant() && value.type() == Type.FLOAT, "it needs constant floats");
    return value;
  }

  /** Which of two inputs is not a constant. */
  int varying() {
    Misfit.unless(step.inputs().size() == 2, "it needs two inputs");
    return call().in(0).isConstant() ? 1 : 0;
  }
}
