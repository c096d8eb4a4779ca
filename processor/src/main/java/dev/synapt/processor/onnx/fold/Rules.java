package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** How each operator is evaluated on constants. */
final class Rules {
  private final Map<String, Function<Operands, List<Constant>>> rules = new HashMap<>();

  void add(String operator, Function<Operands, Constant> rule) {
    addSeveral(operator, node -> List.of(rule.apply(node)));
  }

  /** For an operator with more than one output. */
  void addSeveral(String operator, Function<Operands, List<Constant>> rule) {
    rules.put(operator, rule);
  }

  boolean has(String operator) {
    return rules.containsKey(operator);
  }

  List<Constant> apply(Operands node) {
    Function<Operands, List<Constant>> rule = rules.get(node.node().operator());
    if (rule == null) {
      throw new Unsupported("this operator is not supported, even on constants");
    }
    return rule.apply(node);
  }
}
