package dev.synapt.benchmarks;

import dev.synapt.Model;
import dev.synapt.benchmarks.contenders.Contender;
import dev.synapt.benchmarks.contenders.SynaptTraining;
import dev.synapt.benchmarks.contenders.Task;
import dev.synapt.benchmarks.nets.LeNetImpl;
import java.util.concurrent.TimeUnit;

/**
 * A JVM that trains LeNet, whose steps are short, while a spinning thread wants each core. One
 * thread and all cores take turns, so that both meet the same load.
 */
final class BusyCores {
  private static final int ROUNDS = 9;
  private static final int BATCH = 32;
  private static final int WARMING_STEPS = 5_000;
  private static final int STEPS_A_LOOK = 20;
  private static final long WINDOW_NANOS = TimeUnit.SECONDS.toNanos(2);

  private BusyCores() {}

  public static void main(String[] args) {
    int cores = Runtime.getRuntime().availableProcessors();
    try (Contender one = training(1);
        Contender all = training(cores)) {
      one.run(WARMING_STEPS);
      all.run(WARMING_STEPS);
      for (int core = 0; core < cores; core++) {
        Thread rival = new Thread(BusyCores::spin);
        rival.setDaemon(true);
        rival.start();
      }
      double[] alone = new double[ROUNDS];
      double[] together = new double[ROUNDS];
      for (int round = 0; round < ROUNDS; round++) {
        alone[round] = speed(one);
        together[round] = speed(all);
      }
      Readings.print("one", alone);
      Readings.print("all", together);
    }
  }

  private static Contender training(int threads) {
    Model model = LeNetImpl.create(1);
    return new SynaptTraining(model, Task.train(100 * BATCH).withBatch(BATCH).withThreads(threads));
  }

  private static double speed(Contender training) {
    long start = System.nanoTime();
    long steps = 0;
    for (; System.nanoTime() - start < WINDOW_NANOS; steps += STEPS_A_LOOK) {
      training.run(STEPS_A_LOOK);
    }
    return steps * BATCH * 1e9 / (System.nanoTime() - start);
  }

  private static void spin() {
    while (!Thread.currentThread().isInterrupted()) {
      // Other work would not pause either.
    }
  }
}
