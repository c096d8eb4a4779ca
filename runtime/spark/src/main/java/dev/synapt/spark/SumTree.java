package dev.synapt.spark;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Adds up one message from each partition. Spark's {@code treeAggregate} adds whole messages in the
 * order in which tasks finish. This adds each 16 neighbours in order, then each 16 of those sums,
 * and so on, so the rounding depends on the number of partitions alone: not on timing, a lost
 * executor, the size of the pieces or where a sum is taken.
 *
 * <p>Messages travel in pieces, and a task adds one piece of 16 messages. So it holds at most 32
 * MiB of them, whatever the net and the partitions, and the driver as much beside the total.
 *
 * @param pieceLength the floats in a piece
 * @param fetchLength the most floats that one job brings to the driver
 */
record SumTree(Layout layout, int pieceLength, long fetchLength) implements Serializable {
  static final int FAN_IN = 16;

  /** 2 MiB with the array's header. G1 would give a byte more a whole region of the heap. */
  private static final int LONGEST_PIECE = (1 << 19) - 16;

  private static final int SHORTEST_PIECE = 1 << 10;

  /**
   * A tree for such messages. It leaves half of {@code maxResultSize} for what else tasks report.
   *
   * @param maxResultSize the bytes that a job may bring to the driver, or 0 for no limit
   */
  static SumTree of(Layout layout, long maxResultSize) {
    long allowed = maxResultSize > 0 ? maxResultSize / 2 / Float.BYTES : Long.MAX_VALUE;
    long fetch = Math.max(SHORTEST_PIECE, Math.min(allowed, FAN_IN * LONGEST_PIECE));
    return new SumTree(layout, (int) Math.min(fetch, LONGEST_PIECE), fetch);
  }

  /** Sums the messages, each under its partition's number. A partition may have none. */
  Tensors sum(JavaRDD<Tuple2<Integer, Tensors>> messages) {
    JavaRDD<Piece> level = messages.flatMap(message -> cut(message._1(), message._2()));
    int senders = messages.getNumPartitions();
    Tensors total = layout.zeros();
    if (!fitsTheDriver(senders)) {
      do {
        senders = (senders + FAN_IN - 1) / FAN_IN;
        level = combine(level, senders);
      } while (senders > 1 && !fitsTheDriver(senders));
    }
    if (fitsTheDriver(senders)) {
      paste(level.collect(), total);
    } else {
      // Partition i holds piece i of the total. Later jobs reuse the shuffle of the first.
      int each = (int) (fetchLength / pieceLength);
      for (int first = 0; first < pieces(); first += each) {
        int[] partitions = IntStream.range(first, Math.min(first + each, pieces())).toArray();
        for (List<Piece> piece : level.collectPartitions(partitions)) {
          paste(piece, total);
        }
      }
    }
    level.rdd().cleanShuffleDependencies(false);
    return total;
  }

  private boolean fitsTheDriver(int senders) {
    return senders <= FAN_IN && senders * layout.length() <= fetchLength;
  }

  private int pieces() {
    return Math.toIntExact(Math.max(1, (layout.length() + pieceLength - 1) / pieceLength));
  }

  /** Copies each piece only as Spark asks for it. */
  private Iterator<Piece> cut(int sender, Tensors message) {
    if (message.weights.isEmpty() && message.arrays.isEmpty()) {
      return Collections.emptyIterator();
    }
    return IntStream.range(0, pieces())
        .mapToObj(
            index ->
                new Piece(
                    sender,
                    index,
                    layout.cut(message, (long) index * pieceLength, pieceLength),
                    message.loss))
        .iterator();
  }

  /** The next level, which has a partition for each piece of each of its sums. */
  private JavaRDD<Piece> combine(JavaRDD<Piece> level, int sums) {
    int pieces = pieces();
    return level
        .mapToPair(piece -> new Tuple2<>(piece.sender / FAN_IN * pieces + piece.index, piece))
        .partitionBy(new HashPartitioner(Math.multiplyExact(sums, pieces)))
        .values()
        .mapPartitions(terms -> add(terms).iterator());
  }

  private void paste(List<Piece> terms, Tensors total) {
    for (Piece piece : add(terms.iterator())) {
      layout.paste(total, (long) piece.index * pieceLength, piece.values());
      total.loss = piece.loss;
    }
  }

  /** One sum for each index, taken in the order of the senders, who are neighbours. */
  private static List<Piece> add(Iterator<Piece> terms) {
    Map<Integer, List<Piece>> byIndex = new TreeMap<>();
    terms.forEachRemaining(
        term -> byIndex.computeIfAbsent(term.index, index -> new ArrayList<>()).add(term));
    List<Piece> sums = new ArrayList<>();
    for (List<Piece> same : byIndex.values()) {
      same.sort(Comparator.comparingInt(term -> term.sender));
      Piece first = same.get(0);
      float[] values = first.values();
      double loss = first.loss;
      for (Piece term : same.subList(1, same.size())) {
        term.addTo(values);
        loss += term.loss;
      }
      sums.add(new Piece(first.sender / FAN_IN, first.index, values, loss));
    }
    return sums;
  }

  /** A piece of one sender's message, and that message's loss. It is no record, for Kryo's sake. */
  private static final class Piece implements Serializable {
    private static final long serialVersionUID = 1;

    final int sender;
    final int index;
    final double loss;

    /** Serializers copy bytes in bulk, but convert floats one by one. */
    private final byte[] bytes;

    Piece(int sender, int index, float[] values, double loss) {
      this.sender = sender;
      this.index = index;
      this.loss = loss;
      bytes = new byte[values.length * Float.BYTES];
      floats().put(values);
    }

    float[] values() {
      float[] values = new float[bytes.length / Float.BYTES];
      floats().get(values);
      return values;
    }

    void addTo(float[] sum) {
      FloatBuffer floats = floats();
      for (int i = 0; i < sum.length; i++) {
        sum[i] += floats.get(i);
      }
    }

    private FloatBuffer floats() {
      return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
    }
  }
}
