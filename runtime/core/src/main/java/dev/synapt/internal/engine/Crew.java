package dev.synapt.internal.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Threads that do the numbered parts of a job. Parts never wait for each other, so which thread
 * does one has no effect on the result. Nothing allocates.
 *
 * <p>Other work may want the cores. So the caller does part 0 and then every part whose own thread
 * has not begun it; a waiting thread spins briefly and then sleeps; and where waiting for threads
 * that lost their core has cost more than they saved, the caller works alone for a while.
 */
final class Crew implements AutoCloseable {
  /** A few times what it costs to wake a thread. Yielding instead would lose a whole time slice. */
  private static final long SPIN_NANOS = 200_000;

  /** The most saved time that is set against later waits, such as for a garbage collection. */
  private static final long MOST_CREDIT_NANOS = 20_000_000;

  /** The time that may be lost on waking the threads, before they have saved any. */
  private static final long FIRST_CREDIT_NANOS = 500_000;

  /** The caller works alone for this many times the time lost, which bounds the loss. */
  private static final int ALONE_FACTOR = 16;

  private static final long MOST_ALONE_NANOS = 250_000_000;

  private final IntConsumer job;
  private final List<Member> members = new ArrayList<>();
  private final AtomicInteger unfinished = new AtomicInteger();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private volatile @Nullable Thread sleepingCaller;
  private volatile boolean closed;
  private long credit = FIRST_CREDIT_NANOS;
  private long aloneUntil = System.nanoTime();

  /** A crew that calls {@code job} with each part's number. Threads start when first needed. */
  Crew(IntConsumer job) {
    this.job = job;
  }

  /** Runs that many parts and waits for all. What one throws is thrown here. */
  void run(int parts) {
    if (parts == 1 || System.nanoTime() - aloneUntil < 0) {
      for (int part = 0; part < parts; part++) {
        job.accept(part);
      }
      return;
    }
    while (members.size() < parts - 1) {
      Member member = new Member(members.size() + 1);
      member.thread.start();
      members.add(member);
    }
    share(parts);
    Throwable thrown = failure.getAndSet(null);
    if (thrown instanceof Error error) {
      throw error;
    } else if (thrown != null) {
      throw thrown instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(thrown);
    }
  }

  @Override
  public void close() {
    closed = true;
    boolean interrupted = false;
    for (Member member : members) {
      LockSupport.unpark(member.thread);
      while (member.thread.isAlive()) {
        try {
          member.thread.join();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    }
    members.clear();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void share(int parts) {
    long start = System.nanoTime();
    unfinished.set(parts - 1);
    for (int i = 0; i < parts - 1; i++) {
      members.get(i).offer();
    }
    long offered = System.nanoTime();
    work(0);
    int own = 1;
    for (int i = parts - 2; i >= 0; i--) {
      if (members.get(i).claim()) {
        work(i + 1);
        unfinished.decrementAndGet();
        own++;
      }
    }
    long worked = System.nanoTime();
    long end = awaitOthers(worked);
    // A thread that lost its core makes its part look long, so the quicker of two times counts.
    long ownPart = (worked - offered) / own;
    long saved = 0;
    for (int i = 0; i < parts - 1; i++) {
      saved += Math.min(ownPart, members.get(i).took);
    }
    credit = Math.min(MOST_CREDIT_NANOS, credit + saved - (offered - start) - (end - worked));
    if (credit < 0) {
      aloneUntil = end + Math.min(MOST_ALONE_NANOS, (FIRST_CREDIT_NANOS - credit) * ALONE_FACTOR);
      credit = FIRST_CREDIT_NANOS;
    }
  }

  /** Returns the time at which all parts were done. */
  private long awaitOthers(long since) {
    long now = since;
    boolean interrupted = false;
    while (unfinished.get() > 0) {
      if (now - since < SPIN_NANOS) {
        Thread.onSpinWait();
      } else {
        sleepingCaller = Thread.currentThread();
        if (unfinished.get() > 0) {
          LockSupport.park(this);
          interrupted |= Thread.interrupted();
        }
        sleepingCaller = null;
      }
      now = System.nanoTime();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return now;
  }

  private void work(int part) {
    try {
      job.accept(part);
    } catch (Throwable thrown) {
      failure.compareAndSet(null, thrown);
    }
  }

  /** The thread that has first call on one part, whose arrays are then still in its cache. */
  private final class Member implements Runnable {
    private final int part;
    private final Thread thread;
    private final AtomicBoolean offered = new AtomicBoolean();
    private volatile boolean asleep;

    /** How long it worked on the latest offer. */
    private long took;

    Member(int part) {
      this.part = part;
      thread = new Thread(this, "synapt-worker-" + part);
      thread.setDaemon(true);
    }

    void offer() {
      took = 0;
      offered.set(true);
      if (asleep) {
        LockSupport.unpark(thread);
      }
    }

    boolean claim() {
      return offered.get() && offered.compareAndSet(true, false);
    }

    @Override
    public void run() {
      long idleSince = System.nanoTime();
      while (!closed) {
        if (claim()) {
          long start = System.nanoTime();
          work(part);
          idleSince = System.nanoTime();
          took = idleSince - start;
          if (unfinished.decrementAndGet() == 0) {
            LockSupport.unpark(sleepingCaller);
          }
        } else if (System.nanoTime() - idleSince < SPIN_NANOS) {
          Thread.onSpinWait();
        } else {
          asleep = true;
          if (!offered.get() && !closed) {
            LockSupport.park(this);
            Thread.interrupted(); // Only close ends a worker, and park ignores an interrupted one.
          }
          asleep = false;
          idleSince = System.nanoTime();
        }
      }
    }
  }
}
