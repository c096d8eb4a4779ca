package dev.synapt.tests.opencl;

import java.nio.file.Files;
import java.nio.file.Path;

/** The simulator. A JVM keeps the drivers that it has loaded, so each use takes one of its own. */
public final class Oclgrind {
  private static final Path DRIVER = Path.of("/usr/lib/oclgrind/liboclgrind-rt-icd.so");

  private Oclgrind() {}

  /** Skips the test without it. */
  public static void require() {
    OpenCl.require(Files.exists(DRIVER), "Oclgrind");
  }

  /** Makes it this JVM's only driver. */
  public static void load() {
    OpenCl.setForDrivers("OCL_ICD_VENDORS", DRIVER.toString());
    System.setProperty("synapt.opencl.cache", "off");
  }

  /** The same, with reports of races and of misuse of the API. */
  public static void loadWithChecks() {
    load();
    set("DATA_RACES", "1");
    set("UNIFORM_WRITES", "1");
    set("CHECK_API", "1");
    set("MAX_ERRORS", "5");
  }

  /** Sets one of its options. */
  public static void set(String option, String value) {
    OpenCl.setForDrivers("OCLGRIND_" + option, value);
  }
}
