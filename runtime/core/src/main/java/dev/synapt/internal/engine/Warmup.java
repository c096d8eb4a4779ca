package dev.synapt.internal.engine;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Brings a class's vector loops through the JIT. Until C2 has compiled one it is many times slower
 * than plain Java, so callers run a scalar twin that gives the same bits. Meanwhile a daemon calls
 * the loop on arrays of its own, briefly and often, until it no longer allocates its vectors.
 *
 * <p>Callers read and count without a lock. A stale value only costs them a few more twins' calls.
 */
public abstract class Warmup {
  /** {@code never} runs vector loops from their first call, and {@code always} runs only twins. */
  public static final String PROPERTY = "synapt.twins";

  /** A loop whose twin has done fewer operations than this is not worth a compilation. */
  private static final long LEAST_WORK = 1 << 21;

  /** C2 takes a method after 600 calls with 15,000 rounds in all, or else after 5,000 calls. */
  private static final int CALLS = 1024;

  private static final int MOST_CALLS = 6 * CALLS;
  private static final int CALLS_AT_ONCE = 64;

  /** The JIT drops a queued method that has not been called for 50 ms. */
  private static final long LONGEST_PAUSE_NANOS = 15_000_000;

  /** If the JIT compiles nothing for this long, it is not going to. */
  private static final long PATIENCE_NANOS = 10_000_000_000L;

  private static final List<Job> JOBS = new ArrayList<>();
  private static boolean running;

  /** The first answer needs the JIT for the twins, so the daemon waits for it. */
  private static volatile boolean answered;

  private final boolean[] done;
  private final boolean[] added;
  private final long[] work;

  /** For that many loops. */
  protected Warmup(int loops) {
    String twins = System.getProperty(PROPERTY, "");
    done = new boolean[loops];
    added = new boolean[loops];
    work = new long[loops];
    Arrays.fill(
        done, twins.equals("never") || (!twins.equals("always") && !Machine.runsVectorsFast()));
    Arrays.fill(added, twins.equals("always"));
  }

  /** Calls a vector loop with those numbers, and with one of the two in place of each array. */
  protected abstract void rehearse(int loop, float[] floats, long[] longs, int[] numbers);

  /** Whether a loop is ready, and its twin no longer needed. */
  public final boolean isDone(int loop) {
    return done[loop];
  }

  /** Counts a call of a twin, and returns whether the time has come to {@link #add} its loop. */
  public final boolean isDue(int loop, int operations) {
    work[loop] += operations;
    return !added[loop] && work[loop] >= LEAST_WORK;
  }

  /** Starts to rehearse a loop with those numbers. Of the arrays only the lengths are read. */
  public final void add(int loop, Object[] arrays, int... numbers) {
    int floats = 0;
    int longs = 0;
    for (Object array : arrays) {
      if (array instanceof long[]) {
        longs = Math.max(longs, Array.getLength(array));
      } else {
        floats = Math.max(floats, Array.getLength(array));
      }
    }
    synchronized (JOBS) {
      if (!added[loop]) {
        added[loop] = true;
        JOBS.add(new Job(this, loop, floats, longs, numbers));
        startDaemon();
      }
    }
  }

  /** Notes that a forward pass has ended. */
  static void afterForward() {
    if (!answered) {
      synchronized (JOBS) {
        answered = true;
        startDaemon();
      }
    }
  }

  /** Whether a loop of any class is still being rehearsed. */
  public static boolean isRunning() {
    synchronized (JOBS) {
      return running;
    }
  }

  /** The error for a loop that was never declared. */
  protected static IllegalArgumentException noSuchLoop(int loop) {
    return new IllegalArgumentException("There is no loop " + loop + ".");
  }

  private static void startDaemon() {
    if (running || !answered || JOBS.isEmpty()) {
      return;
    }
    try {
      Thread daemon = new Thread(null, new Rehearsals(), "synapt-warmup", 0, false);
      daemon.setDaemon(true);
      daemon.setContextClassLoader(null);
      daemon.start();
      running = true;
    } catch (OutOfMemoryError | SecurityException noThread) {
      giveUp();
    }
  }

