package dev.synapt.benchmarks.contenders;

import dev.synapt.Model;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.NetSpec;

/** Predicts through {@link Model#predict(float[], float[])}. */
public final class SynaptPrediction implements Contender {
  private final Model model;
  private final float[] inputs;
  private final float[] outputs;

  /** Uses the model on the back end that it has. */
  public SynaptPrediction(Model model, Task task) {
    this.model = model;
    model.useThreads(task.threads());
    NetSpec spec = ModelState.of(model).spec();
    inputs = new Samples(spec, task.batch()).inputs();
    outputs = new float[task.batch() * spec.outputSize()];
  }

  @Override
  public float[] outputs(float[] values) {
    return model.predict(values);
  }

  @Override
  public void run(int steps) {
    for (int step = 0; step < steps; step++) {
      model.predict(inputs, outputs);
    }
  }

  @Override
  public void close() {}
}
