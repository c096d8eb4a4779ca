package dev.synapt.tests.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Adam;
import dev.synapt.Backprop;
import dev.synapt.Dataset;
import dev.synapt.DivergedException;
import dev.synapt.Evaluation;
import dev.synapt.History;
import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.Weights;
import dev.synapt.annotation.Activation;
import dev.synapt.annotation.BatchNorm;
import dev.synapt.annotation.Dense;
import dev.synapt.annotation.Dropout;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.Network;
import dev.synapt.data.Preprocessing;
import dev.synapt.internal.ModelFile;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.file.AtomicFile;
import dev.synapt.internal.train.BatchOrder;
import dev.synapt.internal.train.Recipe;
import dev.synapt.onnx.Onnx;
import dev.synapt.tests.support.Compiled;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Calls that could give a plausible wrong number, or lose work, without a word. */
class MistakesTest {
  @Network(input = 4, loss = Loss.LOG)
  interface Edited extends Model {
    @Dense(units = 5, activation = Activation.SIGMOID)
    Layer hidden();

    @Dense(units = 3, activation = Activation.SOFTMAX)
    Layer classes();
  }

  @Network(input = 4, loss = Loss.LOG)
  interface Dropping extends Model {
    @Dense(units = 5, activation = Activation.TANH)
    Layer hidden();

    @Dropout(drop = 0.1)
    Layer drop();

    @Dense(units = 3, activation = Activation.SOFTMAX)
    Layer classes();
  }

  @Network(input = 4, loss = Loss.LOG)
  interface Flat extends Model {
    @BatchNorm
    Layer norm();

    @Dense(units = 3, activation = Activation.SOFTMAX)
    Layer classes();
  }

  private final Dataset data = Nets.blobs(33, 4, 3, 1);

  @TempDir Path folder;

  @Test
  void batchNormOfOneValueIsRefusedBeforeAnythingChanges() {
    Model net = MistakesTest_FlatImpl.create(1);
    int[] before = Nets.bits(net);
    assertThatThrownBy(() -> trainer(net).batchSize(1).fit(data))
        .hasMessageContainingAll("batch norm norm", "batch size of 1");
    assertThatThrownBy(() -> trainer(net).fit(data.select(0))).hasMessageContaining("batch norm");
    try (Backprop pass = Backprop.of(net)) {
      assertThatThrownBy(() -> pass.forward(new float[4])).hasMessageContaining("batch norm");
    }
    assertThat(Nets.bits(net)).isEqualTo(before);
  }

  @Test
  void batchesOfOneSuitAFrozenNormAndOneOverPixels() {
    assertThat(
            trainer(MistakesTest_FlatImpl.create(1)).batchSize(1).freeze("norm").fit(data).status())
        .isEqualTo(History.Status.COMPLETED);
    assertThat(
            trainer(Nets_NormedImpl.create(1)).batchSize(1).fit(Nets.blobs(6, 32, 3, 1)).status())
        .isEqualTo(History.Status.COMPLETED);
  }

  @Test
  void aStrayLastSampleLeavesTheRunningVarianceRight() {
    float[] variances = new float[2];
    for (int i = 0; i < 2; i++) {
      Model net = MistakesTest_FlatImpl.create(1);
      trainer(net).batchSize(32 + i).epochs(60).fit(data);
      variances[i] = net.parameter("norm.running_var")[0];
    }
    assertThat(variances[0] / variances[1]).isBetween(0.9f, 1.1f);
  }

  @Test
  void everySampleIsStillVisitedAndNoneAlone() {
    for (int size = 2; size < 7; size++) {
      for (int samples = 2; samples < 20; samples++) {
        Recipe recipe = new Recipe();
        recipe.batchSize = size;
        BatchOrder order = new BatchOrder(recipe, samples, true);
        List<Integer> visited = new ArrayList<>();
        for (int step = 0; step < order.stepsPerEpoch(); step++) {
          order.moveTo(order.stepsPerEpoch() + step);
          assertThat(order.size()).isBetween(2, size);
          IntStream.range(0, order.size()).map(order::sample).forEach(visited::add);
        }
        assertThat(visited)
            .hasSameElementsAs(IntStream.range(0, samples).boxed().toList())
            .hasSize(size == 2 ? samples + samples % 2 : samples);
      }
    }
  }

  @Test
  void aStraySampleInALoopOfYourOwnLeavesTheStatisticsAlone() {
    Model net = MistakesTest_FlatImpl.create(1);
    try (Backprop pass = Backprop.of(net)) {
      float[] two = {1, 2, 3, 4, 4, 3, 2, 1};
      pass.forward(two);
      float[] variance = net.parameter("norm.running_var");
      pass.forward(new float[4]);
      assertThat(net.parameter("norm.running_var")).isEqualTo(variance);
      pass.forward(two);
      assertThat(net.parameter("norm.running_var")).isNotEqualTo(variance);
    }
  }

