package dev.synapt.tests.opencl;

import static dev.synapt.tests.opencl.OpenCl.withProperty;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.synapt.Backend;
import dev.synapt.Backprop;
import dev.synapt.Model;
import dev.synapt.opencl.Device;
import dev.synapt.opencl.Tiling;
import dev.synapt.tests.support.Closeness;
import dev.synapt.tests.support.Compiled;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Choosing a device, and what is said and kept when that fails. */
class DeviceErrorsTest {
  private static final float[] POINT = {1, 2};
  private static final String SOURCE =
      """
      package own;

      @dev.synapt.annotation.Network(input = 2)
      public interface Net extends dev.synapt.Model {
        @dev.synapt.annotation.Dense(units = 1)
        dev.synapt.Layer out();
      }
      """;

  @BeforeEach
  void requireDevice() {
    OpenCl.require();
  }

  @Test
  void propertiesChooseTheDeviceAndTheTiling() {
    Device first = Device.all().get(0);
    withProperty(
        "synapt.opencl.device", "0", () -> assertThat(Device.preferred()).isEqualTo(first));
    withProperty(
        "synapt.opencl.device",
        first.name(),
        () -> assertThat(Device.preferred()).isEqualTo(first));
    withProperty(
        "synapt.opencl.tiling",
        "gpu",
        () -> assertThat(Device.preferred().tiling()).isEqualTo(Tiling.GPU));
    withProperty(
        "synapt.backend",
        "opencl",
        () -> {
          try (Line line = LineImpl.create(1)) {
            assertThat(line.backend()).isEqualTo(Backend.OPENCL);
          }
        });
  }

  @Test
  void anUnknownDeviceOrTilingIsNamed() {
    withProperty(
        "synapt.opencl.device",
        "abacus",
        () -> assertStays(LineImpl.create(1), "abacus names no", Device.all().get(0).name()));
    withProperty(
        "synapt.opencl.tiling", "wide", () -> assertStays(LineImpl.create(1), "Use cpu or gpu"));
  }

  @Test
  void aShortageSaysHowManyBytesAreNeeded() {
    withProperty(
        "synapt.opencl.maxBytes",
        "100",
        () -> assertStays(LineImpl.create(1), "Not enough memory", "needs 320 bytes", "100 bytes"));
  }

  @Test
  void aModelThatCannotTrainKeepsItsWeights() {
    try (Line line = LineImpl.create(1)) {
      float[] weights = line.parameter("out.weight");
      line.use(Backend.OPENCL);
      withProperty(
          "synapt.opencl.maxBytes",
          "1",
          () ->
              assertThatIllegalStateException()
                  .isThrownBy(() -> line.gradient(POINT, new float[1]))
                  .withMessageContaining("Not enough memory"));
      line.use(Backend.PORTABLE);
      assertThat(line.parameter("out.weight")).isEqualTo(weights);
    }
  }

  @Test
  void aClosedModelSaysSo() {
    Line line = LineImpl.create(1);
    line.use(Backend.OPENCL);
    try (Backprop loop = Backprop.of(line)) {
      line.close();
      line.close();
      assertThatIllegalStateException()
          .isThrownBy(() -> line.predict(POINT))
          .withMessageContaining("closed");
      assertThatIllegalStateException()
          .isThrownBy(() -> loop.forward(POINT))
          .withMessageContaining("closed");
    }
  }

  @Test
  void brokenResourcesAreNamedAndABuildGivesItsLog() throws IOException {
    Compiled net = Compiled.of("own.Net", SOURCE);
    String name =
        "NetImpl.prediction." + (Device.preferred().tiling() == Tiling.CPU ? "cpu" : "gpu");
    Path kernels = net.folder().resolve("own").resolve(name + ".cl");
    Files.writeString(kernels, "kernel void k() { no_such_name; }\n", StandardOpenOption.APPEND);
    assertStays(net.create(1), "could not build " + name, "no_such_name");
    Files.writeString(kernels, "// Old\n// Fingerprint of the annotations: 1.\n");
    assertStays(net.create(1), name, "another version");
    Files.delete(kernels);
    assertStays(net.create(1), name, "is not beside");
  }

  @Test
  void builtProgramsAreCachedAndDamagedOnesReplaced(@TempDir Path cache) throws IOException {
    Compiled net = Compiled.of("own.Net", SOURCE);
    OpenCl.held(); // Opens the device, whose own kernels would share the folder.
    predictAfresh(net, cache);
    Path file;
    try (Stream<Path> files = Files.list(cache)) {
      file = files.findFirst().orElseThrow();
    }
    FileTime longAgo = FileTime.fromMillis(0);
    Files.setLastModifiedTime(file, longAgo);
    predictAfresh(net, cache);
    assertThat(Files.getLastModifiedTime(file)).as("a hit writes nothing").isEqualTo(longAgo);

    byte[] damaged = Files.readAllBytes(file);
    damaged[damaged.length / 2] ^= 1;
    Files.write(file, damaged);
    predictAfresh(net, cache);
    assertThat(Files.readAllBytes(file)).isNotEqualTo(damaged);
  }

  /** Loads the class again, as a new run of the program would. */
  private static void predictAfresh(Compiled net, Path cache) throws IOException {
    try (URLClassLoader loader =
            new URLClassLoader(
                new URL[] {net.folder().toUri().toURL()}, Line.class.getClassLoader());
        Model model = new Compiled(net.name(), net.folder(), loader).create(1)) {
      float[] expected = model.predict(POINT);
      withProperty("synapt.opencl.cache", cache.toString(), () -> model.use(Backend.OPENCL));
      Closeness.assertClose("output", model.predict(POINT), expected, Closeness.DIRECT);
    }
  }

  private static void assertStays(Model model, String... words) {
    Backend before = model.backend();
    float[] expected = model.predict(POINT);
    assertThatIllegalStateException()
        .isThrownBy(() -> model.use(Backend.OPENCL))
        .withMessageContainingAll(words);
    assertThat(model.backend()).isEqualTo(before);
    assertThat(model.predict(POINT)).isEqualTo(expected);
  }
}
