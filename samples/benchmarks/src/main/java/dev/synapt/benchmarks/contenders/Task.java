package dev.synapt.benchmarks.contenders;

import java.io.Serializable;

/**
 * What every contender in a row does.
 *
 * @param samples the size of the data set, a multiple of the batch
 * @param rate the optimiser's rate, or 0 to predict
 * @param adam whether the optimiser is AdamW, rather than SGD with that momentum
 */
public record Task(int batch, int threads, int samples, double rate, double momentum, boolean adam)
    implements Serializable {
  /** AdamW's decay. */
  static final double DECAY = 0.01;

  /**
   * So small that the weights stay near their start. Otherwise a fast contender would learn the
   * random data by heart, and be timed on other activations and gradients than a slow one.
   */
  private static final double CREEPING_RATE = 1e-5;

  /** A task with SGD. */
  public Task(int batch, int threads, int samples, double rate, double momentum) {
    this(batch, threads, samples, rate, momentum, false);
  }

  /** AdamW on two threads, and on as many batches as make an epoch's record a small matter. */
  public static Task adamW(int batch) {
    return new Task(batch, 2, 100 * batch, CREEPING_RATE, 0, true);
  }

  /** Prediction on one thread. */
  public static Task predict(int batch) {
    return new Task(batch, 1, batch, 0, 0);
  }

  /** SGD with momentum on batches of 100 and two threads. */
  public static Task train(int samples) {
    return new Task(100, 2, samples, CREEPING_RATE, 0.9);
  }

  /** The paper's method for its toy net: one of ten points at a time, without momentum. */
  public static Task onePoint() {
    return new Task(1, 1, 10, 0.05, 0);
  }

  /** The same task on another number of threads. */
  public Task withThreads(int count) {
    return new Task(batch, count, samples, rate, momentum, adam);
  }

  /** The same task with another batch size. */
  public Task withBatch(int size) {
    return new Task(size, threads, samples, rate, momentum, adam);
  }

  /** Whether this trains or predicts. */
  public boolean trains() {
    return rate > 0;
  }

  /** The number of batches in the data set. */
  public int batches() {
    return samples / batch;
  }
}
