package dev.synapt.spark;

import dev.synapt.internal.train.Keys;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.sql.Row;

/** One partition's rows as Spark caches them: blocks of floats, each input beside its target. */
final class Shard implements Serializable {
  private static final long serialVersionUID = 1;

  /** Blocks stay below the size that G1 handles specially. */
  private static final int BLOCK_VALUES = 100_000;

  private final Column label;
  private final int inputSize;
  private final int width;
  private final int rowsInBlock;
  private final float[][] blocks;
  private final int[] order;
  private final long fingerprint;

  /**
   * Reads and checks the rows, which hold the features and then the label.
   *
   * @param probabilities whether the loss needs targets from 0 to 1
   * @param byContent whether to number the rows by their hashes, and not as they arrive. A shuffle
   *     that is repeated delivers the same rows in another order.
   */
  Shard(
      Iterator<Row> given,
      Column features,
      Column labels,
      boolean probabilities,
      boolean byContent) {
    Row first = given.hasNext() ? given.next() : null;
    label = first == null ? labels : labels.like(first.get(1));
    inputSize = features.size();
    width = inputSize + label.size();
    rowsInBlock = Math.max(1, BLOCK_VALUES / width);
    List<float[]> filled = new ArrayList<>();
    LongStream.Builder hashed = LongStream.builder();
    Row row = first;
    while (row != null) {
      float[] block = new float[rowsInBlock * width];
      int at = 0;
      for (; at < block.length && row != null; at += width) {
        features.read(row.get(0), block, at);
        label.read(row.get(1), block, at + inputSize);
        if (probabilities && label.kind() != Column.Kind.CLASS_IDS) {
          requireProbabilities(label, block, at + inputSize);
        }
        hashed.add(hash(block, at, at + width));
        row = given.hasNext() ? given.next() : null;
      }
      filled.add(at == block.length ? block : Arrays.copyOf(block, at));
    }
    blocks = filled.toArray(float[][]::new);
    long[] hashes = hashed.build().toArray();
    order = byContent ? sortedBy(hashes) : IntStream.range(0, hashes.length).toArray();
    fingerprint = Arrays.stream(order).mapToLong(index -> hashes[index]).reduce(0, Keys::at);
  }

  int size() {
    return order.length;
  }

  /** A hash of all the values, in the order in which the rows are numbered. */
  long fingerprint() {
    return fingerprint;
  }

  /** Writes one row's input and target. */
  void copy(int row, float[] inputs, int inputOffset, float[] targets, int targetOffset) {
    float[] block = blocks[order[row] / rowsInBlock];
    int at = order[row] % rowsInBlock * width;
    System.arraycopy(block, at, inputs, inputOffset, inputSize);
    System.arraycopy(block, at + inputSize, targets, targetOffset, width - inputSize);
    label.expand(targets, targetOffset);
  }

  private static void requireProbabilities(Column label, float[] block, int offset) {
    for (int i = offset; i < offset + label.size(); i++) {
      if (block[i] < 0 || block[i] > 1) {
        throw new IllegalArgumentException(
            "Column \""
                + label.name()
                + "\" holds "
                + block[i]
                + ", but the log loss needs 0 to 1.");
      }
    }
  }

  private static long hash(float[] values, int from, int to) {
    long hash = 0;
    for (int i = from; i < to; i++) {
      hash = Long.rotateLeft(hash + Float.floatToRawIntBits(values[i]), 29) * 0x9e3779b97f4a7c15L;
    }
    return hash;
  }

  private static int[] sortedBy(long[] hashes) {
    return IntStream.range(0, hashes.length)
        .boxed()
        .sorted(Comparator.comparingLong(row -> hashes[row]))
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
