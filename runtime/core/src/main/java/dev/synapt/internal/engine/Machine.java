package dev.synapt.internal.engine;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** What this JVM and processor offer to vector code. */
public final class Machine {
  private static final String ARCHITECTURE = System.getProperty("os.arch", "");
  private static final int FIRST_GRAAL_WITH_VECTORS = 25;

  private Machine() {}

  /**
   * Whether a core whose vectors hold that many floats has 32 of them. On x86 only AVX-512 does.
   * Tests set {@code synapt.registers} to try another machine's tiles on narrow vectors.
   */
  public static boolean hasManyRegisters(int lanes) {
    return lanes >= 16 || Integer.getInteger("synapt.registers", isX86() ? 16 : 32) >= 32;
  }

  /** Whether the JVM was started with the Vector API. */
  public static boolean hasVectorApi() {
    return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
  }

  /**
   * Whether vector code is fast here. Without HotSpot's C2 compiler, or without an FMA instruction,
   * it is far slower than plain loops. GraalVM's compiler takes C2's place, and compiles the Vector
   * API from JDK 25 on.
   */
  public static boolean runsVectorsFast() {
    return Verdict.FAST;
  }

  private static boolean isX86() {
    return ARCHITECTURE.equals("amd64") || ARCHITECTURE.contains("86");
  }

  /** Asked once, and only by a JVM that has the Vector API. */
  private static final class Verdict {
    static final boolean FAST = decide();

    private static boolean decide() {
      String mode = System.getProperty("java.vm.info", "");
      if (!System.getProperty("java.vm.name", "").contains("Server VM")
          || mode.contains("interpreted")
          || mode.contains("emulated-client")) {
        return false;
      }
      boolean oldGraal = Runtime.version().feature() < FIRST_GRAAL_WITH_VECTORS;
      try {
        return Flags.allowVectors() && !(oldGraal && Flags.useGraal());
      } catch (IllegalArgumentException | SecurityException | LinkageError unknown) {
        // A runtime image without jdk.management: all but the oldest of these processors have FMA.
        return (isX86() || ARCHITECTURE.equals("aarch64"))
            && !(oldGraal && System.getProperty("java.vm.version", "").contains("jvmci"));
      }
    }
  }

  /** A class of its own, since jdk.management may be missing. */
  private static final class Flags {
    static boolean useGraal() {
      try {
        return Boolean.parseBoolean(
            ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                .getVMOption("UseJVMCICompiler")
                .getValue());
      } catch (IllegalArgumentException hidden) {
        // The option is experimental, and so unknown, in a JVM that has not been told to use it.
        return false;
      }
    }

    static boolean allowVectors() {
      HotSpotDiagnosticMXBean vm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      boolean tiered = Boolean.parseBoolean(vm.getVMOption("TieredCompilation").getValue());
      return (!tiered || Integer.parseInt(vm.getVMOption("TieredStopAtLevel").getValue()) >= 4)
          && Boolean.parseBoolean(vm.getVMOption("UseFMA").getValue())
          && Integer.parseInt(vm.getVMOption("MaxVectorSize").getValue()) >= 16;
    }
  }
}
