package dev.synapt.tests.opencl;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.opencl.Device;
import dev.synapt.tests.support.Backends;
import dev.synapt.tests.support.Command;
import dev.synapt.tests.support.Needs;
import dev.synapt.tests.support.ReferenceCase;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Intel's driver is a second compiler for the kernels, and a second owner of signal handlers. */
@Tag("slow")
class IntelDriverTest {
  @TempDir Path folder;
  private Map<String, String> environment;

  @BeforeEach
  void findDriver() {
    Path prefix = Needs.named("SYNAPT_INTEL_OPENCL");
    environment =
        Map.of(
            "OCL_ICD_VENDORS", prefix + "/etc/OpenCL/vendors",
            "LD_LIBRARY_PATH", prefix + "/lib",
            "XDG_CACHE_HOME", folder.toString());
  }

  @Test
  void bothTilingsMatchPyTorch() {
    assertThat(succeed(References.class)).contains("Intel", "matches");
  }

  @Test
  void theJvmKeepsItsSignalHandlers() {
    assertThat(succeed(DeviceProcessTest.Stress.class, folder.toString(), "later"))
        .contains("survived");
  }

  @Test
  void ctrlCSavesTheCheckpoint() throws Exception {
    Interruption.check(folder, environment);
  }

  private String succeed(Class<?> main, String... arguments) {
    return Command.run(Path.of("").toAbsolutePath(), environment, OpenCl.command(main, arguments))
        .succeeded();
  }

  /** Checks every reference case. */
  static final class References {
    private References() {}

    public static void main(String[] arguments) {
      System.out.println(Device.preferred().platform());
      for (ReferenceCase net : ReferenceCase.all()) {
        if (!net.direct()) {
          for (Backends.Variant variant : OpenCl.variants()) {
            System.out.print(net + ", " + variant);
            net.check(variant);
            System.out.println(" matches");
          }
        }
      }
    }
  }
}
