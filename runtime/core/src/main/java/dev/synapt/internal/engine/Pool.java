package dev.synapt.internal.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lends a workspace to whoever has a seat at a {@link Gate}. Each is made when its seat first needs
 * it, and none is tied to a thread, so their number is bounded by the cores.
 *
 * @param <T> the workspace
 */
public final class Pool<T> {
  private final List<@Nullable T> bySeat;
  private final Supplier<T> maker;

  /** An empty pool. */
  public Pool(Gate gate, Supplier<T> maker) {
    bySeat = new ArrayList<>(Collections.nCopies(gate.seats(), null));
    this.maker = maker;
  }

  /** The workspace of the caller's seat, which is the caller's until it leaves. */
  public T at(int seat) {
    T workspace = bySeat.get(seat);
    if (workspace == null) {
      workspace = maker.get();
      bySeat.set(seat, workspace);
    }
    return workspace;
  }

  /** Drops every workspace. The caller has shut the gate. */
  public void clear() {
    Collections.fill(bySeat, null);
  }
}
