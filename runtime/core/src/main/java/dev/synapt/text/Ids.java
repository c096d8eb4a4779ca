package dev.synapt.text;

import java.util.Arrays;

/** A growing list of token ids. */
final class Ids {
  private int[] values = new int[32];
  private int size;

  void add(int id) {
    if (size == values.length) {
      values = Arrays.copyOf(values, 2 * size);
    }
    values[size++] = id;
  }

  int size() {
    return size;
  }

  /** Forgets all but the first {@code count}. */
  void keep(int count) {
    size = Math.min(size, count);
  }

  int[] toArray() {
    return Arrays.copyOf(values, size);
  }
}
