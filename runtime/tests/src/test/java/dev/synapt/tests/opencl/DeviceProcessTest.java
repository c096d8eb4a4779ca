package dev.synapt.tests.opencl;

import static dev.synapt.tests.opencl.OpenCl.random;
import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import dev.synapt.Backend;
import dev.synapt.Backprop;
import dev.synapt.Dataset;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.opencl.Device;
import dev.synapt.tests.support.Closeness;
import dev.synapt.tests.support.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jocl.LibUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What OpenCL does to the process around it, each in a JVM of its own. */
@Tag("slow")
class DeviceProcessTest {
  private static final Dataset POINTS = Dataset.of(random(1, 128), random(2, 64), 64);

  @Test
  void nativeLibrariesAreLoadedOnlyOnRequest() {
    assertThat(Jvm.with("-verbose:class").succeed(OnTheCpu.class))
        .contains("LineImpl")
        .doesNotContain("org.jocl", "com.sun.jna");
  }

  @Test
  void aMissingLoaderIsNamed() {
    assertThat(Jvm.with("-Dos.arch=none").succeed(WithoutDevices.class))
        .contains("the OpenCL loader", "could not be loaded", "Install");
  }

  @Test
  void aMissingPlatformIsNamed(@TempDir Path noDrivers) {
    OpenCl.requireLinux();
    OpenCl.require();
    assertThat(Jvm.with().succeed(WithoutDevices.class, noDrivers.toString()))
        .contains("finds no platform", "Install");
  }

  /** The file would end the load if JOCL took it for its library. */
  @Test
  void aFileUnderJoclsOwnNameIsLeftAlone(@TempDir Path temporary) throws IOException {
    OpenCl.requireLinux();
    OpenCl.require();
    String name = LibUtils.createLibraryFileName(LibUtils.createPlatformLibraryName("JOCL_2_0_6"));
    assertThat(LibUtils.class.getResource("/lib/" + name)).isNotNull();
    Path halfWritten = Files.writeString(temporary.resolve(name), "ELF");
    assertThat(Jvm.with("-Djava.io.tmpdir=" + temporary).succeed(Unpacked.class, name))
        .contains("agrees", "rwx------ in " + temporary, "java.io.tmpdir is " + temporary + "\n");
    assertThat(temporary.toFile().list()).containsExactly(name);
    assertThat(halfWritten).hasContent("ELF");
  }

