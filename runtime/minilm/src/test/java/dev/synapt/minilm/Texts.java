package dev.synapt.minilm;

import java.util.List;
import java.util.stream.IntStream;

/** Texts to compare vectors on, and the measures. */
final class Texts {
  static final List<String> ALL =
      List.of(
          "Hi",
          "Where is my card?",
          "When was it sent?",
          "The ferry leaves at dawn, unless the fog is thick; then it waits until noon.",
          "Crème brûlée für 中文 readers 😀 [SEP] and\ttabs\0too",
          "pneumonoultramicroscopicsilicovolcanoconiosis",
          "Rain fell on the old roof all night. ".repeat(13));

  private Texts() {}

  static double largestDifference(float[] a, float[] b) {
    return IntStream.range(0, Math.max(a.length, b.length))
        .mapToDouble(i -> Math.abs(a[i] - b[i]))
        .max()
        .orElseThrow();
  }

  /** Of two vectors of length 1. */
  static double cosine(float[] a, float[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
  }
}
