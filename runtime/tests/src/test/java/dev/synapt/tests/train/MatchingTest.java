package dev.synapt.tests.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Adam;
import dev.synapt.Dataset;
import dev.synapt.Evaluation;
import dev.synapt.Model;
import dev.synapt.Trainer;
import dev.synapt.Weights;
import dev.synapt.data.Predictor;
import dev.synapt.data.Preprocessing;
import dev.synapt.data.Table;
import dev.synapt.report.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Data that is coded differently from the model, or from the training data. */
class MatchingTest {
  private static final List<String> NAMES = List.of("ant", "bee", "cat");
  private static final List<String> TURNED = List.of("bee", "cat", "ant");

  private final Dataset raw = animals(NAMES);
  private final Preprocessing scale = Preprocessing.standardise(raw);
  private final Dataset train = scale.applyTo(raw);
  private final Model net = Nets_TinyImpl.create(1);

  @TempDir Path folder;

  @Test
  void validationAndEvaluationScoreTheSameTruthTheSame() {
    trainer(net).fit(train);
    Evaluation right = Evaluation.of(net, train);
    assertThat(right.accuracy()).isGreaterThan(0.7);
    net.save(folder.resolve("net"));
    for (Dataset other :
        List.of(
            scale.applyTo(animals(TURNED)),
            raw,
            animals(TURNED),
            Preprocessing.scale(0.01f).applyTo(raw),
            scale.applyTo(train),
            raw.withClassNames(List.of("0", "1", "2")),
            byHand(train))) {
      Evaluation loaded = Evaluation.of(Nets_TinyImpl.load(folder.resolve("net")), other);
      assertThat(loaded.loss()).isEqualTo(right.loss());
      assertThat(loaded.classNames()).isEqualTo(NAMES);
      assertThat(
              trainer(Nets_TinyImpl.create(1)).validation(other).fit(train).last().validationLoss())
          .isEqualTo(right.loss());
    }
  }

  @Test
  void preprocessingThatTrainingLackedIsTakenOffUnlessItWasDoneByHand() {
    for (Dataset unmarked : List.of(raw, byHand(train))) {
      Model model = Nets_TinyImpl.create(1);
      double validated = trainer(model).validation(train).fit(unmarked).last().validationLoss();
      assertThat(validated)
          .isEqualTo(Evaluation.of(model, unmarked).loss())
          .isEqualTo(Evaluation.of(model, train).loss());
    }
  }

  @Test
  void dataMayLackAClassButHaveNoOther() {
    trainer(net).fit(train);
    int[] noAnts = IntStream.range(0, raw.size()).filter(i -> i % 3 != 0).toArray();
    int[] labels = IntStream.of(noAnts).map(i -> 2 - i % 3).toArray();
    Dataset two = Dataset.ofClasses(inputs(raw.select(noAnts)), labels, List.of("cat", "bee"));
    assertThat(Evaluation.of(net, two).loss())
        .isEqualTo(Evaluation.of(net, train.select(noAnts)).loss());

    Dataset strange = raw.withClassNames(List.of("ant", "bee", "dog"));
    assertThatThrownBy(() -> Evaluation.of(net, strange))
        .hasMessageContainingAll("[ant, bee, dog]", "Tiny has [ant, bee, cat]");
    assertThatThrownBy(() -> trainer(net).validation(strange).fit(train))
        .hasMessageContainingAll("[ant, bee, dog]", "training data has [ant, bee, cat]");
  }

  @Test
  void aSingleOutputIsTurnedOver() {
    float[] inputs = {-2, -1, 1, 2};
    Dataset data = Dataset.of(inputs, new float[] {0, 0, 1, 1}, 4);
    Dataset turned = Dataset.of(inputs, new float[] {1, 1, 0, 0}, 4);
    Model binary = Nets_BinaryImpl.create(1);
    trainer(binary).fit(data.withClassNames(List.of("no", "yes")));
    assertThat(Evaluation.of(binary, turned.withClassNames(List.of("yes", "no"))).loss())
        .isEqualTo(Evaluation.of(binary, data).loss());
  }

  @Test
  void rawTargetsAreStandardisedAsInTraining() {
    Dataset large = Dataset.of(inputs(Nets.plane()), new float[] {100, 300, -200, 0}, 4);
    Dataset standard = Preprocessing.standardiseTargets(large).applyTo(large);
    Model line = Nets_LineImpl.create(1);
    trainer(line).fit(standard);
    assertThat(Evaluation.of(line, large).loss()).isEqualTo(Evaluation.of(line, standard).loss());
    assertThatThrownBy(() -> Predictor.of(line).classify(new float[2]))
        .hasMessageContaining("predicts numbers");
  }

  @Test
  void aSecondFitKeepsTheModelsOrderAndPreprocessing() {
    Model twin = Nets_TinyImpl.create(1);
    trainer(net).fit(train);
    trainer(twin).fit(train);
    trainer(net).classWeights(2, 3, 1).fit(animals(TURNED));
    trainer(twin).classWeights(1, 2, 3).fit(train);
    assertThat(Nets.bits(net)).isEqualTo(Nets.bits(twin));
    assertThat(Predictor.of(net).classNames()).isEqualTo(NAMES);
  }

