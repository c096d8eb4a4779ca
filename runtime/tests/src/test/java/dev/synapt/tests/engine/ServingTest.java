package dev.synapt.tests.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Adam;
import dev.synapt.Backend;
import dev.synapt.Backprop;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.Weights;
import dev.synapt.onnx.Onnx;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.assertj.core.util.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ServingTest {
  private static final float[] INPUTS = Small.inputs(2);

  private final Small net = portable(1);

  @Test
  void eachPredictionSeesAllOfTheOldWeightsOrAllOfTheNew() {
    List<Small> versions = List.of(portable(1), portable(2));
    List<Weights> weights = versions.stream().map(Weights::of).toList();
    List<String> answers = versions.stream().map(ServingTest::answer).toList();
    Set<String> seen =
        servedWhile(
            () -> {
              for (int turn = 0; turn < 200; turn++) {
                weights.get(turn % 2).loadInto(net);
                assertThat(answer(net)).isEqualTo(answers.get(turn % 2));
              }
            });
    assertThat(seen).isSubsetOf(answers);
  }

  @Test
  void predictionsDuringTrainingSeeWholeStepsAndLeaveNothingStale() {
    Small alone = portable(1);
    List<String> steps = new ArrayList<>(List.of(answer(alone)));
    trainer(alone).onStep((step, loss) -> steps.add(answer(alone))).fit(Small.data(64));

    assertThat(servedWhile(() -> trainer(net).fit(Small.data(64)))).isSubsetOf(steps);
    assertThat(answer(net)).isEqualTo(answer(alone));
  }

  @Test
  void anExportHoldsOneVersionOfTheWeights(@TempDir Path folder) {
    Path file = folder.resolve("net.onnx");
    List<Small> versions = List.of(portable(1), portable(2));
    List<Weights> weights = versions.stream().map(Weights::of).toList();
    List<Integer> whole = versions.stream().map(version -> exported(version, file)).toList();
    AtomicBoolean exporting = new AtomicBoolean(true);
    together(
        2,
        thread -> {
          try {
            for (int turn = 0; thread == 0 ? turn < 30 : exporting.get(); turn++) {
              if (thread == 0) {
                assertThat(exported(net, file)).isIn(whole);
              } else {
                weights.get(turn % 2).loadInto(net);
              }
            }
          } finally {
            exporting.set(false);
          }
        });
  }

  @Test
  void anInterruptedCallerGetsItsAnswerAndKeepsItsInterrupt() {
    String expected = answer(net);
    Weights same = Weights.of(net);
    together(
        8,
        thread -> {
          Thread.currentThread().interrupt();
          for (int i = 0; i < 20; i++) {
            assertThat(answer(thread == 0 ? same.loadInto(net) : net)).isEqualTo(expected);
          }
          assertThat(Thread.interrupted()).isTrue();
        });
  }

  @Test
  void trainingGoesOnWhereAListenerMovesTheModel() {
    Small unmoved = portable(1);
    trainer(unmoved).fit(Small.data(64));
    trainer(net).listener(history -> moveThereAndBack(net)).fit(Small.data(64));
    assertThat(answer(net)).isEqualTo(answer(unmoved));
  }

  @Test
  void anOpenBackpropKeepsItsGradientsMomentsAndModeOverAMove() {
    Small unmoved = portable(1);
    for (Small model : List.of(net, unmoved)) {
      try (Backprop pass = Backprop.of(model, 1).training(false)) {
        for (int step = 0; step < 3; step++) {
          pass.accumulate(INPUTS, Small.targets(2));
          if (model == net) {
            moveThereAndBack(model);
          }
          pass.step(Adam.rate(0.01));
        }
      }
    }
    assertThat(answer(net)).isEqualTo(answer(unmoved)).isNotEqualTo(answer(portable(1)));
  }

  @Test
  void aMoveBetweenForwardAndBackwardIsNotPassedOver() {
    try (Backprop pass = Backprop.of(net, 1)) {
      float[] outputs = pass.forward(INPUTS);
      net.use(Backend.VECTOR);
      assertThatThrownBy(() -> pass.backward(outputs)).hasMessageContaining("forward pass");
    }
  }

  @Test
  void anotherThreadCannotMoveAModelInTraining() {
    Backprop pass = Backprop.of(net, 1);
    assertThatThrownBy(() -> together(1, thread -> net.use(Backend.VECTOR)))
        .rootCause()
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContainingAll("cannot move", Thread.currentThread().getName());
    assertThat(net.backend()).isEqualTo(Backend.PORTABLE);
    pass.close();
    together(1, thread -> net.use(Backend.VECTOR));
    assertThat(net.backend()).isEqualTo(Backend.VECTOR);
  }

  /**
   * One thread trains, moving the model as it goes, and so decides which weights ever exist. The
   * others do all else at random, and may see only those weights.
   */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void interleavedCallsSeeOnlyWeightsThatTrainingMade(long seed, @TempDir Path folder) {
    Set<String> made = ConcurrentHashMap.newKeySet();
    Set<String> seen = ConcurrentHashMap.newKeySet();
    AtomicBoolean training = new AtomicBoolean(true);
    noteAnswers(made);
    together(
        5,
        thread -> {
          Random random = new Random(seed * 100 + thread);
          if (thread == 0) {
            try {
              trainAtRandom(random, made);
            } finally {
              training.set(false);
            }
          }
          while (training.get()) {
            serveAtRandom(random, folder.resolve(thread + ".safetensors"), seen);
          }
        });
    assertThat(seen).isNotEmpty().isSubsetOf(made);
    Small copy = Weights.of(net).loadInto(SmallImpl.create(0));
    copy.use(net.backend());
    assertThat(answer(net)).isEqualTo(answer(copy));
  }

  private void trainAtRandom(Random random, Set<String> made) {
    for (int turn = 0; turn < 10; turn++) {
      switch (random.nextInt(3)) {
        case 0 -> Weights.of(portable(random.nextLong())).loadInto(net);
        case 1 ->
            trainer(net)
                .steps(3)
                .onStep(
                    (step, loss) -> {
                      noteAnswers(made);
                      net.use(backend(random));
                    })
                .fit(Small.data(64));
        default -> {
          try (Backprop pass = Backprop.of(net, 2).training(false)) {
            pass.accumulate(INPUTS, Small.targets(2));
            net.use(backend(random));
            pass.step(Sgd.rate(0.1));
          }
        }
      }
      noteAnswers(made);
    }
  }

  private void serveAtRandom(Random random, Path file, Set<String> seen) {
    switch (random.nextInt(12)) {
      case 0 -> {
        net.save(file);
        seen.add(answer(SmallImpl.load(file)));
      }
      case 1 -> net.close();
      case 2 -> {
        try {
          net.use(backend(random));
        } catch (IllegalStateException refused) {
          assertThat(refused).hasMessageContaining("trains it");
        }
      }
      case 3 -> assertThat(net.gradient(INPUTS, Small.targets(2)).loss()).isFinite();
      case 4 -> assertThat(net.pool().activations(INPUTS)).doesNotContain(Float.NaN);
      default -> seen.add(answer(net));
    }
  }

  /** Notes what the present weights answer on each back end. */
  private void noteAnswers(Set<String> made) {
    Small copy = Weights.of(net).loadInto(portable(0));
    made.add(answer(copy));
    copy.use(Backend.VECTOR);
    made.add(answer(copy));
  }

  /** The answers that more threads than cores got meanwhile. */
  private Set<String> servedWhile(Runnable change) {
    Set<String> seen = ConcurrentHashMap.newKeySet();
    AtomicBoolean changing = new AtomicBoolean(true);
    together(
        Runtime.getRuntime().availableProcessors() + 3,
        thread -> {
          if (thread == 0) {
            try {
              change.run();
            } finally {
              changing.set(false);
            }
          }
          do {
            seen.add(answer(net));
          } while (changing.get());
        });
    return seen;
  }

  private static void together(int threads, IntConsumer work) {
    CompletableFuture.allOf(
            IntStream.range(0, threads)
                .mapToObj(
                    thread ->
                        CompletableFuture.runAsync(
                            () -> work.accept(thread), task -> new Thread(task).start()))
                .toArray(CompletableFuture<?>[]::new))
        .join();
  }

  private static int exported(Model model, Path file) {
    Onnx.export(model, file);
    return Files.contentOf(file.toFile(), StandardCharsets.ISO_8859_1).hashCode();
  }

  private static Backend backend(Random random) {
    return random.nextBoolean() ? Backend.VECTOR : Backend.PORTABLE;
  }

  private static void moveThereAndBack(Model model) {
    model.use(Backend.VECTOR);
    model.use(Backend.PORTABLE);
  }

  private static Trainer trainer(Model model) {
    return Trainer.of(model).quiet().threads(2).optimizer(Adam.rate(0.01)).epochs(6);
  }

  private static String answer(Model model) {
    return Arrays.toString(model.predict(INPUTS));
  }

  private static Small portable(long seed) {
    Small model = SmallImpl.create(seed);
    model.use(Backend.PORTABLE);
    return model;
  }
}
