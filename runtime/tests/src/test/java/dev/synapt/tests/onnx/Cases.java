package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.X;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.synapt.Tensor;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Sketches, each with some calls, that must run as they do in ONNX Runtime. */
final class Cases {
  private final Path folder;
  private final Map<Source, List<Map<String, Tensor>>> calls = new LinkedHashMap<>();

  Cases(Path folder) {
    this.folder = folder;
  }

  /** {@code attributes} follows the file's name in the annotation. */
  Source add(String name, Sketch sketch, String attributes, List<Map<String, Tensor>> inputs) {
    Source source = new Source(sketch.write(folder.resolve(name + ".onnx")), attributes);
    calls.put(source, inputs);
    return source;
  }

  /** One whose only input is {@link Sketch#X}. */
  Source add(String name, Sketch sketch, String attributes, Tensor... inputs) {
    return add(name, sketch, attributes, Stream.of(inputs).map(x -> Map.of(X, x)).toList());
  }

  Stream<DynamicTest> tests() {
    Imports imports = new Imports(List.copyOf(calls.keySet()));
    return calls.keySet().stream()
        .map(
            source ->
                dynamicTest(
                    source.file().getFileName().toString(),
                    () -> imports.checkRuns(source, calls.get(source))));
  }

  /** Standard normal values. */
  static Tensor noise(int... shape) {
    return Tensor.of(Ort.noise(IntStream.of(shape).reduce(1, (a, b) -> a * b)), shape);
  }
}
