package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;
import static dev.synapt.tests.support.Closeness.assertClose;

import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.internal.ModelState;
import dev.synapt.tests.support.Closeness;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Narrow groups, as in RegNet, are packed as one filter with zeros between them. */
class GroupedTrainingTest {
  @Test
  void winogradLearnsNoWeightsBetweenGroups(@TempDir Path folder) {
    Sketch s = new Sketch(17, "n", 40, 8, 8);
    s.op("Conv", X, s.weights(40, 8, 3, 3), set("group", 5), list("pads", 1, 1, 1, 1));
    Model model = Imports.pretrained(s.write(folder.resolve("m.onnx")), ", loss = Loss.QUADRATIC");
    float[] image = Ort.noise(40 * 8 * 8);
    Trainer.of(model)
        .optimizer(Sgd.rate(1e-3))
        .batchSize(1)
        .epochs(1)
        .fit(Dataset.of(image, image, 1));

    Model copy = Imports.pretrained(folder.resolve("m.onnx"), "");
    ModelState.of(model)
        .spec()
        .tensors()
        .forEach(tensor -> copy.setParameter(tensor.name(), model.parameter(tensor.name())));
    assertClose(
        "the trained model", model.predict(image), copy.predict(image), Closeness.TRANSFORMED);
  }
}
