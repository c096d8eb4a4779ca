package dev.synapt.internal.data;

/** Where word of lost rows and classes goes when the user has named no receiver. */
public final class Warnings {
  private Warnings() {}

  /** Logs a warning about a file. */
  public static void log(Object file, String warning) {
    System.getLogger("dev.synapt.data").log(System.Logger.Level.WARNING, file + ": " + warning);
  }
}
