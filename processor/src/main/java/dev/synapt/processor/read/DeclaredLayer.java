package dev.synapt.processor.read;

import dev.synapt.processor.diagnostic.Site;
import org.jspecify.annotations.Nullable;

/**
 * A layer, or the placing of a block, as its author wrote it.
 *
 * @param name the method's name
 * @param kind its layer annotation, {@code @Repeat} or {@code @Block}; null if it has an error
 * @param from the name in its {@code @From}
 * @param block the block that it places
 */
public record DeclaredLayer(
    String name,
    Site site,
    @Nullable Annotation kind,
    @Nullable String from,
    @Nullable DeclaredBlock block) {
  /** Whether it gives a list of blocks. */
  public boolean repeated() {
    return kind != null && kind.name().equals("Repeat");
  }

  /** How often it places its block. */
  public int times() {
    return kind != null && repeated() ? kind.value("value", Integer.class) : 1;
  }

  /** The number of layers that it makes, as far as an int counts. */
  public long size() {
    return block == null ? 1 : Math.min(Integer.MAX_VALUE, Math.max(1, times()) * block.size());
  }
}
