package dev.synapt.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CrewTest {
  @Test
  void eachPartIsDoneOnceWhicheverThreadGetsToIt() {
    int[] done = new int[9];
    try (Crew crew = new Crew(part -> done[part]++)) {
      for (int round = 1; round <= 5000; round++) {
        crew.run(done.length);
        assertThat(done).containsOnly(round);
      }
    }
  }

  @Test
  void aFailureReachesTheCallerAndTheCrewWorksOn() {
    AtomicBoolean fails = new AtomicBoolean(true);
    int[] done = new int[3];
    try (Crew crew =
        new Crew(
            part -> {
              if (part == 2 && fails.getAndSet(false)) {
                throw new ArithmeticException("part 2");
              }
              done[part]++;
            })) {
      assertThatThrownBy(() -> crew.run(3)).hasMessage("part 2");
      crew.run(3);
    }
    assertThat(done).containsExactly(2, 2, 1);
  }

  @Test
  void idleWorkersSleep() throws InterruptedException {
    try (Crew crew = new Crew(part -> {})) {
      crew.run(2);
      while (Thread.getAllStackTraces().keySet().stream()
          .anyMatch(
              thread ->
                  thread.getName().startsWith("synapt-worker")
                      && thread.getState() != Thread.State.WAITING)) {
        Thread.sleep(1);
      }
    }
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("synapt-worker"));
  }
}
