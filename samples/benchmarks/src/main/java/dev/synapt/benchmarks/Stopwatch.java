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
 */
@State(Scope.Benchmark)
@Fork(0)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 0)
@Measurement(iterations = 7)
public class Stopwatch {
  private static final long LONGEST_WARM_UP_NANOS = TimeUnit.SECONDS.toNanos(45);

  /** JMH makes the instance, so the trial reaches it here. A JVM runs only one. */
  private static @Nullable Run current;

  private record Run(Supplier<Steps> entry, WarmUp warmUp, List<Long> allocated) {}

  private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private final Run run = Objects.requireNonNull(current, "Start the benchmark through Compare.");
  private final Steps contender = run.entry.get();

  /** Times the contender that the entry sets up, whose steps each take a batch of samples. */
  static Timing time(Supplier<Steps> entry, int batch) throws RunnerException {
    Run run = new Run(entry, new WarmUp(), new ArrayList<>());
    current = run;
    OptionsBuilder options = new OptionsBuilder();
    options.include(Stopwatch.class.getName()).verbosity(VerboseMode.SILENT);
    RunResult result = new Runner(options.shouldFailOnError(true).build()).runSingle();

    double steps = run.warmUp.steps();
    double[] speeds =
        result.getAggregatedResult().getIterationResults().stream()
            .mapToDouble(shot -> steps * batch / shot.getPrimaryResult().getScore())
            .sorted()
            .toArray();
    double median = speeds[speeds.length / 2];
    double spread = (speeds[speeds.length - 2] - speeds[1]) / 2 / median;
    long bytes = run.allocated.stream().sorted().toList().get(speeds.length / 2);
    return new Timing(median, spread, run.warmUp.steady(), bytes / steps, null);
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
  }

  /** One window of steps. Counting bytes adds microseconds to its hundreds of milliseconds. */
  @Benchmark
  public void window() {
    long self = Thread.currentThread().getId();
    long[] others = Arrays.stream(threads.getAllThreadIds()).filter(id -> id != self).toArray();
    long othersBefore = allocatedBy(others);
    long ownBefore = threads.getCurrentThreadAllocatedBytes();
    contender.run(run.warmUp.steps());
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
