package dev.synapt.tests.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.AvgPool;
import dev.synapt.annotation.Conv;
import dev.synapt.annotation.Network;
import dev.synapt.tests.support.Jvm;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Far more callers than cores, in a heap that could not hold a workspace for each. */
class CrowdTest {
  @Network(input = {1, 32, 32})
  interface Wide extends Model {
    @Conv(filters = 128, kernel = 1)
    Layer wide();

    @AvgPool(size = 32)
    Layer mean();
  }

  static final class Crowd {
    public static void main(String[] arguments) throws Exception {
      boolean virtual = arguments[0].equals("virtual");
      int callers = virtual ? 100_000 : 300;
      int samples = virtual ? 1 : 40;
      Wide net = CrowdTest_WideImpl.create(1);
      float[] inputs = new float[samples * 32 * 32];
      Arrays.fill(inputs, 1);
      float[] expected = net.predict(inputs);
      ExecutorService threads =
          virtual
              ? (ExecutorService)
                  Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null)
              : Executors.newFixedThreadPool(callers);
      CountDownLatch go = new CountDownLatch(virtual ? 0 : 1);
      AtomicInteger right = new AtomicInteger();
      for (int i = 0; i < callers; i++) {
        threads.submit(
            () -> {
              go.await();
              return right.addAndGet(Arrays.equals(net.predict(inputs), expected) ? 1 : 0);
            });
      }
      go.countDown();
      threads.shutdown();
      threads.awaitTermination(10, TimeUnit.MINUTES);
      System.out.println(right + " right");
    }
  }

  @Test
  void hundredsOfThreadsGetTheirAnswers() {
    assertThat(Jvm.with("-Xmx24m", "-XX:ActiveProcessorCount=2").succeed(Crowd.class, "platform"))
        .contains("300 right");
  }

  @Test
  @Tag("slow")
  void aHundredThousandVirtualThreadsGetTheirAnswers() {
    assertThat(Jvm.other("-Xmx128m", "-XX:ActiveProcessorCount=2").succeed(Crowd.class, "virtual"))
        .contains("100000 right");
  }
}
