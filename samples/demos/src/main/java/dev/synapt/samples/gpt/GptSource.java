package dev.synapt.samples.gpt;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;

/**
 * The resource {@code Gpt.java} at the user's sizes. A net's sizes are fixed when it is compiled.
 */
final class GptSource {
  /** The interface's name, in the default package. */
  static final String NAME = "Gpt";

  private GptSource() {}

  /** The source with these values for its constants. */
  static String with(Map<String, Integer> constants) {
    try (InputStream in =
        Objects.requireNonNull(GptSource.class.getResourceAsStream(NAME + ".java"))) {
      String source = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      for (Map.Entry<String, Integer> constant : constants.entrySet()) {
        String start = "int " + constant.getKey() + " = ";
        source = source.replaceFirst(start + "\\d+", start + constant.getValue());
      }
      return source;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