  @Test
  void aFileOfAnotherNetIsNotResumedAndLoadsWithAWarning() {
    Path file = folder.resolve("checkpoint");
    trainer(Nets_TinyImpl.create(1)).checkpoint(file).fit(data);
    Model edited = MistakesTest_EditedImpl.create(1);
    assertThatThrownBy(() -> trainer(edited).checkpoint(file).resume(true).fit(data))
        .hasMessageContainingAll("Cannot resume", "hidden", "TANH", "SIGMOID");
    try (Backprop pass = Backprop.of(edited)) {
      assertThatThrownBy(() -> pass.resume(file)).hasMessageContaining("SIGMOID");
    }
    assertThat(Logged.during(() -> MistakesTest_EditedImpl.load(file)))
        .singleElement()
        .asString()
        .contains("hidden", "TANH", "SIGMOID");
    assertThat(
            Logged.during(
                () -> {
                  Nets_TinyImpl.load(file);
                  Weights.read(file).loadInto(edited).save(file);
                  MistakesTest_EditedImpl.load(file);
                }))
        .isEmpty();
  }

  @Test
  void anImportedNetIsJudgedByItsTensorsAlone() throws ReflectiveOperationException {
    Onnx.export(Nets_TinyImpl.create(1), folder.resolve("tiny.onnx"));
    String source =
        "@dev.synapt.annotation.FromOnnx(\"tiny.onnx\")"
            + " public interface Imported extends dev.synapt.Model {}";
    Class<?> generated =
        Compiled.of("Imported", source, "-Asynapt.modelDir=" + folder)
            .loader()
            .loadClass("ImportedImpl");
    Model imported = (Model) generated.getMethod("pretrained").invoke(null);
    Path file = folder.resolve("model");
    imported.save(file);
    assertThat(ModelFile.read(file).attachments()).isEmpty();

    ModelState state = ModelState.of(imported);
    ModelFile.read(file).savedBy(ModelState.of(MistakesTest_EditedImpl.create(1))).write(file);
    assertThat(ModelFile.read(file).attachments()).isNotEmpty();
    assertThat(Logged.during(() -> ModelFile.load(state, file))).isEmpty();
    assertThatCode(() -> ModelFile.read(file).checkResumable(state)).doesNotThrowAnyException();
  }

  @Test
  void dropoutMattersToResumingAlone() {
    Path file = folder.resolve("checkpoint");
    trainer(Nets_TinyImpl.create(1)).checkpoint(file).fit(data);
    assertThat(Logged.during(() -> MistakesTest_DroppingImpl.load(file))).isEmpty();
    assertThatThrownBy(
            () ->
                trainer(MistakesTest_DroppingImpl.create(1))
                    .checkpoint(file)
                    .resume(true)
                    .fit(data))
        .hasMessageContaining("Dropout drop=[0.1]");
  }

  @Test
  void otherPreprocessingIsNotResumed() {
    Trainer trainer = trainer(Nets_TinyImpl.create(1)).checkpoint(folder.resolve("checkpoint"));
    trainer.fit(data);
    assertThatThrownBy(() -> trainer.resume(true).fit(Preprocessing.scale(2).applyTo(data)))
        .hasMessageContainingAll("Cannot resume", "preprocessing");
  }

  @Test
  void theLastCheckpointLoadsAsTheBestModelAndResumesFromTheLast() {
    Path file = folder.resolve("checkpoint");
    Model net = Nets_TinyImpl.create(1);
    History first = overfitting(net).epochs(40).checkpoint(file).fit(data);
    assertThat(Evaluation.of(net, Nets.blobs(60, 4, 3, 2)).loss())
        .isLessThan(first.last().validationLoss());
    assertThat(Nets.bits(Nets_TinyImpl.load(file))).isEqualTo(Nets.bits(net));

    Model resumed = Nets_TinyImpl.create(2);
    Model unbroken = Nets_TinyImpl.create(1);
    assertThat(
            overfitting(resumed)
                .epochs(45)
                .checkpoint(file)
                .resume(true)
                .fit(data)
                .last()
                .validationLoss())
        .isEqualTo(overfitting(unbroken).epochs(45).fit(data).last().validationLoss());
    assertThat(Nets.bits(resumed)).isEqualTo(Nets.bits(unbroken));
  }

