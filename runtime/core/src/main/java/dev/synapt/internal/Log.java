package dev.synapt.internal;

/** The logger {@code dev.synapt}. */
public final class Log {
  private Log() {}

  /** Tells of a call that is probably a mistake, but that a program may also mean. */
  public static void warn(String message) {
    System.getLogger("dev.synapt").log(System.Logger.Level.WARNING, message);
  }
}
