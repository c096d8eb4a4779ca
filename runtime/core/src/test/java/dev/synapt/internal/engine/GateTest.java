package dev.synapt.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class GateTest {
  private final Gate gate = new Gate();
  private final AtomicInteger made = new AtomicInteger();
  private final Pool<int[]> pool = new Pool<>(gate, () -> new int[] {made.incrementAndGet(), 0});

  @Test
  void manyCallersShareOneWorkspaceForEachSeatAndNoneAtOnce() throws InterruptedException {
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      threads.add(new Thread(() -> count(200)));
    }
    threads.forEach(Thread::start);
    for (int i = 0; i < 20; i++) {
      gate.shut();
      int before = total();
      Thread.yield();
      assertThat(total()).isEqualTo(before);
      gate.open();
    }
    for (Thread thread : threads) {
      thread.join();
    }
    assertThat(total()).isEqualTo(100 * 200);
    assertThat(made).hasValue(gate.seats());
  }

  @Test
  void callersThatComeOneByOneShareOneWorkspace() throws InterruptedException {
    for (int i = 0; i < 20; i++) {
      Thread thread = new Thread(() -> count(1));
      thread.start();
      thread.join();
    }
    assertThat(made).hasValue(1);
  }

  @Test
  void theThreadThatShutItMayEnterAndOthersStayOut() throws InterruptedException {
    gate.shut();
    gate.shut();
    count(1);
    gate.open();
    Thread other = new Thread(() -> count(1));
    other.start();
    while (other.isAlive() && other.getState() != Thread.State.WAITING) {
      Thread.sleep(1);
    }
    assertThat(total()).isEqualTo(1);
    gate.open();
    other.join();
    assertThat(total()).isEqualTo(2);
  }

  private void count(int times) {
    for (int i = 0; i < times; i++) {
      int seat = gate.enter();
      int[] workspace = pool.at(seat);
      int before = workspace[1];
      if (i % 100 == 0) {
        Thread.yield();
      }
      workspace[1] = before + 1;
      gate.leave(seat);
    }
  }

  private int total() {
    int total = 0;
    for (int seat = 0; seat < gate.seats(); seat++) {
      total += pool.at(seat)[1];
    }
    return total;
  }
}
