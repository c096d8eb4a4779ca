package dev.synapt.benchmarks.contenders;

import dev.synapt.Model;
import dev.synapt.Tensor;
import java.util.HashMap;
import java.util.Map;

/** Runs a model through {@link Model#run}, which allocates its results. */
public record SynaptGraph(Model model, Map<String, Tensor> inputs) implements Graph {
  /** A tensor's values, whatever its type. */
  public static float[] values(Tensor tensor) {
    if (tensor.holdsFloats()) {
      return tensor.floats();
    }
    long[] longs = tensor.longs();
    float[] values = new float[longs.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) longs[i];
    }
    return values;
  }

  @Override
  public Map<String, float[]> results() {
    Map<String, float[]> results = new HashMap<>();
    model.run(inputs).forEach((name, tensor) -> results.put(name, values(tensor)));
    return results;
  }

  @Override
  public void run(int steps) {
    for (int step = 0; step < steps; step++) {
      model.run(inputs);
    }
  }

  @Override
  public void close() {}
}