  @Test
  void aTemporaryFolderThatCannotBeWrittenIsNamed(@TempDir Path folder) throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    assertThat(Jvm.with("-Djava.io.tmpdir=" + file).succeed(WithoutDevices.class))
        .contains("cannot be unpacked in " + file, "-Djava.io.tmpdir");
  }

  @Test
  void ctrlCSavesTheCheckpoint(@TempDir Path folder) throws Exception {
    OpenCl.requireLinux();
    OpenCl.require();
    Interruption.check(folder, Map.of("POCL_CACHE_DIR", folder.toString()));
  }

  /** An empty cache makes PoCL compile. */
  @Test
  void theJvmKeepsItsSignalHandlers(@TempDir Path cache) {
    OpenCl.requireLinux();
    OpenCl.require();
    assertThat(Jvm.with("-Xmx64m").succeed(Stress.class, cache.toString())).contains("survived");
  }

  @Test
  void checkedJniCallsGiveTheSameResults() {
    OpenCl.require();
    assertThat(Jvm.with("-Xcheck:jni").succeed(OnTheDevice.class)).contains("agrees");
  }

  /** A heap that is touched at the start, and no optimising compiler, leave only our own growth. */
  @Test
  void memoryIsFlat() {
    OpenCl.requireLinux();
    OpenCl.require();
    assertThat(
            Jvm.with("-Xms48m", "-Xmx48m", "-XX:+AlwaysPreTouch", "-XX:TieredStopAtLevel=1")
                .succeed(Churn.class))
        .contains("flat");
  }

  private static void train(Line line, int steps) {
    Trainer.of(line).optimizer(Sgd.rate(0.01).momentum(0.5)).steps(steps).quiet().fit(POINTS);
  }

  private static Line onDevice() {
    Line line = LineImpl.create(1);
    line.use(Backend.OPENCL);
    return line;
  }

  /** Trains without asking for OpenCL. */
  static final class OnTheCpu {
    private OnTheCpu() {}

    public static void main(String[] arguments) {
      train(LineImpl.create(1), 2);
    }
  }

  /** Predicts on the CPU and on the device. */
  static final class OnTheDevice {
    private OnTheDevice() {}

    public static void main(String[] arguments) {
      float[] point = {1, 2};
      try (Line line = onDevice()) {
        assertClose(
            "output", line.predict(point), LineImpl.create(1).predict(point), Closeness.DIRECT);
      }
      System.out.println("agrees");
    }
  }

  /** Runs on the device, and says where the library with that name came from. */
  static final class Unpacked {
    private Unpacked() {}

    public static void main(String[] arguments) throws IOException {
      OnTheDevice.main(arguments);
      String mapping =
          Files.readAllLines(Path.of("/proc/self/maps")).stream()
              .filter(line -> line.contains(arguments[0]))
              .findFirst()
              .orElseThrow();
      Path folder = Path.of(mapping.substring(mapping.indexOf('/'))).getParent();
      System.out.println(
          PosixFilePermissions.toString(Files.getPosixFilePermissions(folder))
              + " in "
              + folder.getParent());
      System.out.println("java.io.tmpdir is " + System.getProperty("java.io.tmpdir"));
    }
  }

  /** Prints the refusal. An argument is the folder in which the loader looks for drivers. */
  static final class WithoutDevices {
    private WithoutDevices() {}

    public static void main(String[] arguments) {
      if (arguments.length > 0) {
        OpenCl.setForDrivers("OCL_ICD_VENDORS", arguments[0]);
      }
      assertThat(Device.all()).isEmpty();
      Line line = LineImpl.create(1);
      assertThatIllegalStateException()
          .isThrownBy(() -> line.use(Backend.OPENCL))
          .satisfies(refusal -> System.out.println(refusal.getMessage()));
      assertThat(line.predict(new float[2])).containsExactly(0);
    }
  }

  /**
   * Loads the driver, builds and trains while other threads take every fault that HotSpot uses.
   * With a second argument they start after the first model, since only PoCL can be made to install
   * its handlers ahead of its first calls.
   */
  static final class Stress {
    private static final AtomicLong CAUGHT = new AtomicLong();
    private static volatile int[] array = new int[1];
    private static volatile int divisor = 1;

    private Stress() {}

    public static void main(String[] arguments) {
      OpenCl.setForDrivers("POCL_CACHE_DIR", arguments[0]);
      List<Long> handlers = handlers();
      if (arguments.length > 1) {
        try (Line line = onDevice()) {
          train(line, 1);
        }
      }
      for (int i = 0; i < 2; i++) {
        Thread thread = new Thread(Stress::fault);
        thread.setDaemon(true);
        thread.start();
      }
      for (int round = 0; round < 20; round++) {
        try (Line line = onDevice()) {
          train(line, 20);
        }
        assertThat(handlers()).isEqualTo(handlers);
      }
      assertThat(CAUGHT).hasPositiveValue();
      System.out.println("survived");
    }

    /** The address of each standard signal's handler. */
    private static List<Long> handlers() {
      Function sigaction = NativeLibrary.getProcess().getFunction("sigaction");
      List<Long> addresses = new ArrayList<>();
      for (int signal = 1; signal < 32; signal++) {
        long[] action = new long[32];
        sigaction.invokeInt(new Object[] {signal, null, action});
        addresses.add(action[0]);
      }
      return addresses;
    }

    private static void fault() {
      for (long round = 1; ; round++) {
        array = round % 1000 == 0 ? null : new int[64];
        divisor = round % 1001 == 0 ? 0 : 1;
        try {
          array[0] = array.length / divisor;
        } catch (NullPointerException | ArithmeticException expected) {
          CAUGHT.incrementAndGet();
        }
        if (round % 5_000_000 == 0) {
          System.gc();
        }
      }
    }
  }

  /** Takes 10,000 steps, then closes 1,000 models, then forgets 200. */
  static final class Churn {
    /** Less than a leak of one small driver object in each step, or of one array in each model. */
    private static final long SLACK_KB = 2048;

    private Churn() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
      try (Line line = onDevice()) {
        train(line, 3000);
        long before = residentKb();
        train(line, 10_000);
        assertThat(residentKb() - before).as("KB over the steps").isLessThan(SLACK_KB);
      }
      openAndClose(300);
      long before = residentKb();
      openAndClose(1000);
      assertThat(residentKb() - before).as("KB over the models").isLessThan(SLACK_KB);
      assertThat(OpenCl.held()).isZero();

      for (int i = 0; i < 200; i++) {
        Backprop.of(onDevice()).forward(new float[2]);
      }
      for (int i = 0; i < 600 && OpenCl.held() > 0; i++) {
        System.gc();
        Thread.sleep(100);
      }
      assertThat(OpenCl.held()).as("bytes of forgotten models").isZero();
      System.out.println("flat");
    }

    private static void openAndClose(int models) {
      for (int i = 0; i < models; i++) {
        try (Line line = onDevice()) {
          line.predict(new float[2]);
          line.gradient(new float[2], new float[1]);
        }
      }
    }

    private static long residentKb() throws IOException {
      System.gc();
      return Files.readAllLines(Path.of("/proc/self/status")).stream()
          .filter(line -> line.startsWith("VmRSS:"))
          .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
          .sum();
    }
  }
}
