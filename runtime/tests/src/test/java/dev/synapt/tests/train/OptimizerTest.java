package dev.synapt.tests.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Adam;
import dev.synapt.Backprop;
import dev.synapt.Dataset;
import dev.synapt.History;
import dev.synapt.Model;
import dev.synapt.Sampling;
import dev.synapt.Schedule;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.internal.file.Safetensors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares training with PyTorch's. The script beside the expected values has the same recipes. */
class OptimizerTest {
  private static final Safetensors EXPECTED =
      Safetensors.read(OptimizerTest.class.getResourceAsStream("optimisers.safetensors"), "values");
  private static final Sgd SGD = Sgd.rate(0.1);
  private static final Adam ADAM = Adam.rate(0.02);

  static Stream<Arguments> recipes() {
    return Stream.of(
            "sgd",
            "momentum",
            "nesterov",
            "adam",
            "adamL2",
            "adamW",
            "decayAll",
            "decayAllAdamW",
            "steps",
            "cosine",
            "oneCycle",
            "oneCycleAdam",
            "warmUp",
            "clip",
            "smoothing",
            "classWeights",
            "factors",
            "frozen",
            "frozenClip")
        .flatMap(recipe -> Stream.of(Arguments.of("Tiny", recipe), Arguments.of("Normed", recipe)));
  }

  private static Trainer configure(Trainer trainer, String recipe, String... body) {
    return switch (recipe) {
      case "sgd" -> trainer;
      case "momentum" -> trainer.optimizer(SGD.momentum(0.9).decay(0.05));
      case "nesterov" -> trainer.optimizer(SGD.nesterov(0.8).decay(0.05));
      case "adam" -> trainer.optimizer(ADAM);
      case "adamL2" -> trainer.optimizer(ADAM.betas(0.5, 0.9).epsilon(1e-3).decay(0.1));
      case "adamW" -> trainer.optimizer(ADAM.decoupledDecay(0.5));
      case "decayAll" -> trainer.optimizer(SGD.momentum(0.9).decay(0.05)).decayAll();
      case "decayAllAdamW" -> trainer.optimizer(ADAM.decoupledDecay(0.5)).decayAll();
      case "steps" -> trainer.optimizer(SGD.momentum(0.9)).schedule(Schedule.steps(0.3, 1, 2));
      case "cosine" -> trainer.schedule(Schedule.cosine(0.1));
      case "oneCycle" -> trainer.schedule(Schedule.oneCycle());
      case "oneCycleAdam" -> trainer.optimizer(ADAM).schedule(Schedule.oneCycle(0.5, true));
      case "warmUp" -> trainer.schedule(Schedule.cosine().warmUp(4));
      case "clip" -> trainer.optimizer(SGD.momentum(0.9).decay(0.05)).clipNorm(0.6);
      case "smoothing" -> trainer.labelSmoothing(0.2);
      case "classWeights" -> trainer.classWeights(0.5, 2, 1);
      case "factors" ->
          trainer
              .optimizer(SGD.momentum(0.9).decay(0.05))
              .rateFactors(0.5, 2)
              .rateFactors("classes", 0.1, 0.2);
      case "frozen" -> trainer.optimizer(ADAM.decoupledDecay(0.5)).freeze(body);
      case "frozenClip" -> trainer.clipNorm(0.3).freeze(body);
      default -> throw new IllegalArgumentException(recipe);
    };
  }

  @ParameterizedTest
  @MethodSource("recipes")
  void trainerMatchesPyTorch(String name, String recipe) {
    Model net = initial(name);
    Trainer trainer =
        Trainer.of(net).optimizer(SGD).batchSize(4).epochs(3).sampling(Sampling.IN_ORDER).quiet();
    String[] body = name.equals("Tiny") ? new String[] {"hidden"} : new String[] {"hidden", "norm"};
    Dataset data =
        Dataset.of(EXPECTED.values(name + ".input"), EXPECTED.values(name + ".target"), 11);

    History history = configure(trainer, recipe, body).fit(data);

    assertMatches(net, name + "." + recipe + ".");
    float[] losses = EXPECTED.values(name + "." + recipe + ".losses");
    for (int epoch = 0; epoch < losses.length; epoch++) {
      assertThat(history.epochs().get(epoch).trainLoss()).isCloseTo(losses[epoch], within(1e-5));
    }
  }

  @ParameterizedTest
  @CsvSource({"Tiny,clip", "Normed,clip", "Tiny,adamW", "Normed,adamW"})
  void aLoopOfOnesOwnMatchesPyTorch(String name, String recipe) {
    Model net = initial(name);
    float[] inputs = EXPECTED.values(name + ".input");
    float[] targets = EXPECTED.values(name + ".target");
    int size = inputs.length / 11;
    boolean clip = recipe.equals("clip");
    try (Backprop pass = clip ? Backprop.of(net).clipNorm(0.6) : Backprop.of(net)) {
      for (int step = 0; step < 9; step++) {
        int from = step % 3 * 4;
        int to = Math.min(from + 4, 11);
        pass.accumulate(
            Arrays.copyOfRange(inputs, from * size, to * size),
            Arrays.copyOfRange(targets, from * 3, to * 3));
        pass.step(clip ? SGD.momentum(0.9).decay(0.05) : ADAM.decoupledDecay(0.5));
      }
    }
    assertMatches(net, name + "." + recipe + ".");
  }

  private static Model initial(String name) {
    Model net = name.equals("Tiny") ? Nets_TinyImpl.create(0) : Nets_NormedImpl.create(0);
    names(net)
        .forEach(tensor -> net.setParameter(tensor, EXPECTED.values(name + ".initial." + tensor)));
    return net;
  }

  private static void assertMatches(Model net, String prefix) {
    for (String tensor : names(net)) {
      assertThat(net.parameter(tensor))
          .as(tensor)
          .containsExactly(EXPECTED.values(prefix + tensor), within(1e-5f));
    }
  }

  private static List<String> names(Model net) {
    return net.layers().stream().flatMap(layer -> layer.parameterNames().stream()).toList();
  }
}
