package dev.synapt.internal.opencl;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.internal.engine.Pass;
import dev.synapt.opencl.Tiling;
import dev.synapt.tests.opencl.Oclgrind;
import dev.synapt.tests.support.Compiled;
import dev.synapt.tests.support.Jvm;
import dev.synapt.tests.support.Sources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Counts what a training step would ask of a GPU, and prints the figures of docs/backends.md. */
@Tag("slow")
class DeviceCountsTest {
  private static final Path SAMPLES = Path.of("../../samples/demos/src/main/java");

  private static final String GPT =
      """
      package counted;

      import dev.synapt.*;
      import dev.synapt.annotation.*;

      @Network(input = {64}, loss = Loss.LOG)
      public interface Gpt extends Model {
        @Embedding(tokens = 65, size = 128) Layer tokens();
        @Positions Layer positions();
        @Repeat(4) java.util.List<Decoder> blocks();
        @LayerNorm Layer norm();
        @Pointwise(units = 65, activation = Activation.SOFTMAX) Layer next();

        @Block
        interface Decoder {
          @LayerNorm Layer norm1();
          @Attention(heads = 4, causal = true) Layer attention();
          @Add({"input", "attention"}) Layer sum1();
          @LayerNorm Layer norm2();
          @Pointwise(units = 512, activation = Activation.GELU) Layer up();
          @Pointwise(units = 128) Layer down();
          @Add({"sum1", "down"}) Layer sum2();
        }
      }
      """;

  private static final String LSTM =
      """
      package counted;

      import dev.synapt.*;
      import dev.synapt.annotation.*;

      @Network(input = {16, 100}, loss = Loss.QUADRATIC)
      public interface Recurrent extends Model {
        @Lstm(units = 128, last = true) Layer memory();
        @Dense(units = 1) Layer forecast();
      }
      """;

  @BeforeEach
  void requireSimulator() {
    Oclgrind.require();
  }

  @Test
  void theCifarNet() throws IOException {
    assertFillsAGpu(count(sample("dev.synapt.samples.cifar.CifarNet"), 100), 28, 200, 7.5);
  }

  @Test
  void theResidualNet() throws IOException {
    assertFillsAGpu(count(sample("dev.synapt.samples.resnet.ResNet"), 128), 170, 128, 11);
  }

  @Test
  void theGpt() {
    assertFillsAGpu(count(Compiled.with("counted.Gpt", GPT, List.of()), 12, 64), 160, 96, 7);
  }

  @Test
  void aRecurrenceTakesNoLaunchForEachPosition() {
    Compiled net = Compiled.with("counted.Recurrent", LSTM, List.of("-proc:only"));
    DevicePlan plan = DevicePlan.parse(Sources.read(net, "Impl.training.launches"), Tiling.GPU);
    assertThat(
            Stream.of(Pass.values())
                .filter(pass -> pass != Pass.SEED)
                .flatMap(
                    pass ->
                        IntStream.range(0, plan.stagesOf(pass))
                            .mapToObj(stage -> plan.commands(pass, stage)))
                .flatMap(List::stream))
        .hasSizeBetween(2, 19)
        .hasOnlyElementsOfType(DevicePlan.Launch.class);
  }

  /** Holds a net to its most launches, its fewest groups and its fewest operations a byte. */
  private static void assertFillsAGpu(Counts counts, int launches, int groups, double intensity) {
    assertThat(counts.launches()).hasSizeLessThanOrEqualTo(launches);
    assertThat(counts.largeProducts())
        .isNotEmpty()
        .allSatisfy(product -> assertThat(product.intensity()).isGreaterThanOrEqualTo(intensity));
    assertThat(counts.largeLaunches())
        .allSatisfy(launch -> assertThat(launch.groups()).isGreaterThanOrEqualTo(groups));
  }

  private static Compiled sample(String name) throws IOException {
    String source = Files.readString(SAMPLES.resolve(name.replace('.', '/') + ".java"));
    return Compiled.with(name, source, List.of());
  }

  private static Counts count(Compiled net, int batch, int... lengths) {
    List<String> arguments = new ArrayList<>();
    arguments.add(net.folder().resolve(net.name().replace('.', '/')) + "Impl.training");
    arguments.add(String.valueOf(batch));
    for (int length : lengths) {
      arguments.add(String.valueOf(length));
    }
    Counts counts =
        Counts.parse(Jvm.with().succeed(Census.class, arguments.toArray(String[]::new)));
    System.out.println(net.name() + ", batch " + batch + ": " + counts);
    return counts;
  }
}
