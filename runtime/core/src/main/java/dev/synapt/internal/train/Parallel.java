package dev.synapt.internal.train;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * Shares numbered tasks among the caller and some short-lived threads. Unlike an executor's, these
 * are sure to be dead when it returns, and what one throws reaches the caller as it is.
 */
public final class Parallel {
  private Parallel() {}

  /** Runs tasks 0 to {@code tasks − 1}. Each thread asks once for a worker of its own. */
  public static void run(int threads, int tasks, Supplier<IntConsumer> workers) {
    AtomicInteger next = new AtomicInteger();
    AtomicReference<Throwable> failure = new AtomicReference<>();
    Runnable work =
        () -> {
          try {
            IntConsumer worker = workers.get();
            for (int task = next.getAndIncrement();
                task < tasks && failure.get() == null;
                task = next.getAndIncrement()) {
              worker.accept(task);
            }
          } catch (Throwable t) {
            failure.compareAndSet(null, t);
          }
        };
    List<Thread> helpers = new ArrayList<>();
    try {
      for (int i = 1; i < Math.min(threads, tasks); i++) {
        Thread helper = new Thread(work, "synapt-helper-" + i);
        helper.setDaemon(true);
        helper.start();
        helpers.add(helper);
      }
      work.run();
    } finally {
      helpers.forEach(Parallel::join);
    }
    Throwable thrown = failure.get();
    if (thrown instanceof Error error) {
      throw error;
    }
    if (thrown != null) {
      throw thrown instanceof RuntimeException e ? e : new IllegalStateException(thrown);
    }
  }

  private static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
