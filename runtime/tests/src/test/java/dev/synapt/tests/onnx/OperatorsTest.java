package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.synapt.Tensor;
import dev.synapt.processor.onnx.operator.Operators;
import dev.synapt.tests.support.Closeness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** An operator has one definition, which folds constants, runs and has a gradient. */
class OperatorsTest {
  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> constantsFoldToWhatOnnxRuntimeComputes() {
    return Definitions.all().stream()
        .map(
            each -> {
              Sketch s = new Sketch(each.opset(), 1);
              String constant = each.nodes().apply(s);
              String name = s.toString();
              s.outputs(constant, s.op("Relu", X));
              return dynamicTest(name, () -> checkFolded(s.write(folder.resolve("folded.onnx"))));
            });
  }

  private static void checkFolded(Path file) {
    Interpreted folded = Interpreted.of(new Source(file));
    Map<String, Tensor> input = Map.of(X, Tensor.of(new float[1], 1));
    assertThat(folded.network().outputs().get(0).value().isConstant()).isTrue();
    Map<String, Tensor> actual = folded.run(input);
    Map<String, Tensor> expected = Ort.run(file, input);
    Tensors.assertMatch("folded", actual, expected);
    expected.forEach(
        (name, tensor) -> {
          if (tensor.holdsFloats()) {
            assertClose(name, actual.get(name).floats(), tensor.floats(), Closeness.DIRECT);
          }
        });
  }

  @Tag("slow")
  @TestFactory
  Stream<DynamicTest> compiledCodeAgreesAndHasTheGradientsOfTheInterpreter() {
    Map<Source, Sketch> sketches = new LinkedHashMap<>();
    for (Definitions.Case each : Definitions.all()) {
      Sketch s = Sketch.live(each.opset());
      s.op("Unsqueeze", unsqueezing(s, each.opset(), s.cast(each.nodes().apply(s), Sketch.FLOAT)));
      if (s.given().length > 0) {
        Path file = s.write(folder.resolve(sketches.size() + ".onnx"));
        sketches.put(new Source(file, ", loss = Loss.QUADRATIC"), s);
      }
    }
    Imports imports = new Imports(List.copyOf(sketches.keySet()));
    return sketches.keySet().stream()
        .map(
            source ->
                dynamicTest(
                    sketches.get(source).toString().replaceAll("\\w+=(Slice|Reshape)\\[.*?] ", ""),
                    () -> {
                      float[] x = sketches.get(source).given();
                      imports.checkRuns(source, List.of(Map.of(X, Tensor.of(x, 1, x.length))));
                      imports.checkGradients(source, x);
                    }));
  }

  /** What makes a result the only sample of a batch. */
  private static Object[] unsqueezing(Sketch s, int opset, String result) {
    return new Object[] {result, opset < 13 ? list("axes", 0) : s.ints(0)};
  }

  @Test
  void theManualListsEveryOperator() throws IOException {
    String manual = Files.readString(Path.of("../../docs/onnx.md"));
    List<String> listed = new ArrayList<>();
    for (String row :
        manual.split("\n## Operators\n", -1)[1].split("\n#", -1)[0].lines().toList()) {
      if (row.startsWith("|")) {
        String[] cells = row.split("\\|", -1);
        Matcher domain = Pattern.compile("`([a-z.]+)`").matcher(cells[1]);
        String prefix = domain.find() ? domain.group(1) + "." : "";
        Pattern.compile("`(\\w+)`")
            .matcher(cells[2])
            .results()
            .forEach(name -> listed.add(prefix + name.group(1)));
      }
    }
    assertThat(listed).containsExactlyInAnyOrderElementsOf(Operators.names());
  }
}
