package dev.synapt.internal.opencl;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jocl.CL;
import org.jocl.LibUtils;

/**
 * Loads JOCL's native library from a new folder that only this user can write. Left alone, JOCL
 * unpacks it under a fixed name in the shared temporary folder, and runs whatever file is there
 * already: a half-written one, or another user's.
 *
 * <p>JOCL takes the folder from {@code java.io.tmpdir} and from nowhere else, so that property is
 * changed while its class is initialised.
 */
final class Jocl {
  private static final String TEMPORARY = "java.io.tmpdir";

  private Jocl() {}

  /** Loads JOCL and the OpenCL loader, or throws a {@link LinkageError}. */
  static void load() {
    // This starts java.util.logging, whose set-up must not see the changed property.
    LibUtils.createLibraryFileName("");
    Path shared = Path.of(System.getProperty(TEMPORARY));
    File own;
    try {
      if (!Files.isDirectory(shared)) {
        Files.createDirectories(shared);
      }
      own = Files.createTempDirectory(shared, "synapt-jocl-").toAbsolutePath().toFile();
    } catch (IOException unwritable) {
      loadInstalled(shared, unwritable);
      return;
    }
    // The folder stays until then, in case another thread has read the property meanwhile.
    own.deleteOnExit();
    try {
      initialise(own.toString());
    } finally {
      File[] unpacked = own.listFiles((folder, name) -> name.contains("JOCL"));
      for (File library : unpacked == null ? new File[0] : unpacked) {
        library.delete(); // Windows refuses, since the library is loaded.
      }
    }
  }

  /** Leaves JOCL only {@code java.library.path}, since no folder can be made below a file. */
  private static void loadInstalled(Path shared, IOException cause) {
    try {
      initialise(Path.of(System.getProperty("java.home"), "lib", "modules", "none").toString());
    } catch (UnsatisfiedLinkError missing) {
      throw new IllegalStateException(
          "JOCL's library cannot be unpacked in "
              + shared
              + ". Set -D"
              + TEMPORARY
              + " to a folder that this user can write.",
          cause);
    }
  }

  private static void initialise(String folder) {
    String before = System.setProperty(TEMPORARY, folder);
    try {
      Class.forName(CL.class.getName(), true, CL.class.getClassLoader());
    } catch (ClassNotFoundException impossible) {
      throw new AssertionError("The class is loaded.", impossible);
    } finally {
      System.setProperty(TEMPORARY, before);
    }
  }
}
