package dev.synapt.tests.onnx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.synapt.Dataset;
import dev.synapt.Gradient;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.TensorSpec;
import dev.synapt.tests.support.Closeness;
import dev.synapt.tests.support.Command;
import dev.synapt.tests.support.Needs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** torchvision's nets, as the PyTorch of this machine exports them, with random weights. */
@Tag("slow")
class TorchvisionTest {
  private static final String PYTHON = "/usr/bin/python3";
  private static final Path SCRIPT =
      Path.of("src/test/resources/dev/synapt/tests/onnx/export_torchvision.py");
  private static final int IMAGE = 3 * 64 * 64;
  private static final int CLASSES = 4;
  private static final double FALL = 0.005;

  @ParameterizedTest
  @ValueSource(
      strings = {"shufflenet_v2_x0_5", "mobilenet_v3_small", "regnet_y_400mf", "efficientnet_b0"})
  void matchesOnnxRuntimeAndCanBeFineTuned(String name, @TempDir Path folder) throws IOException {
    Needs.provided(
        Files.isExecutable(Path.of(PYTHON))
            && Command.run(folder, PYTHON, "-c", "import torchvision").status() == 0,
        "python3-torchvision");
    Command.run(folder, PYTHON, SCRIPT.toAbsolutePath().toString(), name).succeeded();
    Source source =
        new Source(
            folder.resolve("model.onnx"), ", activation = Activation.SOFTMAX, loss = Loss.LOG");
    Imports imports = new Imports(List.of(source));
    float[] images = floats(folder.resolve("images"));
    float[] targets = new float[CLASSES * CLASSES];
    IntStream.range(0, CLASSES).forEach(i -> targets[i * CLASSES + i] = 1);
    assertThat(images).hasSize(CLASSES * IMAGE);
    imports.checkPredict(source, images, softmax(Ort.predict(source.file(), images)));

    Model model = imports.pretrained(source);
    Gradient before = model.gradient(images, targets);
    float[] expected = floats(folder.resolve("gradient"));
    // Rounding can flip a ReLU, which changes a few elements altogether.
    assertThat(Closeness.distance(before.input(), expected))
        .isLessThan(0.03 * Closeness.distance(expected, new float[expected.length]));

    // A short step down the gradient lowers the loss by the rate times the gradient's square.
    double square = 0;
    for (TensorSpec tensor : ModelState.of(model).spec().tensors()) {
      float[] slopes = tensor.trainable() ? before.of(tensor.name()) : new float[0];
      square += Math.pow(Closeness.distance(slopes, new float[slopes.length]), 2);
    }
    Trainer.of(model)
        .optimizer(Sgd.rate(FALL / square))
        .batchSize(CLASSES)
        .epochs(1)
        .fit(Dataset.of(images, targets, CLASSES));
    assertThat((double) before.loss() - model.gradient(images, targets).loss())
        .isCloseTo(FALL, withinPercentage(10));
  }

  private static float[] softmax(float[] scores) {
    float[] shares = new float[scores.length];
    for (int i = 0; i < scores.length; i++) {
      double sum = 0;
      for (int other = 0; other < CLASSES; other++) {
        sum += Math.exp(scores[i - i % CLASSES + other] - scores[i]);
      }
      shares[i] = (float) (1 / sum);
    }
    return shares;
  }

  private static float[] floats(Path file) throws IOException {
    FloatBuffer buffer =
        ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.nativeOrder()).asFloatBuffer();
    float[] values = new float[buffer.remaining()];
    buffer.get(values);
    return values;
  }
}
