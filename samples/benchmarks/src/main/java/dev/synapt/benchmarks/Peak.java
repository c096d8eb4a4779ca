package dev.synapt.benchmarks;

import java.util.concurrent.TimeUnit;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * One core's peak: twelve independent chains of fused multiply-adds on the widest vectors. That is
 * enough to hide their latency, and few enough for AVX2's sixteen registers. Its JVM waits for the
 * optimising compiler, so that a short warm-up is enough on any machine.
 */
@State(Scope.Thread)
@Fork(
    value = 1,
    jvmArgs = {Processes.VECTOR_API, "-Xbatch", "-XX:-TieredCompilation"})
@Warmup(iterations = 4, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 8, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public class Peak {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int CHAINS = 12;
  private static final int ROUNDS = 10_000;

  private final float[] starts = new float[CHAINS * SPECIES.length()];
  private float half = 0.5f;

  /** The best iteration's floating-point operations a second. */
  static double measure(Width width) {
    try {
      OptionsBuilder options = new OptionsBuilder();
      options.include(Peak.class.getName()).verbosity(VerboseMode.SILENT).shouldFailOnError(true);
      options.jvmArgsAppend(width.jvmOptions().toArray(String[]::new));
      double calls = new Runner(options).runSingle().getPrimaryResult().getStatistics().getMax();
      return calls * 2 * ROUNDS * CHAINS * width.bits() / Float.SIZE;
    } catch (RunnerException e) {
      throw new IllegalStateException("The FMA loop failed: " + e.getMessage(), e);
    }
  }

  static int vectorBits() {
    return SPECIES.vectorBitSize();
  }

  /** The loop. Each chain starts from memory, so the JIT cannot tell that they are equal. */
  @Benchmark
  public float multiplyAdd() {
    int lanes = SPECIES.length();
    FloatVector x = FloatVector.broadcast(SPECIES, half);
    FloatVector a0 = FloatVector.fromArray(SPECIES, starts, 0);
    FloatVector a1 = FloatVector.fromArray(SPECIES, starts, lanes);
    FloatVector a2 = FloatVector.fromArray(SPECIES, starts, 2 * lanes);
    FloatVector a3 = FloatVector.fromArray(SPECIES, starts, 3 * lanes);
    FloatVector a4 = FloatVector.fromArray(SPECIES, starts, 4 * lanes);
    FloatVector a5 = FloatVector.fromArray(SPECIES, starts, 5 * lanes);
    FloatVector a6 = FloatVector.fromArray(SPECIES, starts, 6 * lanes);
    FloatVector a7 = FloatVector.fromArray(SPECIES, starts, 7 * lanes);
    FloatVector a8 = FloatVector.fromArray(SPECIES, starts, 8 * lanes);
    FloatVector a9 = FloatVector.fromArray(SPECIES, starts, 9 * lanes);
    FloatVector a10 = FloatVector.fromArray(SPECIES, starts, 10 * lanes);
    FloatVector a11 = FloatVector.fromArray(SPECIES, starts, 11 * lanes);
    for (int round = 0; round < ROUNDS; round++) {
      a0 = x.fma(x, a0);
      a1 = x.fma(x, a1);
      a2 = x.fma(x, a2);
      a3 = x.fma(x, a3);
      a4 = x.fma(x, a4);
      a5 = x.fma(x, a5);
      a6 = x.fma(x, a6);
      a7 = x.fma(x, a7);
      a8 = x.fma(x, a8);
      a9 = x.fma(x, a9);
      a10 = x.fma(x, a10);
      a11 = x.fma(x, a11);
    }
    FloatVector first = a0.add(a1).add(a2).add(a3).add(a4).add(a5);
    FloatVector second = a6.add(a7).add(a8).add(a9).add(a10).add(a11);
    return first.add(second).reduceLanes(VectorOperators.ADD);
  }
}
