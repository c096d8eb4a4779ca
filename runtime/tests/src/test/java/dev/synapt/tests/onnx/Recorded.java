package dev.synapt.tests.onnx;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Tensor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A folder with a model, what its annotation needs, and the inputs and outputs of some runs. */
record Recorded(Path folder) {
  private static final Pattern ENTRY =
      Pattern.compile("\"(\\d+)\\.(input|output)\\.([^\"]*)\": ?\\{([^}]*)}");

  /** The folders in one, by name. */
  static List<Recorded> in(Path parent) {
    try (Stream<Path> folders = Files.list(parent)) {
      List<Recorded> all = folders.sorted().map(Recorded::new).toList();
      assertThat(all).isNotEmpty();
      return all;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String name() {
    return folder.getFileName().toString();
  }

  Source source() {
    Path attributes = folder.resolve("attributes");
    String text =
        Files.exists(attributes)
            ? ", " + new String(bytes(attributes), StandardCharsets.UTF_8).strip()
            : "";
    return new Source(folder.resolve("model.onnx"), text);
  }

  /** Checks that each run's inputs give its outputs. */
  void check(String how, UnaryOperator<Map<String, Tensor>> model) {
    byte[] bytes = bytes(folder.resolve("expected.safetensors"));
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int length = (int) buffer.getLong();
    Map<String, Map<String, Tensor>> inputs = new TreeMap<>();
    Map<String, Map<String, Tensor>> outputs = new TreeMap<>();
    for (Matcher entry =
            ENTRY.matcher(new String(bytes, Long.BYTES, length, StandardCharsets.UTF_8));
        entry.find(); ) {
      buffer.position(Long.BYTES + length + numbers(entry.group(4), "data_offsets")[0]);
      (entry.group(2).equals("input") ? inputs : outputs)
          .computeIfAbsent(entry.group(1), run -> new TreeMap<>())
          .put(entry.group(3), tensor(entry.group(4), buffer));
    }
    assertThat(inputs).isNotEmpty();
    inputs.forEach(
        (run, given) ->
            Tensors.assertMatch(name() + " " + how, model.apply(given), outputs.get(run)));
  }

  private static Tensor tensor(String fields, ByteBuffer buffer) {
    int[] shape = numbers(fields, "shape");
    int count = Arrays.stream(shape).reduce(1, (a, b) -> a * b);
    if (fields.contains("I64")) {
      long[] values = new long[count];
      buffer.asLongBuffer().get(values);
      return Tensor.of(values, shape);
    }
    float[] values = new float[count];
    buffer.asFloatBuffer().get(values);
    return Tensor.of(values, shape);
  }

  private static int[] numbers(String fields, String key) {
    String list = fields.replaceAll(".*\"" + key + "\": ?\\[([^]]*)].*", "$1");
    return Stream.of(list.split(", ?"))
        .filter(text -> !text.isEmpty())
        .mapToInt(Integer::parseInt)
        .toArray();
  }

  private static byte[] bytes(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
