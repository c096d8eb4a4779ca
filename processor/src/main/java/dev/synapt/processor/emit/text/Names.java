package dev.synapt.processor.emit.text;

import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Turns layers' names, which may be any text, into identifiers and comments that are safe. */
public final class Names {
  private static final int LONGEST_STEM = 40;

  private final Map<String, String> stems = new HashMap<>();

  /** Gives each node a stem that differs from the others in more than case. */
  public Names(Graph graph) {
    Set<String> taken = new HashSet<>();
    for (Node node : graph.nodes()) {
      String base = lettersAndDigits(node.name());
      String stem = base;
      for (int i = 2; !taken.add(stem.toLowerCase(Locale.ROOT)); i++) {
        stem = base + "x" + i;
      }
      stems.put(node.name(), stem);
    }
  }

  /**
   * A layer's name in ASCII letters and digits. It may be a keyword or a class's name, so it is
   * only ever used with a prefix or suffix.
   */
  public String stem(String layer) {
    return Objects.requireNonNull(stems.get(layer), layer);
  }

  /** A buffer's name as a constant, such as {@code CONV1_WEIGHT}. */
  public String constant(Buffer buffer) {
    String role = buffer.role().replaceAll("([a-z])([A-Z])", "$1_$2");
    return (buffer.layer().isEmpty() ? "THE_" + role : stem(buffer.layer()) + "_" + role)
        .toUpperCase(Locale.ROOT);
  }

  /** What a kernel of that layer calls each of its buffers. Those of earlier layers are "in". */
  public static Map<Buffer, String> parameters(String layer, List<Buffer> buffers) {
    Map<Buffer, String> names = new LinkedHashMap<>();
    for (Buffer buffer : buffers) {
      String base = buffer.role();
      if (!buffer.layer().isEmpty() && !buffer.layer().equals(layer)) {
        base =
            switch (base) {
              case "out" -> "in";
              case "dOut" -> "dIn";
              default -> "other" + capitalised(base);
            };
      }
      String name = base;
      for (int i = 2; names.containsValue(name); i++) {
        name = base + i;
      }
      names.put(buffer, name);
    }
    return names;
  }

  /** The word with a capital first letter. */
  public static String capitalised(String word) {
    return word.substring(0, 1).toUpperCase(Locale.ROOT) + word.substring(1);
  }

  /** Text that can end no comment and start no escape, tag or markup. */
  public static String comment(String text) {
    String safe = text.replaceAll("[^A-Za-z0-9_.:/ \\u00c0-\\u1fff\\u3040-\\ud7a3-]", "_");
    return safe.length() > 2 * LONGEST_STEM ? safe.substring(0, 2 * LONGEST_STEM) + "..." : safe;
  }

  /** Java source with every character beyond ASCII as an escape. */
  public static String ascii(String source) {
    StringBuilder text = new StringBuilder(source.length());
    for (int i = 0; i < source.length(); i++) {
      char c = source.charAt(i);
      if (c < 0x7f) {
        text.append(c);
      } else {
        text.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
      }
    }
    return text.toString();
  }

  private static String lettersAndDigits(String name) {
    String plain =
        Normalizer.normalize(name, Normalizer.Form.NFD)
            .replace("ß", "ss")
            .replaceAll("[^A-Za-z0-9]", "");
    plain = plain.substring(Math.max(0, plain.length() - LONGEST_STEM));
    return plain.isEmpty() || Character.isDigit(plain.charAt(0)) ? "layer" + plain : plain;
  }
}
