package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import java.util.List;

/** Evaluates a node on constants. */
public final class Folder {
  private static final Rules RULES = new Rules();

  static {
    Sources.addTo(RULES);
    Rearrange.addTo(RULES);
    Indexing.addTo(RULES);
    Functions.addTo(RULES);
    Combinations.addTo(RULES);
    Reductions.addTo(RULES);
    Normalisations.addTo(RULES);
    Products.addTo(RULES);
    Sliding.addTo(RULES);
    Resampling.addTo(RULES);
    Quantisation.addTo(RULES);
  }

  private Folder() {}

  /** Whether {@link #fold} knows this operator. */
  public static boolean knows(String operator) {
    return RULES.has(operator);
  }

  /** The outputs of a node whose inputs are constant. */
  public static List<Constant> fold(Operands node) {
    List<Constant> outputs = RULES.apply(node);
    node.checkAllRead();
    return outputs;
  }

  /** The result of Shape or Size on a tensor of these sizes. */
  public static Constant measure(Operands node, List<Long> dims) {
    if (node.node().operator().equals("Size")) {
      return Constant.integers(List.of(dims.stream().reduce(1L, Math::multiplyExact)))
          .reshape(List.of());
    }
    int rank = dims.size();
    int start = Span.clamp(node.integer("start", 0), rank, 0, rank);
    int end = Span.clamp(node.integer("end", rank), rank, start, rank);
    return Constant.integers(dims.subList(start, end));
  }

  /** The type that a Cast gives. Saturation concerns only types that are not supported. */
  public static DataType castType(Operands node) {
    node.flag("saturate", true);
    return DataType.of(node.integer("to", 0));
  }
}
