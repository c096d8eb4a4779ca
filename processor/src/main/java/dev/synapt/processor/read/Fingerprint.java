package dev.synapt.processor.read;

import java.util.List;

/**
 * The hash that the runtime's {@code Fingerprint} computes by reflection. It is a sum over the
 * annotations, since reflection gives methods in no order.
 */
final class Fingerprint {
  private Fingerprint() {}

  /** The terms for the annotations of one method, or of the interface if the name is empty. */
  static long of(String method, List<Annotation> annotations) {
    long sum = 0;
    for (Annotation annotation : annotations) {
      String prefix = method + "@" + annotation.name();
      sum += hash(prefix);
      for (String attribute : annotation.values().keySet()) {
        StringBuilder text = new StringBuilder(prefix).append('.').append(attribute);
        for (Object value : annotation.list(attribute, Object.class)) {
          text.append(',').append(text(value));
        }
        sum += hash(text);
      }
    }
    return sum;
  }

  /** The term for a method that places a block. */
  static long placing(String method, DeclaredBlock block) {
    return hash(method + ":" + block.fingerprint());
  }

  private static String text(Object value) {
    if (value instanceof Annotation nested) {
      return Long.toString(of("", List.of(nested)));
    }
    return value instanceof Double real ? Double.toHexString(real) : value.toString();
  }

  private static long hash(CharSequence text) {
    long hash = 0;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash + text.charAt(i)) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 32;
    }
    return hash;
  }
}
