package dev.synapt.benchmarks;

import dev.synapt.Model;
import dev.synapt.Weights;
import dev.synapt.samples.cifar.CifarNetImpl;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;

/** A JVM that serves the CIFAR net to a few callers and to many, and prints what it measured. */
final class Service {
  static final int CROWD = 200;

  private static final int ROUNDS = 7;
  private static final int WARMING_CALLS = 50_000;
  private static final long WINDOW_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final float[] image = new float[3 * 32 * 32];

  private Service() {
    Arrays.fill(image, 0.5f);
  }

  public static void main(String[] args) throws InterruptedException {
    Service service = new Service();
    Model warm = CifarNetImpl.create(1);
    for (int call = 0; call < WARMING_CALLS; call++) {
      warm.predict(service.image);
    }
    service.throughput(warm);
    service.replacing(warm);
    service.memory();
  }

  private void throughput(Model model) throws InterruptedException {
    double[] few = new double[ROUNDS];
    double[] many = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      few[round] = serve(model, Runtime.getRuntime().availableProcessors());
      many[round] = serve(model, CROWD);
    }
    Readings.print("few", few);
    Readings.print("many", many);
  }

  /** The next prediction counts, since it derives what the kernels read from the new weights. */
  private void replacing(Model model) {
    Weights weights = Weights.of(CifarNetImpl.create(2));
    double[] milliseconds = new double[501];
    for (int i = 0; i < milliseconds.length; i++) {
      long start = System.nanoTime();
      weights.loadInto(model).predict(image);
      milliseconds[i] = (System.nanoTime() - start) / 1e6;
    }
    Readings.print("replacing", milliseconds);
  }

  private void memory() throws InterruptedException {
    double before = liveMegabytes();
    Model model = CifarNetImpl.create(1);
    model.predict(image);
    Readings.print("lone", liveMegabytes() - before);
    serve(model, CROWD);
    Readings.print("crowded", liveMegabytes() - before);
    model.close();
    Readings.print("closed", liveMegabytes() - before);
    Reference.reachabilityFence(model);
  }

  /** The predictions a second that so many threads get between them. */
  private double serve(Model model, int callers) throws InterruptedException {
    LongAdder answers = new LongAdder();
    CompletableFuture<Long> go = new CompletableFuture<>();
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < callers; i++) {
      Thread thread = new Thread(() -> answers.add(call(model, go.join())));
      thread.start();
      threads.add(thread);
    }
    long start = System.nanoTime();
    go.complete(start);
    for (Thread thread : threads) {
      thread.join();
    }
    return answers.sum() * 1e9 / (System.nanoTime() - start);
  }

  private int call(Model model, long start) {
    float[] outputs = new float[10];
    int calls = 0;
    for (; System.nanoTime() - start < WINDOW_NANOS; calls++) {
      model.predict(image, outputs);
    }
    return calls;
  }

  private static double liveMegabytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
  }
}
