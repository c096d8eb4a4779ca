package dev.synapt.benchmarks;

import dev.synapt.Backend;
import dev.synapt.Model;
import dev.synapt.benchmarks.contenders.Contender;
import dev.synapt.internal.ModelState;
import java.nio.file.Path;
import org.openjdk.jmh.runner.RunnerException;

/**
 * The job of timing one trial warm.
 *
 * @param expected the outputs that the contender must give for {@link Agreement#probe}
 * @param onnxFile the net as ONNX; the file need exist only for ONNX Runtime
 */
record Request(Trial trial, float[] expected, String onnxFile) implements TrialJob {
  @Override
  public Timing time() throws RunnerException {
    try (Model model = trial.net().open(Request.class.getClassLoader())) {
      Backend backend = trial.backend();
      try {
        if (backend != null) {
          model.use(backend);
        }
      } catch (IllegalStateException e) {
        throw new Unavailable(String.valueOf(e.getMessage()));
      }
      return Stopwatch.time(() -> enter(model), trial.task().batch()).on(model.backend());
    }
  }

  private Contender enter(Model model) {
    Contender contender = trial.library().enter(model, trial.task(), Path.of(onnxFile));
    float[] outputs = contender.outputs(Agreement.probe(ModelState.of(model).spec()));
    Agreement.require(trial.library().title(), outputs, expected);
    return contender;
  }
}
