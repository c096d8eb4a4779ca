package dev.synapt.benchmarks;

import dev.synapt.Tensor;
import dev.synapt.internal.data.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One call of an ONNX model, from the files beside it. {@code expected.safetensors} holds the
 * tensors {@code 0.input.NAME} and {@code 0.output.NAME}, as F32 or I64.
 *
 * @param attributes what {@code @FromOnnx} needs beside the path: the file {@code attributes}
 */
record Recording(Map<String, Tensor> inputs, Map<String, Tensor> outputs, String attributes) {
  static Recording beside(Path model) {
    try {
      Path attributes = model.resolveSibling("attributes");
      byte[] file = Files.readAllBytes(model.resolveSibling("expected.safetensors"));
      return new Recording(
          tensors(file, "0.input."),
          tensors(file, "0.output."),
          Files.exists(attributes) ? Files.readString(attributes).strip() : "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The runtime's reader is for weights, and passes over integers. */
  private static Map<String, Tensor> tensors(byte[] file, String prefix) {
    int length = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).getInt();
    Json header = Json.parse(new String(file, Long.BYTES, length, StandardCharsets.UTF_8));
    Map<String, Tensor> tensors = new HashMap<>();
    for (Object key : ((Map<?, ?>) header.value()).keySet()) {
      if (key instanceof String name && name.startsWith(prefix)) {
        Json entry = header.get(name);
        int[] offsets = ints(entry.get("data_offsets"));
        ByteBuffer bytes =
            ByteBuffer.wrap(file, Long.BYTES + length + offsets[0], offsets[1] - offsets[0]);
        tensors.put(
            name.substring(prefix.length()), tensor(entry, bytes.order(ByteOrder.LITTLE_ENDIAN)));
      }
    }
    if (tensors.isEmpty()) {
      throw new IllegalArgumentException("expected.safetensors has no tensor " + prefix + "NAME");
    }
    return tensors;
  }

  private static Tensor tensor(Json entry, ByteBuffer bytes) {
    int[] shape = ints(entry.get("shape"));
    String type = entry.get("dtype").text();
    switch (type) {
      case "F32" -> {
        float[] floats = new float[bytes.remaining() / Float.BYTES];
        bytes.asFloatBuffer().get(floats);
        return Tensor.of(floats, shape);
      }
      case "I64" -> {
        long[] longs = new long[bytes.remaining() / Long.BYTES];
        bytes.asLongBuffer().get(longs);
        return Tensor.of(longs, shape);
      }
      default ->
          throw new IllegalArgumentException(
              "expected.safetensors holds " + type + ", not F32 or I64");
    }
  }

  private static int[] ints(Json list) {
    return list.items().stream().mapToInt(item -> (int) item.number()).toArray();
  }

  /** An input of the file, which for Synapt may be an integer that a {@code @Port} replaces. */
  Tensor inputOrConstant(String name) {
    Tensor input = inputs.get(name);
    if (input != null) {
      return input;
    }
    Matcher constant =
        Pattern.compile(Pattern.quote('"' + name + '"') + ",\\s*constant\\s*=\\s*(-?\\d+)")
            .matcher(attributes);
    if (!constant.find()) {
      throw new IllegalArgumentException("expected.safetensors has no input " + name);
    }
    return Tensor.of(new long[] {Long.parseLong(constant.group(1))});
  }
}
