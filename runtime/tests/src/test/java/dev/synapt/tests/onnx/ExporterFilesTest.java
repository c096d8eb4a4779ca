package dev.synapt.tests.onnx;

import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.internal.ModelState;
import dev.synapt.onnx.Onnx;
import dev.synapt.tests.support.Closeness;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Files from PyTorch and Keras, which the scripts beside them wrote. */
class ExporterFilesTest {
  private static final Path FOLDER = Path.of("src/test/resources/dev/synapt/tests/onnx");
  private static final String RESIDUAL = "residual-17.onnx";
  static final List<String> FILES =
      List.of(
          "activations-13.onnx",
          "decoder-14.onnx",
          "residual-10.onnx",
          RESIDUAL,
          "signal-11.onnx",
          "keras-digits.onnx",
          "keras-mixed.onnx",
          "keras-signal.onnx");
  private static final Imports IMPORTS =
      new Imports(FILES.stream().map(ExporterFilesTest::source).toList());

  private static Source source(String file) {
    return new Source(FOLDER.resolve(file));
  }

  @ParameterizedTest
  @FieldSource("FILES")
  void agreesWithOnnxRuntimeAndSoDoesItsExport(String file, @TempDir Path scratch) {
    Model model = IMPORTS.pretrained(source(file));
    float[] inputs = Ort.noise(5 * ModelState.of(model).spec().inputSize());
    float[] expected = Ort.predict(FOLDER.resolve(file), inputs);
    IMPORTS.checkPredict(source(file), inputs, expected);

    Released.assertSameTensors(file, model);
    Onnx.export(model, scratch.resolve(file));
    assertClose(file, Ort.predict(scratch.resolve(file), inputs), expected, Closeness.DIRECT);
  }

  @Test
  void expandedActivationsJoinTheirLayers() {
    assertThat(Imports.outline(IMPORTS.pretrained(source("activations-13.onnx"))))
        .isEqualTo(
            "Dense+SILU Dense+GELU Dense+GELU_TANH Dense+LEAKY_RELU Dense+STEP"
                + " Identity+LOG_SOFTMAX Concat");
  }

  @Test
  void parametersKeepTheirPyTorchNames() {
    assertThat(IMPORTS.pretrained(source(RESIDUAL)).layers())
        .flatMap(layer -> layer.parameterNames())
        .contains("stem.weight", "stem.bias", "norm.running_var", "inner.weight", "head.bias");
  }

  @Test
  void netThatEndsInScoresCanBeFineTuned() {
    String attributes = ", activation = Activation.SOFTMAX, loss = Loss.LOG";
    Model model = Imports.pretrained(FOLDER.resolve(RESIDUAL), attributes);
    float[] inputs = Ort.noise(4 * 3 * 10 * 9);
    float[] targets = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    Trainer.of(model)
        .optimizer(Sgd.rate(0.05).momentum(0.9))
        .batchSize(4)
        .epochs(150)
        .fit(Dataset.of(inputs, targets, 4));
    assertThat(model.gradient(inputs, targets).loss()).isLessThan(0.1f);
  }
}
