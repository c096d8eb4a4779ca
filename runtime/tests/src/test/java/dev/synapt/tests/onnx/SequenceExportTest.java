package dev.synapt.tests.onnx;

import static dev.synapt.tests.support.Closeness.assertClose;

import dev.synapt.Model;
import dev.synapt.data.Sequences;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.onnx.Onnx;
import dev.synapt.tests.support.Closeness;
import dev.synapt.tests.support.Compiled;
import dev.synapt.tests.support.RandomNet;
import dev.synapt.tests.support.ReferenceCase;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** ONNX Runtime runs the export of a sequence net as we run the net, on short samples too. */
class SequenceExportTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"Encoder", "Forecast", "Gpt", "Segmenter", "Sentiment", "Tagger"})
  void referenceNets(String name) {
    check(name, new ReferenceCase(name, false).load());
  }

  @Tag("slow")
  @Test
  void randomNets() {
    for (long seed = 0; seed < 10; seed++) {
      String source = RandomNet.ofSequences(seed).source();
      check(source, Compiled.shared(RandomNet.NAME, source).create(seed));
    }
  }

  private void check(String what, Model model) {
    Path file = folder.resolve("net.onnx");
    Onnx.export(model, file);
    float[] inputs = inputs(ModelState.of(model).spec());
    assertClose(what, model.predict(inputs), Ort.predict(file, inputs), Closeness.TRANSFORMED);
  }

  /** Three samples. Ids come as a whole sample, half of one, and one id alone. */
  static float[] inputs(NetSpec net) {
    int size = net.inputSize();
    int tokens = Ids.tokens(net);
    if (tokens == 0) {
      return Ort.noise(3 * size);
    }
    SplittableRandom random = new SplittableRandom(size);
    return Sequences.fill(
        IntStream.of(size, (size + 1) / 2, 1)
            .mapToObj(length -> random.ints(length, 0, tokens).toArray())
            .toArray(int[][]::new),
        size);
  }
}
