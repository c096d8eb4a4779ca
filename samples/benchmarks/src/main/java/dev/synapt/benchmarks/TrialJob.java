package dev.synapt.benchmarks;

import java.util.List;

/** A job that times a {@link Trial}. */
interface TrialJob extends Job {
  Trial trial();

  @Override
  default Library library() {
    return trial().library();
  }

  @Override
  default String description() {
    return trial().description();
  }

  @Override
  default int threads() {
    return trial().task().threads();
  }

  @Override
  default List<String> options() {
    return trial().options();
  }
}
