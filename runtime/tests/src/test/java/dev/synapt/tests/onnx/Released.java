package dev.synapt.tests.onnx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Model;
import dev.synapt.internal.ModelState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The tensors that release 0.1.0 made of the tests' files. Its model files open only while their
 * names and shapes stay, and mean the same only while their elements keep their order and scale.
 */
final class Released {
  /** A line has a file, a tensor, its shape, and the sum of each element times cos(its index). */
  private static final Path TABLE =
      Path.of("src/test/resources/dev/synapt/tests/onnx/tensors-0.1.0.tsv");

  private Released() {}

  static void assertSameTensors(String file, Model model) {
    List<String[]> rows;
    try (Stream<String> lines = Files.lines(TABLE)) {
      rows = lines.map(line -> line.split("\t", -1)).filter(row -> row[0].equals(file)).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    assertThat(ModelState.of(model).spec().tensors())
        .map(tensor -> tensor.name() + tensor.shape())
        .isEqualTo(rows.stream().map(row -> row[1] + row[2]).toList());
    for (String[] row : rows) {
      float[] values = model.parameter(row[1]);
      assertThat(IntStream.range(0, values.length).mapToDouble(i -> values[i] * Math.cos(i)).sum())
          .as(row[1])
          .isCloseTo(Double.parseDouble(row[3]), within(1e-4));
    }
  }
}
