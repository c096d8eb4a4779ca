package dev.synapt.tests.opencl;

import com.sun.jna.NativeLibrary;
import dev.synapt.internal.opencl.Drivers;
import dev.synapt.internal.opencl.Ledger;
import dev.synapt.opencl.Device;
import dev.synapt.opencl.Tiling;
import dev.synapt.tests.support.Backends;
import dev.synapt.tests.support.Jvm;
import dev.synapt.tests.support.Needs;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** What the OpenCL tests share. */
final class OpenCl {
  private OpenCl() {}

  /** Skips the test without a device. */
  static void require() {
    require(!Device.all().isEmpty(), "an OpenCL device");
  }

  /** Skips the test without something, or fails it where SYNAPT_REQUIRE_ALL is set. */
  static void require(boolean present, String what) {
    Needs.provided(present, what);
  }

  static void requireLinux() {
    require(System.getProperty("os.name").equals("Linux"), "Linux");
  }

  /** The preferred device with that tiling. */
  static Backends.Variant variant(Tiling tiling) {
    return new Backends.Variant(
        "opencl, " + tiling + " tiling",
        model -> Device.preferred().withTiling(tiling).adopt(model));
  }

  static List<Backends.Variant> variants() {
    return Stream.of(Tiling.values()).map(OpenCl::variant).toList();
  }

  /** The bytes that models hold on the preferred device. */
  static long held() {
    return Ledger.heldOn(Drivers.preferred());
  }

  /** Sets an environment variable for the drivers that this JVM has yet to load. */
  static void setForDrivers(String name, String value) {
    NativeLibrary.getProcess().getFunction("setenv").invokeInt(new Object[] {name, value, 1});
  }

  /** The words that start a main class in a JVM of its own, on the tests' class path. */
  static List<String> command(Class<?> main, String... arguments) {
    return Stream.concat(
            Stream.of(
                Jvm.with().tool("java"),
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()),
            Stream.of(arguments))
        .toList();
  }

  /** Runs something while a system property is set. */
  static void withProperty(String name, String value, Runnable action) {
    String before = System.setProperty(name, value);
    try {
      action.run();
    } finally {
      if (before == null) {
        System.clearProperty(name);
      } else {
        System.setProperty(name, before);
      }
    }
  }

  /** Numbers in [0, 1). */
  static float[] random(long seed, int count) {
    SplittableRandom random = new SplittableRandom(seed);
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = random.nextFloat();
    }
    return values;
  }
}
