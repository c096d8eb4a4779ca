package dev.synapt.tests.opencl;

import static dev.synapt.tests.opencl.OpenCl.random;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.synapt.Adam;
import dev.synapt.Backend;
import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.Trainer;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.opencl.Device;
import dev.synapt.opencl.Tiling;
import dev.synapt.tests.support.Closeness;
import dev.synapt.tests.support.Compiled;
import dev.synapt.tests.support.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A simulator finds no race, stray access or misuse of the API in the GPU tiling. */
@Tag("slow")
class OclgrindTest {
  private static final String DONE = "simulated";
  private static final int SAMPLES = 3;

  /** Odd sizes through every kind of kernel, with sums that are split and tiles that hang over. */
  private static final String SOURCE =
      """
      package odd;

      import dev.synapt.*;
      import dev.synapt.annotation.*;

      @Network(input = {3, 7, 5}, loss = Loss.LOG)
      public interface Odd extends Model {
        @Conv(filters = 5, kernel = 3, padding = 1, activation = Activation.GELU) Layer conv();
        @Conv(filters = 5, kernel = 3, padding = 1, groups = 5) Layer depthwise();
        @BatchNorm(activation = Activation.RELU) Layer norm();
        @Add({"conv", "norm"}) Layer sum();
        @MaxPool(size = 3, stride = 2, padding = 1) Layer largest();
        @ConvTranspose(filters = 3, kernel = 3, stride = 2, padding = 1) Layer up();
        @Concat({"up", "input"}) Layer both();
        @AvgPool(size = 3, stride = 2) Layer mean();
        @Conv(filters = 17, kernel = 1) Layer wide();
        @Dropout(drop = 0.2) Layer drop();
        @Dense(units = 7, activation = Activation.SOFTMAX) Layer classes();
      }
      """;

  /** A gather, attention, both recurrences and samples of three lengths. */
  private static final String SEQUENCES =
      """
      package odd;

      import dev.synapt.*;
      import dev.synapt.annotation.*;

      @Network(input = {7}, loss = Loss.LOG)
      public interface Tags extends Model {
        @Embedding(tokens = 5, size = 6) Layer tokens();
        @Positions Layer positions();
        @LayerNorm Layer norm();
        @Attention(heads = 2, causal = true) Layer attention();
        @Conv(filters = 5, kernel = 3, padding = 1) Layer phrases();
        @Gru(units = 3, bidirectional = true) Layer context();
        @Lstm(units = 5) Layer memory();
        @Pointwise(units = 3, activation = Activation.SOFTMAX) Layer tags();
      }
      """;

  @BeforeEach
  void requireSimulator() {
    Oclgrind.require();
  }

  @Test
  void reportsNothing() {
    assertThat(Jvm.with().succeed(Simulation.class).lines())
        .filteredOn(line -> !line.startsWith("WARNING: "))
        .containsExactly(DONE);
  }

  @Test
  void reportsNothingOnSequences() {
    assertThat(Jvm.with().succeed(Sequences.class).lines())
        .filteredOn(line -> !line.startsWith("WARNING: "))
        .containsExactly(DONE);
  }

  @Test
  void reportsARaceOnceTheBarriersAreTakenOut() {
    assertThat(Jvm.with().run(Simulation.class, "without barriers").output()).contains("data race");
  }

  /** An option of its compiler makes the simulator a driver that computes wrongly. */
  @Test
  void aDriverThatComputesWronglyIsRefusedByName() {
    assertThat(Jvm.with().succeed(Miscompiled.class, "-Dexp=exp2"))
        .contains("refuses the OpenCL driver Oclgrind", "Simulator", "exp, log and sqrt gave");
    assertThat(Jvm.with().succeed(Miscompiled.class, "-Dbarrier=mem_fence"))
        .contains("refuses the OpenCL driver Oclgrind", "sharing local memory gave");
  }

  /** Prints the refusal of a simulator that builds with an option. */
  static final class Miscompiled {
    private Miscompiled() {}

    public static void main(String[] arguments) {
      Oclgrind.load();
      Oclgrind.set("BUILD_OPTIONS", arguments[0]);
      Line line = LineImpl.create(1);
      for (int attempt = 0; attempt < 2; attempt++) {
        assertThatIllegalStateException()
            .isThrownBy(() -> line.use(Backend.OPENCL))
            .satisfies(refusal -> System.out.println(refusal.getMessage()));
      }
      assertThat(line.predict(new float[2])).containsExactly(0);
    }
  }

  /** Runs long samples on the simulator, and then short ones through the same arrays. */
  static final class Sequences {
    private static final float[][] BATCHES = {
      {1, 4, 4, 0, 2, 3, 1, 2, 0, -1, -1, -1, -1, -1},
      {3, -1, -1, -1, -1, -1, -1, 4, 1, 1, -1, -1, -1, -1}
    };

    private Sequences() {}

    public static void main(String[] arguments) {
      Oclgrind.loadWithChecks();
      Compiled net = Compiled.with("odd.Tags", SEQUENCES, List.of());
      try (Model host = net.create(1);
          Model model = net.create(1)) {
        Device.preferred().withTiling(Tiling.GPU).adopt(model);
        for (float[] ids : BATCHES) {
          float[] outputs = host.predict(ids);
          Closeness.assertClose("output", model.predict(ids), outputs, Closeness.DIRECT);
          float[] targets = random(1, outputs.length);
          Closeness.assertClose(
              "gradient",
              model.gradient(ids, targets).of("tokens.weight"),
              host.gradient(ids, targets).of("tokens.weight"),
              Closeness.DIRECT);
        }
      }
      System.out.println(DONE);
    }
  }

  /** Runs the net on the simulator. */
  static final class Simulation {
    private Simulation() {}

    public static void main(String[] arguments) throws IOException {
      Oclgrind.loadWithChecks();
      Compiled net = Compiled.with("odd.Odd", SOURCE, List.of());
      boolean broken = arguments.length > 0;
      if (broken) {
        Path kernels = net.folder().resolve("odd").resolve("OddImpl.prediction.gpu.cl");
        Files.writeString(kernels, Files.readString(kernels).replaceAll("barrier.*", ""));
      }
      assertThat(Device.preferred().name()).contains("Oclgrind");
      try (Model model = net.create(1)) {
        NetSpec spec = ModelState.of(model).spec();
        float[] inputs = random(1, SAMPLES * spec.inputSize());
        float[] targets = new float[SAMPLES * spec.outputSize()];
        for (int s = 0; s < SAMPLES; s++) {
          targets[s * spec.outputSize() + s] = 1;
        }
        float[] outputs = model.predict(inputs);
        float[] gradient = model.gradient(inputs, targets).input();
        if (!broken) {
          // The simulator has no vector unit, so this is the CPU tiling's narrowest form.
          Device.preferred().withTiling(Tiling.CPU).adopt(model);
          Closeness.assertClose("output", model.predict(inputs), outputs, Closeness.DIRECT);
        }
        Device.preferred().withTiling(Tiling.GPU).adopt(model);
        Closeness.assertClose("output", model.predict(inputs), outputs, Closeness.DIRECT);
        if (!broken) {
          Closeness.assertClose(
              "gradient", model.gradient(inputs, targets).input(), gradient, Closeness.DIRECT);
          Trainer.of(model)
              .optimizer(Adam.rate(0.01))
              .clipNorm(1)
              .batchSize(2)
              .epochs(1)
              .quiet()
              .fit(Dataset.of(inputs, targets, SAMPLES));
        }
      }
      System.out.println(DONE);
    }
  }
}
