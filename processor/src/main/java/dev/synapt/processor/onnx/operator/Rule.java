package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Value;
import java.util.List;

/** What an operator means. */
@FunctionalInterface
public interface Rule {
  /**
   * The node's outputs, or the first few of them.
   *
   * @throws dev.synapt.processor.graph.Misfit with the reason, if the node cannot be compiled
   */
  List<Value> apply(Call call);
}