  @Test
  void aSecondFitOnANewTaskSaysWhatItReplaces() {
    trainer(net).fit(train);
    Predictor early = Predictor.of(net);
    List<String> flowers = List.of("iris", "lily", "rose");
    Dataset other = Preprocessing.scale(0.01f).applyTo(raw.withClassNames(flowers));
    assertThat(Logged.during(() -> trainer(net).fit(other)))
        .satisfiesExactly(
            classes -> assertThat(classes).contains(NAMES.toString(), flowers.toString()),
            steps -> assertThat(steps).contains("scale 0.01", "Tiny has the preprocessing"));
    assertThat(early.classNames()).isEqualTo(flowers);
  }

  @Test
  void aTableReadOnItsOwnIsRescaledOrRefused() throws IOException {
    Dataset first =
        table("size,colour,kind\n1,red,a\n2,blue,b\n4,red,c\n7,blue,a\n").classes("kind");
    Model choice = Nets_ChoiceImpl.create(1);
    trainer(choice).fit(first);
    Table second = table("size,colour,kind\n5,red,b\n9,blue,c\n3,red,b\n8,blue,c\n");
    assertThat(Evaluation.of(choice, second.classes("kind")).loss())
        .isEqualTo(Evaluation.of(choice, second.like(first)).loss());
    Table third = table("size,colour,kind\n5,red,a\n9,tan,b\n3,red,c\n8,tan,a\n");
    assertThatThrownBy(() -> Evaluation.of(choice, third.classes("kind")))
        .hasMessageContainingAll("colour", "tan", "blue", "Table.like");
  }

  @Test
  void aReportRefusesOtherClasses() {
    Dataset strange = raw.withClassNames(List.of("ant", "bee", "dog"));
    Report report = Report.of(net, strange, folder);
    assertThatThrownBy(() -> report.write(trainer(net).validation(train).fit(train)))
        .hasMessageContaining("dog");
  }

  @Test
  void aPredictorUsesEachVersionsWeightsWithItsOwnNamesAndPreprocessing() {
    Model other = Nets_TinyImpl.create(2);
    trainer(net).fit(train);
    trainer(other).fit(Preprocessing.scale(0.01f).applyTo(animals(TURNED)));
    float[] sample = inputs(raw.select(0));
    List<Object> answers =
        List.of(
            Predictor.of(net).classify(sample).top(3), Predictor.of(other).classify(sample).top(3));
    List<Weights> versions = List.of(Weights.of(net), Weights.of(other));
    Predictor serving = Predictor.of(net);
    CompletableFuture<Void> swaps =
        CompletableFuture.runAsync(
            () -> IntStream.range(0, 2000).forEach(turn -> versions.get(turn % 2).loadInto(net)));
    while (!swaps.isDone()) {
      assertThat(answers).contains(serving.classify(sample).top(3));
    }
    swaps.join();
    assertThat(serving.classify(sample).top(3)).isEqualTo(answers.get(1));
  }

  @Test
  void bareWeightsLeaveAPredictorItsPreprocessingAndWarnThatTheModelLostIt() {
    Weights bare = Weights.of(net);
    Predictor.attach(net, scale, NAMES);
    Predictor serving = Predictor.of(net);
    float[] sample = inputs(raw.select(0));
    Object before = serving.classify(sample).top(3);
    assertThat(Logged.during(() -> bare.loadInto(net)))
        .singleElement()
        .asString()
        .contains("lost its preprocessing");
    assertThat(serving.classify(sample).top(3)).isEqualTo(before);
  }

  private Table table(String text) throws IOException {
    return Table.read(Files.writeString(Files.createTempFile(folder, "table", ".csv"), text));
  }

  private static Trainer trainer(Model model) {
    return Trainer.of(model).quiet().threads(1).optimizer(Adam.rate(0.05)).epochs(10);
  }

  /** The same animals each time, far from unit size, with their classes numbered in that order. */
  private static Dataset animals(List<String> order) {
    float[] inputs = inputs(Nets.blobs(90, 4, 3, 1));
    for (int i = 0; i < inputs.length; i++) {
      inputs[i] = 50 * inputs[i] + 100;
    }
    int[] labels = IntStream.range(0, 90).map(i -> order.indexOf(NAMES.get(i % 3))).toArray();
    return Dataset.ofClasses(inputs, labels, order);
  }

  /** The same values in arrays, which know nothing of the preprocessing. */
  private static Dataset byHand(Dataset data) {
    return Dataset.ofClasses(inputs(data), IntStream.range(0, 90).map(i -> i % 3).toArray(), NAMES);
  }

  private static float[] inputs(Dataset data) {
    float[] inputs = new float[data.size() * data.inputSize()];
    for (int sample = 0; sample < data.size(); sample++) {
      data.input(sample, inputs, sample * data.inputSize());
    }
    return inputs;
  }
}
