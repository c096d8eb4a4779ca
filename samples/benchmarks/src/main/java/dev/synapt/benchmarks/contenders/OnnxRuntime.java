package dev.synapt.benchmarks.contenders;

import dev.synapt.Tensor;
import dev.synapt.internal.spec.NetSpec;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Arrays;

/** Predicts with ONNX Runtime, on a graph with one input and one output. */
public final class OnnxRuntime implements Contender {
  private final NetSpec spec;
  private final OnnxRuntimeGraph graph;

  /** Opens an ONNX file that holds the net described. */
  public OnnxRuntime(Path file, NetSpec spec, Task task) {
    this.spec = spec;
    float[] values = new Samples(spec, task.batch()).inputs();
    graph =
        new OnnxRuntimeGraph(
            file,
            task.threads(),
            (name, declared) -> {
              int[] shape = Arrays.stream(declared).mapToInt(size -> (int) size).toArray();
              shape[0] = task.batch();
              return Tensor.of(values, shape);
            });
  }

  /** Sends each sample through the very call that is timed, as the first of its batch. */
  @Override
  public float[] outputs(float[] values) {
    int count = values.length / spec.inputSize();
    float[] results = new float[count * spec.outputSize()];
    FloatBuffer input = graph.firstInput();
    for (int sample = count - 1; sample >= 0; sample--) {
      input.put(0, values, sample * spec.inputSize(), spec.inputSize());
      float[] batch = graph.results().values().iterator().next();
      System.arraycopy(batch, 0, results, sample * spec.outputSize(), spec.outputSize());
    }
    return results;
  }

  @Override
  public void run(int steps) {
    graph.run(steps);
  }

  @Override
  public void close() {
    graph.close();
  }
}
