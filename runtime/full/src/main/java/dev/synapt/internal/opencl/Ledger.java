package dev.synapt.internal.opencl;

import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Counts the bytes that models hold on a device. Drivers allocate late and fail far from the cause,
 * and the garbage collector feels no pressure from device memory, so both are handled here.
 */
public final class Ledger {
  private static final String LIMIT = "synapt.opencl.maxBytes";
  private static final long FIRST_COLLECTION = 1L << 30;
  private static final int WAITS = 50;
  private static final long WAIT_NANOS = 10_000_000;

  private final Hardware hardware;
  private final AtomicLong held = new AtomicLong();
  private volatile long nextCollection = FIRST_COLLECTION;

  Ledger(Hardware hardware) {
    this.hardware = hardware;
  }

  /** The bytes that this JVM's models hold on a device. */
  public static long heldOn(Hardware hardware) {
    return Context.of(hardware).ledger().held.get();
  }

  /** Books arrays of that many bytes in all, or throws. */
  void book(String purpose, long bytes, long largest) {
    if (largest > hardware.largestBuffer()) {
      throw shortage(
          purpose,
          bytes,
          "one array takes "
              + bytes(largest)
              + ", and the device allows "
              + bytes(hardware.largestBuffer()));
    }
    long limit = limit();
    long wanted = held.get() + bytes;
    if (bytes <= limit && wanted > Math.min(limit, nextCollection)) {
      System.gc(); // Forgotten models may hold what is missing.
      nextCollection = Math.max(nextCollection, wanted + FIRST_COLLECTION);
      for (int i = 0; i < WAITS && held.get() + bytes > limit; i++) {
        LockSupport.parkNanos(WAIT_NANOS);
      }
    }
    if (held.addAndGet(bytes) > limit) {
      long others = held.addAndGet(-bytes);
      throw shortage(purpose, bytes, bytes(others) + " of " + bytes(limit) + " are taken");
    }
  }

  void release(long bytes) {
    long left = held.addAndGet(-bytes);
    nextCollection = Math.min(nextCollection, left + 2 * FIRST_COLLECTION);
  }

  IllegalStateException shortage(String purpose, long bytes, String reason) {
    return new IllegalStateException(
        "Not enough memory on "
            + hardware.name()
            + ": "
            + purpose
            + " needs "
            + bytes(bytes)
            + ", but "
            + reason
            + ". Close other models, train with a smaller batch or pick another device. "
            + Status.BACK_TO_CPU);
  }

  private long limit() {
    String asked = System.getProperty(LIMIT, "").strip();
    if (asked.isEmpty()) {
      return hardware.memory();
    }
    if (!asked.matches("[0-9]{1,18}")) {
      throw new IllegalStateException("-D" + LIMIT + "=" + asked + " is not a number of bytes.");
    }
    return Math.min(hardware.memory(), Long.parseLong(asked));
  }

  private static String bytes(long count) {
    return String.format(Locale.ROOT, "%,d bytes", count);
  }
}
