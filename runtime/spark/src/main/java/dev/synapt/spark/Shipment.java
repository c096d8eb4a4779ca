package dev.synapt.spark;

import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/** A broadcast, and the context in which it is valid. */
record Shipment<T>(SparkContext context, Broadcast<T> broadcast) {
  /** The last shipment if it went to that context, or else a new one of the value. */
  static <T> Shipment<T> reusing(@Nullable Shipment<T> last, SparkContext to, T value) {
    return last != null && last.context == to
        ? last
        : new Shipment<>(to, JavaSparkContext.fromSparkContext(to).broadcast(value));
  }
}
