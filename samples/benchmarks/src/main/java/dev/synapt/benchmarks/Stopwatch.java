package dev.synapt.benchmarks;

import com.sun.management.ThreadMXBean;
import dev.synapt.benchmarks.contenders.Steps;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Times one trial with JMH, in this JVM. {@link Lab} does the forking, because JMH cannot give a
 * fork its own environment, and {@link WarmUp} the warming, because JMH's has a fixed length.
 *
 * <p>A virtual core loses a third of its speed, for seconds at a time, while a neighbour works on
 * the same physical one. So the windows are many and short, and only the fastest count.
 */
@State(Scope.Benchmark)
@Fork(0)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 0)
@Measurement(iterations = 40)
public class Stopwatch {
  private static final long LONGEST_WARM_UP_NANOS = TimeUnit.SECONDS.toNanos(45);
  private static final long MEASURED_NANOS = TimeUnit.SECONDS.toNanos(4);
  private static final int FEWEST_WINDOWS = 7;

  /** JMH makes the instance, so the trial reaches it here. A JVM runs only one. */
  private static @Nullable Run current;

  private record Run(Supplier<Steps> entry, WarmUp warmUp, List<Long> allocated) {
    int steps() {
      return Math.max(1, warmUp.steps() / 4);
    }
  }

  private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private final Run run = Objects.requireNonNull(current, "Start the benchmark through Compare.");
  private final Steps contender = run.entry.get();
  private long warmSince;

  /** Times the contender that the entry sets up, whose steps each take a batch of samples. */
  static Timing time(Supplier<Steps> entry, int batch) throws RunnerException {
    Run run = new Run(entry, new WarmUp(), new ArrayList<>());
    current = run;
    OptionsBuilder options = new OptionsBuilder();
    options.include(Stopwatch.class.getName()).verbosity(VerboseMode.SILENT);
    RunResult result = new Runner(options.shouldFailOnError(true).build()).runSingle();

    double steps = run.steps();
    int windows = run.allocated.size();
    double[] seconds =
        result.getAggregatedResult().getIterationResults().stream()
            .limit(windows)
            .mapToDouble(shot -> shot.getPrimaryResult().getScore())
            .sorted()
            .toArray();
    int fastest = Math.max(3, windows / 5);
    double median = seconds[fastest / 2];
    double spread = (seconds[fastest - 1] - seconds[0]) / 2 / median;
    long bytes = run.allocated.stream().sorted().toList().get(windows / 2);
    return new Timing(steps * batch / median, spread, run.warmUp.steady(), bytes / steps, null);
  }

  /** Runs the contender until its speed is steady. */
  @Setup
  public void prepare() {
    CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
    long deadline = System.nanoTime() + LONGEST_WARM_UP_NANOS;
    while (!run.warmUp.steady() && System.nanoTime() - deadline < 0) {
      long jitMillis = jit.getTotalCompilationTime();
      long start = System.nanoTime();
      contender.run(run.warmUp.steps());
      double seconds = (System.nanoTime() - start) / 1e9;
      run.warmUp.record(seconds, (jit.getTotalCompilationTime() - jitMillis) / 1e3);
    }
    warmSince = System.nanoTime();
  }

  /** One window of steps, unless time is up. Counting bytes adds microseconds to its 0.1 s. */
  @Benchmark
  public void window() {
    if (run.allocated.size() >= FEWEST_WINDOWS && System.nanoTime() - warmSince > MEASURED_NANOS) {
      return;
    }
    long self = Thread.currentThread().getId();
    long[] others = Arrays.stream(threads.getAllThreadIds()).filter(id -> id != self).toArray();
    long othersBefore = allocatedBy(others);
    long ownBefore = threads.getCurrentThreadAllocatedBytes();
    contender.run(run.steps());
    long own = threads.getCurrentThreadAllocatedBytes() - ownBefore;
    run.allocated.add(own + allocatedBy(others) - othersBefore);
  }

  private long allocatedBy(long[] ids) {
    return Arrays.stream(threads.getThreadAllocatedBytes(ids)).sum();
  }

  /** Ends the contender's threads and frees its memory. */
  @TearDown
  public void finish() {
    contender.close();
  }
}
