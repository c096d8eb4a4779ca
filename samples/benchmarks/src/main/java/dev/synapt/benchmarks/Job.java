package dev.synapt.benchmarks;

import java.io.Serializable;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/** What a trial's JVM is given to do. */
interface Job extends Serializable {
  /** Sets a contender up and times it. */
  Timing time() throws RunnerException;

  Library library();

  /** A line for the log of progress. */
  String description();

  default int threads() {
    return 1;
  }

  /** Options for its JVM. */
  default List<String> options() {
    return List.of();
  }
}
