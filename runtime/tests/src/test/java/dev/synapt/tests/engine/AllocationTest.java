package dev.synapt.tests.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.synapt.Backend;
import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.annotation.Conv;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.Network;
import dev.synapt.tests.support.Jvm;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Once the JIT has done its work, a stretch of calls or steps allocates not one byte. */
class AllocationTest {
  private static final int STRETCH = 50;
  private static final int MOST_STRETCHES = 600;

  @ParameterizedTest
  @EnumSource(names = {"VECTOR", "PORTABLE"})
  void nothingIsAllocatedOnceWarm(Backend backend) {
    assertThat(Jvm.with(Jvm.VECTOR_API, "-Dsynapt.backend=" + backend).succeed(Measure.class))
        .contains("predict: 0 bytes", "step: 0 bytes");
  }

  @Test
  void norAfterOtherCodeHasUsedOtherVectors() {
    assertThat(Jvm.with(Jvm.VECTOR_API, "-Dsynapt.backend=vector").succeed(Crowded.class))
        .contains("predict: 0 bytes", "step: 0 bytes");
  }

  @Test
  void norInNestedSumsWhoseLengthIsPassed() {
    assertThat(Jvm.with(Jvm.VECTOR_API, "-Xbatch").succeed(Nested.class))
        .contains("predict: 0 bytes");
  }

  /** Its tile sums over three rows of 48 values. */
  @Network(
      input = {16, 13, 13},
      loss = Loss.NONE)
  interface Strided extends Model {
    @Conv(filters = 32, kernel = 3, stride = 2)
    Layer conv();
  }

  static final class Nested {
    public static void main(String[] arguments) {
      Measure.predict(
          AllocationTest_StridedImpl.create(1), new float[16 * 13 * 13], new float[32 * 6 * 6]);
    }
  }

  /** Fills the profiles of the JDK's vector methods first, as a search library or a BLAS might. */
  static final class Crowded {
    public static void main(String[] arguments) {
      float[] cells = new float[FloatVector.SPECIES_MAX.length() + 8];
      for (int i = 0; i < 20_000; i++) {
        for (VectorSpecies<Float> species :
            List.of(FloatVector.SPECIES_MAX, FloatVector.SPECIES_64, FloatVector.SPECIES_128)) {
          FloatVector v = FloatVector.fromArray(species, cells, 0);
          FloatVector sum = v.fma(v, v).add(v).mul(2).sub(1);
          sum.blend(0, sum.compare(VectorOperators.LT, 0)).intoArray(cells, 0);
        }
      }
      Measure.main(arguments);
    }
  }

  /** In a JVM of its own, where no other test's threads or profiles disturb it. */
  static final class Measure {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    static void predict(Model net, float[] inputs, float[] outputs) {
      long bytes = -1;
      for (int stretch = 0; stretch < MOST_STRETCHES && bytes != 0; stretch++) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < STRETCH; i++) {
          net.predict(inputs, outputs);
        }
        bytes = THREADS.getCurrentThreadAllocatedBytes() - before;
      }
      System.out.println("predict: " + bytes + " bytes");
    }

    public static void main(String[] arguments) {
      Small net = SmallImpl.create(1);
      predict(net, Small.inputs(19), new float[19 * Small.CLASSES]);

      Trainer trainer =
          Trainer.of(net)
              .optimizer(Sgd.rate(0.001).momentum(0.9))
              .batchSize(40)
              .threads(2)
              .steps(STRETCH * MOST_STRETCHES)
              .quiet();
      long[] marks = {0, 0, -1};
      trainer
          .onStep(
              (step, loss) -> {
                if (step % STRETCH == 0 && marks[2] != 0) {
                  long own = THREADS.getCurrentThreadAllocatedBytes() - marks[0];
                  long workers = ofWorkers();
                  marks[2] = own + workers - marks[1];
                  marks[1] = workers;
                  if (marks[2] == 0) {
                    trainer.stop();
                  }
                  marks[0] = THREADS.getCurrentThreadAllocatedBytes();
                }
              })
          .fit(Small.data(8000));
      System.out.println("step: " + marks[2] + " bytes");
    }

    private static long ofWorkers() {
      long[] workers =
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> thread.getName().startsWith("synapt-worker"))
              .mapToLong(Thread::getId)
              .toArray();
      assertThat(workers).hasSize(1);
      return Arrays.stream(THREADS.getThreadAllocatedBytes(workers)).sum();
    }
  }
}
