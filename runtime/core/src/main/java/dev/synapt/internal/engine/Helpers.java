package dev.synapt.internal.engine;

import java.lang.ref.Cleaner;
import org.jspecify.annotations.Nullable;

/** A model's {@link Team}. Its threads start when first needed, and end with the model. */
final class Helpers {
  private int threads = 1;
  private volatile @Nullable Team team;
  private Cleaner.@Nullable Cleanable ending;

  /** Its thread starts only in a JVM that asks for a team. */
  private static final class Lazy {
    static final Cleaner CLEANER = Cleaner.create();

    private Lazy() {}
  }

  /** The team, unless callers work alone. The caller has a seat. */
  @Nullable Team team() {
    Team present = team;
    return present != null || threads == 1 ? present : hire();
  }

  /** Sets the number of threads, the caller's included. The caller has shut the gate. */
  void resize(int count) {
    dismiss();
    threads = Math.min(count, Math.max(2, Runtime.getRuntime().availableProcessors()));
  }

  /** Ends the threads until they are needed again. The caller has shut the gate. */
  synchronized void dismiss() {
    if (ending != null) {
      ending.clean();
    }
    ending = null;
    team = null;
  }

  private synchronized Team hire() {
    Team hired = team;
    if (hired == null) {
      hired = new Team(threads);
      ending = Lazy.CLEANER.register(this, hired::close);
      team = hired;
    }
    return hired;
  }
}
