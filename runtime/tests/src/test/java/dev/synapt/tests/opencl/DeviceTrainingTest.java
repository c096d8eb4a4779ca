package dev.synapt.tests.opencl;

import static dev.synapt.tests.opencl.OpenCl.random;
import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Adam;
import dev.synapt.Backend;
import dev.synapt.Backprop;
import dev.synapt.Dataset;
import dev.synapt.DivergedException;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.TensorSpec;
import dev.synapt.opencl.Tiling;
import dev.synapt.tests.support.Closeness;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A device learns what the portable back end learns, dropout masks and batch statistics included.
 */
class DeviceTrainingTest {
  /** More than two chunks, and the last is not full. */
  private static final int SAMPLES = 301;

  /** Rounding adds up over several steps. */
  private static final double AFTER_STEPS = 1e-4;

  private static final float[] INPUTS = random(1, SAMPLES * Mixed.INPUTS);
  private static final float[] TARGETS = random(2, SAMPLES * Mixed.OUTPUTS);
  private static final Dataset DATA = Dataset.of(INPUTS, TARGETS, SAMPLES);

  @BeforeEach
  void requireDevice() {
    OpenCl.require();
  }

  @ParameterizedTest
  @EnumSource(Tiling.class)
  void everyOptimiserTakesTheSameSteps(Tiling tiling) {
    List<UnaryOperator<Trainer>> recipes =
        List.of(
            trainer -> trainer.optimizer(Sgd.rate(0.05).decay(0.1)).batchSize(37),
            trainer -> trainer.optimizer(Sgd.rate(0.05).decay(0.5)).decayAll().batchSize(100),
            trainer -> trainer.optimizer(Sgd.rate(0.02).momentum(0.9)).fullBatch(),
            trainer -> trainer.optimizer(Sgd.rate(0.02).nesterov(0.8)).clipNorm(0.3).batchSize(150),
            trainer -> trainer.optimizer(Adam.rate(0.01).decay(0.1)).batchSize(100),
            trainer -> trainer.optimizer(Adam.rate(0.01).decoupledDecay(0.5)).freeze("global"));
    for (UnaryOperator<Trainer> recipe : recipes) {
      try (Mixed device = on(tiling)) {
        Mixed cpu = onCpu();
        recipe.apply(trainer(cpu)).fit(DATA);
        recipe.apply(trainer(device)).fit(DATA);
        assertSameTensors(device, cpu, AFTER_STEPS);
        assertClose("output", device.predict(INPUTS), cpu.predict(INPUTS), AFTER_STEPS);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Tiling.class)
  void aLoopOfOnesOwnGetsTheSameGradients(Tiling tiling) {
    try (Mixed model = on(tiling);
        Backprop device = Backprop.of(model).seed(5);
        Backprop cpu = Backprop.of(onCpu()).seed(5)) {
      assertClose("output", device.forward(INPUTS), cpu.forward(INPUTS), Closeness.DIRECT);
      float[] actual = new float[INPUTS.length];
      float[] expected = new float[INPUTS.length];
      for (int again = 0; again < 2; again++) {
        device.backward(TARGETS, actual);
        cpu.backward(TARGETS, expected);
        assertClose("input", actual, expected, Closeness.DIRECT);
        assertClose(
            "weights",
            device.gradient("half.weight"),
            cpu.gradient("half.weight"),
            Closeness.DIRECT);
      }
      device.clearGradients();
      assertThat(device.gradient("half.weight")).containsOnly(0);
    }
  }

  @ParameterizedTest
  @EnumSource(Tiling.class)
  void aResumedRunEndsWithTheSameBits(Tiling tiling, @TempDir Path folder) {
    Path checkpoint = folder.resolve("run.checkpoint");
    try (Mixed whole = on(tiling);
        Mixed begun = on(tiling);
        Mixed resumed = on(tiling)) {
      trainer(whole).optimizer(Adam.rate(0.01)).fit(DATA);
      Trainer first = trainer(begun).optimizer(Adam.rate(0.01)).checkpoint(checkpoint);
      first.epochs(1).fit(DATA);
      trainer(resumed).optimizer(Adam.rate(0.01)).checkpoint(checkpoint).resume(true).fit(DATA);
      for (TensorSpec tensor : ModelState.of(whole).spec().tensors()) {
        assertThat(resumed.parameter(tensor.name())).isEqualTo(whole.parameter(tensor.name()));
      }
    }
  }

  @Test
  void savingAndMovingSeeTheTrainedWeights(@TempDir Path folder) {
    try (Mixed model = on(Tiling.CPU)) {
      trainer(model).fit(DATA);
      assertThat(model.backend()).isEqualTo(Backend.OPENCL);
      float[] weights = model.parameter("half.weight");
      assertThat(weights).isNotEqualTo(onCpu().parameter("half.weight"));
      float[] outputs = model.predict(INPUTS);
      model.save(folder.resolve("model.safetensors"));
      assertThat(MixedImpl.load(folder.resolve("model.safetensors")).parameter("half.weight"))
          .isEqualTo(weights);
      model.use(Backend.PORTABLE);
      assertClose("output", model.predict(INPUTS), outputs, Closeness.DIRECT);
    }
  }

  @Test
  void activationsAreThoseOfEverySample() {
    try (Mixed model = on(Tiling.CPU)) {
      assertClose(
          "global",
          model.global().activations(INPUTS),
          onCpu().global().activations(INPUTS),
          Closeness.DIRECT);
    }
  }

  @Test
  void aLossThatIsNotFiniteChangesNothing() {
    float[] huge = new float[TARGETS.length];
    Arrays.fill(huge, 1e30f);
    try (Mixed model = on(Tiling.CPU)) {
      assertThatThrownBy(() -> trainer(model).fit(Dataset.of(INPUTS, huge, SAMPLES)))
          .isInstanceOf(DivergedException.class);
      assertSameTensors(model, onCpu(), 0);
    }
  }

  @Test
  void aTinyNetFitsALineInBatchesOfSeveralChunks() {
    float[] points = random(3, 2 * SAMPLES);
    float[] heights = new float[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
      heights[i] = 2 * points[2 * i] - 3 * points[2 * i + 1] + 1;
    }
    try (Line line = LineImpl.create(1)) {
      line.use(Backend.OPENCL);
      trainer(line)
          .optimizer(Sgd.rate(0.5).momentum(0.7))
          .fullBatch()
          .epochs(100)
          .fit(Dataset.of(points, heights, SAMPLES));
      assertClose("weight", line.parameter("out.weight"), new float[] {2, -3}, AFTER_STEPS);
    }
  }

  @Test
  void manyThreadsPredictAtOnce() throws InterruptedException {
    try (Mixed model = on(Tiling.CPU)) {
      float[] all = model.predict(INPUTS);
      float[] parts = new float[all.length];
      List<Thread> threads =
          IntStream.range(0, 8)
              .mapToObj(
                  first ->
                      new Thread(
                          () -> {
                            for (int s = first; s < SAMPLES; s += 8) {
                              int at = s * Mixed.INPUTS;
                              float[] one =
                                  model.predict(Arrays.copyOfRange(INPUTS, at, at + Mixed.INPUTS));
                              System.arraycopy(one, 0, parts, s * one.length, one.length);
                            }
                          }))
              .toList();
      threads.forEach(Thread::start);
      for (Thread thread : threads) {
        thread.join();
      }
      assertThat(parts).isEqualTo(all);
    }
  }

  private static Trainer trainer(Model model) {
    return Trainer.of(model).epochs(2).seed(3).threads(1).quiet();
  }

  private static Mixed on(Tiling tiling) {
    Mixed model = MixedImpl.create(7);
    OpenCl.variant(tiling).select().accept(model);
    return model;
  }

  private static Mixed onCpu() {
    Mixed model = MixedImpl.create(7);
    model.use(Backend.PORTABLE);
    return model;
  }

  private static void assertSameTensors(Model actual, Model expected, double tolerance) {
    for (TensorSpec tensor : ModelState.of(expected).spec().tensors()) {
      String name = tensor.name();
      assertClose(name, actual.parameter(name), expected.parameter(name), tolerance);
    }
  }
}
