package dev.synapt.spark;

import dev.synapt.internal.train.Keys;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.storage.StorageLevel;
import org.slf4j.LoggerFactory;
import scala.Tuple2;

/**
 * A run's training data, cached on the executors. The driver knows only the size and the
 * fingerprint of each partition.
 */
final class Shards implements AutoCloseable {
  /** What an executor does with one partition in one round. */
  interface Work extends Serializable {
    Tensors on(int partition, Shard shard);
  }

  private final JavaRDD<Shard> cached;
  private final int[] sizes;
  private final long[] fingerprints;

  /** Reads and caches the two columns. See {@link Shard} for the flags. */
  Shards(Dataset<?> data, Column features, Column label, boolean probabilities, boolean byContent) {
    cached =
        data.select(features.source().column(), label.source().column())
            .javaRDD()
            .mapPartitions(
                rows ->
                    List.of(new Shard(rows, features, label, probabilities, byContent)).iterator())
            .setName("Synapt training rows")
            .persist(StorageLevel.MEMORY_AND_DISK());
    boolean counted = false;
    try {
      List<long[]> census =
          cached.map(shard -> new long[] {shard.size(), shard.fingerprint()}).collect();
      sizes = census.stream().mapToInt(entry -> (int) entry[0]).toArray();
      fingerprints = census.stream().mapToLong(entry -> entry[1]).toArray();
      if (rows() == 0) {
        throw new IllegalArgumentException("The training data has no rows.");
      }
      counted = true;
    } finally {
      if (!counted) {
        close();
      }
    }
  }

  /** The number of rows in each partition. */
  int[] sizes() {
    return sizes.clone();
  }

  long rows() {
    return Arrays.stream(sizes).asLongStream().sum();
  }

  /** A hash of all the rows and of how they are partitioned. */
  long fingerprint() {
    return Arrays.stream(fingerprints).reduce(0, Keys::at);
  }

  <T> Broadcast<T> broadcast(T value) {
    return JavaSparkContext.fromSparkContext(cached.context()).broadcast(value);
  }

  /** Does the work on every partition, and adds up the results, which have that layout. */
  Tensors sum(Work work, Layout layout) {
    long limit = cached.context().getConf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
    return SumTree.of(layout, limit)
        .sum(cached.mapPartitionsWithIndex(new Visit(work, sizes, fingerprints), false));
  }

  @Override
  public void close() {
    if (!cached.context().isStopped()) {
      cached.unpersist(false);
    }
  }

  /** Does the work on a partition, which Spark may have computed afresh since it was counted. */
  private record Visit(Work work, int[] sizes, long[] fingerprints)
      implements Function2<Integer, Iterator<Shard>, Iterator<Tuple2<Integer, Tensors>>> {
    @Override
    public Iterator<Tuple2<Integer, Tensors>> call(Integer partition, Iterator<Shard> shards) {
      Shard shard = shards.next();
      // Spark unlocks a cached block once its iterator has reached the end.
      shards.forEachRemaining(none -> {});
      if (shard.size() != sizes[partition]) {
        throw new IllegalStateException(
            "Partition "
                + partition
                + " had "
                + sizes[partition]
                + " rows, but has "
                + shard.size()
                + " now that Spark has computed it again. Checkpoint the DataFrame, or write it"
                + " out, before training.");
      }
      if (shard.fingerprint() != fingerprints[partition]) {
        LoggerFactory.getLogger(Shards.class.getPackageName())
            .warn(
                "Spark computed partition {} again, and its rows or their order changed. Training"
                    + " goes on, but differs from an undisturbed run.",
                partition);
      }
      return shard.size() == 0
          ? Collections.emptyIterator()
          : List.of(new Tuple2<>(partition, work.on(partition, shard))).iterator();
    }
  }
}
