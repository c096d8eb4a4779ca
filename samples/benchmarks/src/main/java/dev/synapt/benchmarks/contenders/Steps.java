package dev.synapt.benchmarks.contenders;

/** Work that is set up, and can be repeated while it is timed. */
public interface Steps extends AutoCloseable {
  /** Takes that many training steps, or makes that many calls that predict one batch. */
  void run(int steps);

  @Override
  void close();
}
