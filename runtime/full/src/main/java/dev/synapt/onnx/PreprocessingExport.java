package dev.synapt.onnx;

import dev.synapt.data.Preprocessing.Contrast;
import dev.synapt.data.Preprocessing.Matrix;
import dev.synapt.data.Preprocessing.Rescale;
import dev.synapt.data.Preprocessing.Step;
import dev.synapt.internal.spec.NetSpec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Writes preprocessing as ONNX nodes, for samples of one shape. */
record PreprocessingExport(GraphBuilder graph, List<Integer> shape) {
  private static final String NAME = "preprocessing";

  /** Applies a step to {@code x}, and returns the name of the result. */
  String apply(Step step, String x) {
    if (step instanceof Rescale rescale) {
      return node("Mul", node("Sub", x, spread(rescale.centre())), spread(rescale.scale()));
    }
    if (step instanceof Contrast contrast) {
      String axes = graph.integers(IntStream.rangeClosed(1, shape.size()).boxed().toList());
      String centred = node("Sub", x, node("ReduceMean", x, axes));
      String freedom = graph.constant(Math.max(1, NetSpec.size(shape) - 1));
      String variance = node("Div", node("ReduceSumSquare", centred, axes), freedom);
      String deviation = node("Max", node("Sqrt", variance), graph.constant(contrast.floor()));
      return node("Mul", centred, node("Div", graph.constant(contrast.target()), deviation));
    }
    Matrix matrix = (Matrix) step;
    String weights = graph.constant(List.of(matrix.size(), matrix.size()), matrix.weights());
    String product = graph.node(NAME, "Gemm", Map.of("transB", 1), node("Flatten", x), weights);
    return node("Reshape", product, graph.sampleShape(shape));
  }

  /** Takes a regression's outputs back to the units of its raw targets. */
  String undo(Rescale targets, String outputs) {
    return node("Add", node("Div", outputs, spread(targets.scale())), spread(targets.centre()));
  }

  /** A constant in which each of these values covers an equal run of a sample. */
  private String spread(float[] values) {
    if (values.length == 1 || values.length == shape.get(0)) {
      List<Integer> dims = new ArrayList<>(Collections.nCopies(shape.size(), 1));
      dims.set(0, values.length);
      return graph.constant(dims, values);
    }
    float[] all = new float[NetSpec.size(shape)];
    for (int i = 0; i < all.length; i++) {
      all[i] = values[i / (all.length / values.length)];
    }
    return graph.constant(shape, all);
  }

  private String node(String operator, String... inputs) {
    return graph.node(NAME, operator, inputs);
  }
}
