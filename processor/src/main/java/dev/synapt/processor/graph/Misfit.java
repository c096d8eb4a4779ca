package dev.synapt.processor.graph;

import java.util.Locale;

/** An operation cannot take these operands. The message is a clause that says why. */
public final class Misfit extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The reason is a clause without a full stop. */
  public Misfit(String reason) {
    super(reason);
  }

  /** Throws unless the condition holds. Each {@code %s} in the reason takes an argument. */
  public static void unless(boolean condition, String reason, Object... arguments) {
    if (!condition) {
      throw new Misfit(String.format(Locale.ROOT, reason, arguments));
    }
  }
}
