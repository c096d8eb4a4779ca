package dev.synapt.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The arrays of a round's message laid end to end, so that it can be cut into equal pieces. */
record Layout(List<Layout.Entry> entries, long length) implements Serializable {
  /**
   * One array.
   *
   * @param weight whether it is among the message's weights, and not its other arrays
   */
  record Entry(boolean weight, String name, long start, int length) implements Serializable {}

  /** The layout of all messages with the names and lengths of this one. */
  static Layout of(Tensors message) {
    List<Entry> entries = new ArrayList<>();
    long start = 0;
    for (boolean weight : new boolean[] {true, false}) {
      for (var array : (weight ? message.weights : message.arrays).entrySet()) {
        entries.add(new Entry(weight, array.getKey(), start, array.getValue().length));
        start += array.getValue().length;
      }
    }
    return new Layout(entries, start);
  }

  /** A message of zeros. */
  Tensors zeros() {
    Tensors message = new Tensors();
    for (Entry entry : entries) {
      (entry.weight ? message.weights : message.arrays).put(entry.name, new float[entry.length]);
    }
    return message;
  }

  /** A copy of at most {@code most} values of a message, from that place on. */
  float[] cut(Tensors message, long from, int most) {
    float[] piece = new float[(int) Math.min(most, length - from)];
    copy(message, from, piece, false);
    return piece;
  }

  /** Writes a piece into a message, at that place. */
  void paste(Tensors message, long from, float[] piece) {
    copy(message, from, piece, true);
  }

  private void copy(Tensors message, long from, float[] piece, boolean intoMessage) {
    for (Entry entry : entries) {
      long first = Math.max(from, entry.start);
      long count = Math.min(from + piece.length, entry.start + entry.length) - first;
      if (count > 0) {
        float[] array =
            Objects.requireNonNull(
                (entry.weight ? message.weights : message.arrays).get(entry.name));
        int inArray = (int) (first - entry.start);
        int inPiece = (int) (first - from);
        if (intoMessage) {
          System.arraycopy(piece, inPiece, array, inArray, (int) count);
        } else {
          System.arraycopy(array, inArray, piece, inPiece, (int) count);
        }
      }
    }
  }
}
