package dev.synapt.internal.image;

/** The JDK's module for images, which a small runtime image may lack. */
public final class Desktop {
  private static final boolean PRESENT = ModuleLayer.boot().findModule("java.desktop").isPresent();

  private Desktop() {}

  /** Says what to add, before a class that needs the module fails to load. */
  public static void require() {
    if (!PRESENT) {
      throw new IllegalStateException(
          "Reading image files needs the JDK's module java.desktop. Add it to --add-modules, for"
              + " jlink or for java.");
    }
  }
}