  /** Leaves the loops to warm up in their callers. */
  private static void giveUp() {
    synchronized (JOBS) {
      for (Job job : JOBS) {
        job.owner.done[job.loop] = true;
      }
      JOBS.clear();
      running = false;
    }
  }

  private static final class Job {
    final Warmup owner;
    final int loop;
    final int floats;
    final int longs;
    final int[] numbers;
    int calls;
    long extraNanos;

    /** What a call allocated before it was compiled. */
    long coldBytes = -1;

    Job(Warmup owner, int loop, int floats, int longs, int[] numbers) {
      this.owner = owner;
      this.loop = loop;
      this.floats = floats;
      this.longs = longs;
      this.numbers = numbers;
    }

    /** The busiest gets its calls first. Further calls go round by the time that they take. */
    boolean precedes(Job other) {
      if (calls < CALLS && other.calls < CALLS) {
        return owner.work[loop] > other.owner.work[other.loop];
      }
      return calls < CALLS || (other.calls >= CALLS && extraNanos < other.extraNanos);
    }
  }

  /** The daemon's work. It ends when no loop is left. */
  private static final class Rehearsals implements Runnable {
    private float[] floats = {};
    private long[] longs = {};

    @Override
    public void run() {
      try {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long progress = System.nanoTime();
        for (List<Job> jobs = jobs(); !jobs.isEmpty(); jobs = jobs()) {
          Job next = null;
          for (Job job : jobs) {
            if (job.calls >= CALLS / 2 && isCompiled(job, threads)) {
              finish(job);
              progress = System.nanoTime();
            } else if (job.calls < MOST_CALLS && (next == null || job.precedes(next))) {
              next = job;
            }
          }
          if (next != null) {
            progress = System.nanoTime();
          } else if (System.nanoTime() - progress > PATIENCE_NANOS) {
            giveUp();
            return;
          }
          call(next);
        }
      } catch (RuntimeException | LinkageError | OutOfMemoryError unable) {
        // A runtime image without jdk.management, or a heap without room for the arrays.
        giveUp();
      }
    }

    private static List<Job> jobs() {
      synchronized (JOBS) {
        running = !JOBS.isEmpty();
        return new ArrayList<>(JOBS);
      }
    }

    private static void finish(Job job) {
      synchronized (JOBS) {
        job.owner.done[job.loop] = true;
        JOBS.remove(job);
      }
    }

    /**
     * Calls beyond the usual number are mostly wasted on a loop in the JIT's queue, so they are
     * paced.
     */
    private void call(@Nullable Job job) {
      if (job == null) {
        LockSupport.parkNanos(LONGEST_PAUSE_NANOS);
        return;
      }
      floats = floats.length < job.floats ? new float[job.floats] : floats;
      longs = longs.length < job.longs ? new long[job.longs] : longs;
      long start = System.nanoTime();
      for (int i = 0; i < CALLS_AT_ONCE; i++) {
        job.owner.rehearse(job.loop, floats, longs, job.numbers);
      }
      job.calls += CALLS_AT_ONCE;
      if (job.calls > CALLS) {
        long nanos = System.nanoTime() - start;
        job.extraNanos += nanos;
        LockSupport.parkNanos(Math.min(3 * nanos, LONGEST_PAUSE_NANOS));
      }
    }

    private boolean isCompiled(Job job, ThreadMXBean threads) {
      long before = threads.getCurrentThreadAllocatedBytes();
      job.owner.rehearse(job.loop, floats, longs, job.numbers);
      long bytes = threads.getCurrentThreadAllocatedBytes() - before;
      job.coldBytes = job.coldBytes < 0 ? bytes : job.coldBytes;
      return bytes <= job.coldBytes / 8;
    }
  }
}
