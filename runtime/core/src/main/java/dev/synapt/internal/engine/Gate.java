package dev.synapt.internal.engine;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Who may use one model's weights. There are three ways in, from the weakest:
 *
 * <ul>
 *   <li>{@link #enter} takes one of as many seats as there are cores. The weights stay as they are,
 *       and the seat's workspace in every {@link Pool} is the caller's. It must run no user's code
 *       and ask nothing more of the gate until it leaves.
 *   <li>{@link #hold} keeps the weights as they are, and takes no seat.
 *   <li>{@link #shut} also waits until all seats are empty, so that the weights may change.
 * </ul>
 *
 * <p>The last two are reentrant. A free seat costs one compare-and-set, which a read-write lock
 * with a semaphore could not match, and a tiny net's whole prediction is only a few of those.
 */
public final class Gate {
  /** Neighbouring seats are two cache lines apart. */
  private static final int SPACING = 32;

  /** Newcomers may pass a caller for this long, which spares short calls a switch of threads. */
  private static final long PATIENCE_NANOS = 2_000_000;

  private static final int SPINS = 1 << 8;
  private static final int NONE = -1;

  private final int seats = Math.max(2, Runtime.getRuntime().availableProcessors());
  private final AtomicIntegerArray taken = new AtomicIntegerArray((seats + 1) * SPACING);

  /** Seats come into use only when all before them are taken, so a lone caller has just one. */
  private final AtomicInteger inUse = new AtomicInteger(1);

  private final Helpers helpers = new Helpers();
  private final ReentrantLock weights = new ReentrantLock();

  /** Its owner is the first in line, and waits for one seat or for all. */
  private final ReentrantLock line = new ReentrantLock(true);

  private final AtomicReference<@Nullable Thread> sleeper = new AtomicReference<>();

  /** Whether newcomers must join the line. */
  private volatile boolean reserved;

  /** An open gate, with every seat free. */
  public Gate() {}

  /** The threads that may help whoever has a seat. */
  Helpers helpers() {
    return helpers;
  }

  /** The number of seats. */
  public int seats() {
    return seats;
  }

  /**
   * Waits for a seat, and returns its number. An interrupt stays set, and does not end the wait.
   */
  public int enter() {
    int seat = reserved ? NONE : trySeat();
    if (seat != NONE) {
      if (!reserved) {
        return seat;
      }
      leave(seat);
    }
    return queue();
  }

  /** Gives a seat back. */
  public void leave(int seat) {
    taken.set(place(seat), 0);
    if (sleeper.get() != null) {
      LockSupport.unpark(sleeper.getAndSet(null));
    }
  }

  /** Keeps other threads from changing the weights until {@link #release}. */
  public void hold() {
    weights.lock();
  }

  /** Ends a {@link #hold}. */
  public void release() {
    weights.unlock();
  }

  /** Waits for the calls that came earlier, and keeps all later ones out until {@link #open}. */
  public void shut() {
    weights.lock();
    line.lock();
    reserved = true;
    boolean interrupted = false;
    for (int seat = 0; seat < inUse.get(); seat++) {
      for (int tries = 0; taken.get(place(seat)) != 0; tries++) {
        interrupted |= pause(tries);
      }
    }
    wake(interrupted);
  }

  /** Ends a {@link #shut}. */
  public void open() {
    reserved = line.getHoldCount() > 1;
    line.unlock();
    weights.unlock();
  }

  private int queue() {
    long arrival = System.nanoTime();
    line.lock();
    boolean shutByCaller = reserved;
    boolean interrupted = false;
    try {
      for (int tries = 0; ; tries++) {
        int seat = trySeat();
        if (seat != NONE) {
          return seat;
        }
        if (!reserved && System.nanoTime() - arrival > PATIENCE_NANOS) {
          reserved = true;
        }
        interrupted |= pause(tries);
      }
    } finally {
      wake(interrupted);
      reserved = shutByCaller;
      line.unlock();
    }
  }

  private int trySeat() {
    while (true) {
      int count = inUse.get();
      // A thread tries the same seat first each time, and so finds its workspace still in the
      // cache.
      int seat =
          count == 1
              ? 0
              : (System.identityHashCode(Thread.currentThread()) & 0xffff) * count >>> 16;
      for (int i = 0; i < count; i++) {
        if (taken.get(place(seat)) == 0 && taken.compareAndSet(place(seat), 0, 1)) {
          return seat;
        }
        seat = seat + 1 == count ? 0 : seat + 1;
      }
      if (count == seats) {
        return NONE;
      }
      inUse.compareAndSet(count, count + 1);
    }
  }

  /**
   * Passes time between two looks at the seats. It asks to be woken, lets the caller look once
   * more, and only then sleeps. Returns whether it cleared an interrupt.
   */
  private boolean pause(int tries) {
    if (tries < SPINS) {
      Thread.onSpinWait();
    } else if (sleeper.get() == null) {
      sleeper.set(Thread.currentThread());
    } else {
      LockSupport.park(this);
      return Thread.interrupted();
    }
    return false;
  }

  private void wake(boolean interrupted) {
    if (sleeper.get() != null) {
      sleeper.set(null);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static int place(int seat) {
    return (seat + 1) * SPACING;
  }
}
