package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Value;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/** The table of operators, which each family fills. */
public final class Operators {
  /** The domain of scikit-learn's operators, as it stands before their names. */
  public static final String ML = "ai.onnx.ml.";

  /** The domain of the operators that ONNX Runtime's optimiser writes. */
  static final String MICROSOFT = "com.microsoft.";

  private static final Operators ALL = new Operators();

  private final Map<String, Rule> rules = new TreeMap<>();

  private Operators() {
    Arithmetic.addTo(this);
    Functions.addTo(this);
    Sources.addTo(this);
    Reshapes.addTo(this);
    Slices.addTo(this);
    Indexing.addTo(this);
    Reductions.addTo(this);
    Products.addTo(this);
    Convolutions.addTo(this);
    Pools.addTo(this);
    Normalisations.addTo(this);
    Resizing.addTo(this);
    Sampling.addTo(this);
    Signals.addTo(this);
    Recurrences.addTo(this);
    Attention.addTo(this);
    Quantisation.addTo(this);
    ControlFlow.addTo(this);
    Classical.addTo(this);
  }

  /** The operators that have a definition. */
  public static Set<String> names() {
    return Collections.unmodifiableSet(ALL.rules.keySet());
  }

  /** A node's outputs. */
  public static List<Value> apply(Call call) {
    Rule rule = ALL.rules.get(call.operator());
    if (rule == null) {
      throw new Misfit("this operator is not supported");
    }
    return rule.apply(call);
  }

  /** Defines an operator with one output. */
  void add(String name, Function<Call, Value> rule) {
    addSeveral(name, call -> List.of(rule.apply(call)));
  }

  void addSeveral(String name, Rule rule) {
    rules.put(name, rule);
  }
}
