package dev.synapt.benchmarks;

import dev.synapt.Backend;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a trial found.
 *
 * @param speed the median of the iterations that count, in samples a second
 * @param spread half the range of the iterations that count, as a fraction of the median
 * @param steady false if the speed had not settled when the warm-up's time ran out
 * @param bytesPerStep what all threads allocated on the heap, the median of its iterations
 * @param backend the model's back end, where it was noted
 */
record Timing(
    double speed, double spread, boolean steady, double bytesPerStep, @Nullable Backend backend)
    implements Serializable {
  /** How often a thing is measured that happens only once in a JVM. */
  static final int ATTEMPTS = 3;

  /** Of work that was done whole, and took these seconds. It counts as one sample. */
  static Timing ofAttempts(List<Double> seconds) {
    List<Double> sorted = seconds.stream().sorted().toList();
    double median = sorted.get(sorted.size() / 2);
    double range = sorted.get(sorted.size() - 1) - sorted.get(0);
    return new Timing(1 / median, range / 2 / median, true, 0, null);
  }

  Timing on(Backend used) {
    return new Timing(speed, spread, steady, bytesPerStep, used);
  }

  /** With that many samples counted as one. */
  Timing per(int samples) {
    return new Timing(speed / samples, spread, steady, bytesPerStep, backend);
  }
}
