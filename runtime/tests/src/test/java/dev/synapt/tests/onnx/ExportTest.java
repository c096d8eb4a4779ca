package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;
import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import ai.onnxruntime.OrtException;
import dev.synapt.Dataset;
import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.Dense;
import dev.synapt.annotation.Network;
import dev.synapt.data.Predictor;
import dev.synapt.data.Preprocessing;
import dev.synapt.data.Preprocessing.Contrast;
import dev.synapt.data.Preprocessing.Matrix;
import dev.synapt.data.Preprocessing.Rescale;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import dev.synapt.onnx.Onnx;
import dev.synapt.tests.support.Closeness;
import dev.synapt.tests.support.Compiled;
import dev.synapt.tests.support.RandomNet;
import dev.synapt.tests.support.ReferenceCase;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** ONNX Runtime runs an export as we run its model, and importing it gives the same net. */
class ExportTest {
  @TempDir Path folder;

  @Network(input = {2, 2, 3})
  interface Small extends Model {
    @Dense(units = 2)
    Layer output();
  }

  @Tag("slow")
  @Test
  void referenceNets() {
    // SequenceExportTest has these, since they need inputs of their own.
    List<String> sequences =
        List.of("Encoder", "Forecast", "Gpt", "Segmenter", "Sentiment", "Tagger");
    roundTrip(
        ReferenceCase.all().stream()
            .filter(net -> !net.direct() && !sequences.contains(net.name()))
            .map(ReferenceCase::load)
            .toList());
  }

  @Test
  void randomGraphs() {
    roundTrip(LongStream.range(0, 4).mapToObj(ExportTest::draw).toList());
  }

  @Tag("slow")
  @Test
  void moreRandomGraphs() {
    roundTrip(LongStream.range(4, 34).mapToObj(ExportTest::draw).toList());
  }

  @Test
  void preprocessingAndClassNames() throws OrtException {
    Small model = ExportTest_SmallImpl.create(1);
    Preprocessing steps =
        Preprocessing.of(
                new Rescale(new float[] {1, -2}, new float[] {3, 0.5f}),
                new Contrast(2, 0.1f),
                new Rescale(Ort.noise(4), Ort.noise(4)),
                new Matrix(12, Ort.noise(144)))
            .then(Preprocessing.standardiseTargets(Dataset.of(Ort.noise(60), Ort.noise(10), 5)));
    Predictor.attach(model, steps, List.of("größe", "a \"b\""));
    float[] raw = Ort.noise(36);
    Path file = folder.resolve("small.onnx");

    Onnx.export(model, file);
    assertClose("raw", Ort.predict(file, raw), Predictor.of(model).predict(raw), Closeness.DIRECT);
    assertThat(Ort.metadata(file)).containsEntry("class_names", "[\"größe\",\"a \\\"b\\\"\"]");

    Onnx.exportWithoutPreprocessing(model, file);
    assertClose("bare", Ort.predict(file, raw), model.predict(raw), Closeness.DIRECT);
  }

  /** Rounding up gives the height one more window. The width's would start past the input. */
  @Test
  void poolsThatRoundUpDeclareTheShapesThatTheyHave() {
    List<Source> sources = new ArrayList<>();
    for (String pool : List.of("MaxPool", "AveragePool")) {
      for (int padding = 0; padding < 2; padding++) {
        Sketch s = new Sketch(22, "n", 1, 5, 5);
        String pooled =
            s.op(
                pool,
                X,
                list("kernel_shape", 2, 1 + padding),
                list("strides", 2, 3 - padding),
                list("pads", 0, padding, 0, padding),
                set("ceil_mode", 1),
                set(pool.equals("MaxPool") ? "storage_order" : "count_include_pad", padding));
        s.op("Add", pooled, s.weights(3, 2 + padding));
        sources.add(new Source(s.write(folder.resolve(pool + padding + ".onnx"))));
      }
    }
    Imports imports = new Imports(sources);
    float[] inputs = Ort.noise(50);
    Path export = folder.resolve("export.onnx");
    for (Source source : sources) {
      Model model = imports.pretrained(source);
      Onnx.export(model, export);
      assertClose(
          "the export", Ort.predict(export, inputs), model.predict(inputs), Closeness.DIRECT);
    }
  }

  @Test
  void anImportThatLayersCannotDescribeIsRefused() {
    Sketch s = new Sketch(17, "n", 2);
    s.op("Cos", X);
    Model model = Imports.pretrained(s.write(folder.resolve("cos.onnx")), "");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Onnx.export(model, folder.resolve("export.onnx")))
        .withMessageContaining("a graph that layers cannot describe");
  }

  /** A random graph in which no bias or statistic is at its initial value. */
  private static Model draw(long seed) {
    Model model = Compiled.shared(RandomNet.NAME, new RandomNet(seed, true).source()).create(seed);
    for (TensorSpec tensor : ModelState.of(model).spec().tensors()) {
      if (tensor.deviation() == 0) {
        float[] values = Ort.noise(tensor.size());
        for (int i = 0; i < values.length; i++) {
          values[i] = tensor.mean() + (float) Math.tanh(values[i]) / 2;
        }
        model.setParameter(tensor.name(), values);
      }
    }
    return model;
  }

  private void roundTrip(List<Model> models) {
    List<String> files = IntStream.range(0, models.size()).mapToObj(i -> i + ".onnx").toList();
    for (int i = 0; i < files.size(); i++) {
      Onnx.export(models.get(i), folder.resolve(files.get(i)));
    }
    List<Source> sources = files.stream().map(file -> new Source(folder.resolve(file))).toList();
    Imports imports = new Imports(sources);
    for (int i = 0; i < files.size(); i++) {
      Model model = models.get(i);
      NetSpec spec = ModelState.of(model).spec();
      float[] inputs = Ort.noise(3 * spec.inputSize());
      float[] expected = Ort.predict(folder.resolve(files.get(i)), inputs);
      assertClose(files.get(i), model.predict(inputs), expected, Closeness.TRANSFORMED);
      imports.checkPredict(sources.get(i), inputs, expected);

      Model again = imports.pretrained(sources.get(i));
      assertThat(structure(again)).isEqualTo(structure(model));
      for (TensorSpec tensor : spec.tensors()) {
        assertThat(again.parameter(tensor.name())).isEqualTo(model.parameter(tensor.name()));
      }
    }
  }

  private static List<List<Object>> structure(Model model) {
    return ModelState.of(model).spec().layers().stream()
        .map(
            layer ->
                List.of(
                    layer.name(),
                    layer.kind(),
                    layer.inputs(),
                    layer.shape(),
                    layer.activation(),
                    layer.settings()))
        .toList();
  }
}