  @Test
  void anInterruptInTheMiddleOfASaveLetsItFinish() {
    Path file = folder.resolve("saved");
    AtomicFile.write(
        file,
        out -> {
          out.write(new byte[100_000]);
          Thread.currentThread().interrupt();
          out.write(new byte[100_000]);
        });
    assertThat(Thread.interrupted()).isTrue();
    assertThat(file).hasSize(200_000);
  }

  @Test
  void weightsReplacedBetweenForwardAndBackwardAreNoticed() {
    Model net = Nets_TinyImpl.create(1);
    try (Backprop pass = Backprop.of(net)) {
      float[] outputs = pass.forward(new float[4]);
      net.setParameter("hidden.bias", new float[5]);
      assertThatThrownBy(() -> pass.backward(outputs)).hasMessageContaining("forward again");
      pass.backward(pass.forward(new float[4]));
      pass.step(Sgd.rate(0.1));
    }
  }

  @Test
  void anotherLoopsStepBetweenForwardAndBackwardIsNoticed() {
    Model net = Nets_TinyImpl.create(1);
    try (Backprop pass = Backprop.of(net);
        Backprop other = Backprop.of(net)) {
      float[] outputs = pass.forward(new float[4]);
      other.backward(other.forward(new float[4]));
      pass.backward(outputs);
      other.step(Sgd.rate(0.1));
      assertThatThrownBy(() -> pass.backward(outputs)).hasMessageContaining("forward again");
    }
  }

  @Test
  void twoThreadsCannotFitOneModelAtOnce() {
    Model net = Nets_TinyImpl.create(1);
    Runnable second =
        () ->
            CompletableFuture.runAsync(
                    () -> trainer(net).fit(data), task -> new Thread(task).start())
                .join();
    History first =
        trainer(net)
            .listener(
                history ->
                    assertThatThrownBy(second::run)
                        .hasMessageContaining("Another thread is fitting"))
            .fit(data);
    assertThat(first.epochs()).hasSize(2);
    second.run();
  }

  @Test
  void theFinalScoresAreOfTheWeightsThatAListenerLeft() {
    Model net = Nets_TinyImpl.create(1);
    History history =
        trainer(net)
            .validation(data)
            .listener(unused -> net.setParameter("classes.bias", new float[] {9, 0, 0}))
            .fit(data);
    assertThat(history.validation().orElseThrow().loss())
        .isEqualTo(Evaluation.of(net, data).loss());
  }

  @Test
  void goingBackAfterDivergenceKeepsAListenersChanges() {
    Model net = Nets_LineImpl.create(1);
    String bias = net.layers().get(0).name() + ".bias";
    List<int[]> steps = new ArrayList<>();
    Trainer trainer = trainer(net).optimizer(Sgd.rate(50)).fullBatch().epochs(1000);
    trainer.onStep(
        (step, loss) -> {
          net.setParameter(bias, new float[1]);
          steps.add(Nets.bits(net));
        });
    assertThatThrownBy(() -> trainer.fit(Nets.plane())).isInstanceOf(DivergedException.class);
    assertThat(Nets.bits(net)).isEqualTo(steps.get(steps.size() - 2));
  }

  @Test
  void anEvaluationOfChangingWeightsSaysSo() {
    Model net = Nets_TinyImpl.create(1);
    Dataset changing = Nets.spied(data, sample -> net.setParameter("hidden.bias", new float[5]));
    assertThat(Logged.during(() -> Evaluation.of(net, data, 1))).isEmpty();
    assertThat(Logged.during(() -> Evaluation.of(net, changing, 1)))
        .singleElement()
        .asString()
        .contains("changed during an evaluation");
  }

  @Test
  void layersExceptedInTwoCallsAreAllLeftAlone() {
    Model net = Nets_TinyImpl.create(1);
    Weights.of(Nets_TinyImpl.create(2)).except("hidden").except("classes").loadInto(net);
    assertThat(Nets.bits(net)).isEqualTo(Nets.bits(Nets_TinyImpl.create(1)));
  }

  @Test
  void aSignalWithItsChannelsLastIsRefused() {
    Dataset turned = Dataset.of(new float[6], new float[] {1, 1, 1, 0, 0, 0}, 1).withShape(3, 2);
    assertThatThrownBy(() -> Evaluation.of(Nets_PositionsImpl.create(1), turned))
        .hasMessageContainingAll("[2, 3]", "[3, 2]");
  }

  private static Trainer overfitting(Model net) {
    return trainer(net)
        .optimizer(Adam.rate(0.2))
        .validation(Nets.blobs(60, 4, 3, 2))
        .earlyStopping(100);
  }

  private static Trainer trainer(Model net) {
    return Trainer.of(net).quiet().threads(1).epochs(2);
  }
}
