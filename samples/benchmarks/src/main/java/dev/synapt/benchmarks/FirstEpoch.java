package dev.synapt.benchmarks;

import dev.synapt.Model;
import dev.synapt.benchmarks.contenders.Contender;
import java.nio.file.Path;
import java.util.List;

/** The job of timing a new process's first pass over the data, from a ready model and data set. */
record FirstEpoch(Trial trial) implements TrialJob {
  @Override
  public Timing time() {
    try (Model model = trial.net().open(FirstEpoch.class.getClassLoader());
        Contender contender = library().enter(model, trial.task(), Path.of(""))) {
      long start = System.nanoTime();
      contender.run(trial.task().batches());
      return Timing.ofAttempts(List.of((System.nanoTime() - start) / 1e9));
    }
  }
}
