package dev.synapt.internal.engine;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Threads that take one chunk forward together. Each loop that a {@link Share} walks is cut into a
 * part for each thread. Rounds write different cells, so who does them has no effect on the result.
 */
final class Team {
  private static final long SPIN_NANOS = 200_000;
  private static final long NAP_NANOS = 50_000;

  /** Longs between two claims, so that each has cache lines of its own. */
  private static final int APART = 16;

  private final int size;
  private final Crew crew;
  private final AtomicBoolean busy = new AtomicBoolean();

  /** For each part, the last loop in which it was begun. */
  private final AtomicLongArray claims;

  private final AtomicLong finished = new AtomicLong();
  private volatile boolean failed;
  private @Nullable Program program;
  private @Nullable Chunk chunk;

  Team(int size) {
    this.size = size;
    claims = new AtomicLongArray(size * APART);
    crew = new Crew(this::walk);
  }

  int size() {
    return size;
  }

  /** Runs the forward pass. While another caller has the team, this one works alone. */
  void forward(Program passes, Chunk on) {
    if (!busy.compareAndSet(false, true)) {
      passes.run(Pass.FORWARD, on);
      return;
    }
    try {
      for (int part = 0; part < size; part++) {
        claims.set(part * APART, 0);
        on.updateView(part);
      }
      finished.set(0);
      failed = false;
      program = passes;
      chunk = on;
      crew.run(size);
    } finally {
      program = null;
      chunk = null;
      busy.set(false);
    }
  }

  /** Ends the threads. */
  void close() {
    crew.close();
  }

  /** Whether the caller is the first to ask for that part of a loop. */
  boolean claim(int part, long loop) {
    return !failed
        && claims.get(part * APART) == loop - 1
        && claims.compareAndSet(part * APART, loop - 1, loop);
  }

  void finishPart() {
    finished.incrementAndGet();
  }

  /** Waits until every part of a loop is done, or a thread has failed. */
  void await(long loop) {
    long since = System.nanoTime();
    while (finished.get() < loop * size && !failed) {
      if (System.nanoTime() - since < SPIN_NANOS) {
        Thread.onSpinWait();
      } else {
        LockSupport.parkNanos(this, NAP_NANOS);
      }
    }
  }

  private void walk(int member) {
    Chunk own = Objects.requireNonNull(chunk).view(member);
    own.share.join(this, member);
    try {
      Objects.requireNonNull(program).run(Pass.FORWARD, own);
    } catch (RuntimeException | Error failure) {
      failed = true;
      throw failure;
    } finally {
      own.share.join(null, 0);
    }
  }
}
