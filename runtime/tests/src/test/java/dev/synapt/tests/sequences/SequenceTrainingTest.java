package dev.synapt.tests.sequences;

import static dev.synapt.tests.sequences.Nets.LENGTH;
import static dev.synapt.tests.sequences.Nets.TOKENS;
import static dev.synapt.tests.sequences.Nets.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Adam;
import dev.synapt.Dataset;
import dev.synapt.Evaluation;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.data.Sequences;
import dev.synapt.report.Report;
import dev.synapt.tests.support.Closeness;
import dev.synapt.tests.support.Compiled;
import dev.synapt.tests.support.Jvm;
import dev.synapt.tests.support.Sources;
import dev.synapt.text.Sampler;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sequence nets work with the trainer, evaluation, reports and the sampler. */
class SequenceTrainingTest {
  @TempDir Path folder;

  private static Trainer trainer(Model net) {
    return Trainer.of(net).optimizer(Adam.rate(0.01)).batchSize(8).steps(10).threads(2).quiet();
  }

  private static void assertSameBits(Model actual, Model expected) {
    Nets.weights(expected)
        .forEach((name, values) -> assertThat(actual.parameter(name)).as(name).isEqualTo(values));
  }

  @Test
  void classIdsTrainAsOneHotTargetsDo() {
    Model byIds = WRITER.create(1);
    Model dense = WRITER.create(1);
    trainer(byIds).labelSmoothing(0.1).fit(Nets.text(30));
    trainer(dense).labelSmoothing(0.1).fit(Nets.denseText(30));
    assertSameBits(byIds, dense);
  }

  @Test
  void aResumedRunEndsWithTheSameBits() {
    Model straight = WRITER.create(1);
    trainer(straight).clipNorm(1).fit(Nets.text(30));

    Path file = folder.resolve("checkpoint");
    Trainer first = trainer(WRITER.create(1)).clipNorm(1).checkpoint(file);
    first
        .onStep(
            (step, loss) -> {
              if (step == 5) {
                first.stop();
              }
            })
        .fit(Nets.text(30));
    Model resumed = WRITER.create(2);
    trainer(resumed).clipNorm(1).checkpoint(file).resume(true).fit(Nets.text(30));
    assertSameBits(resumed, straight);
  }

  @Test
  void aBlockIsFrozenByItsNameAndTheRestIsClipped() {
    Model net = WRITER.create(1);
    Map<String, float[]> before = Nets.weights(net);
    trainer(net)
        .optimizer(Sgd.rate(1))
        .steps(1)
        .freeze("blocks.0", "tokens")
        .clipNorm(0.01)
        .fit(Nets.text(30));
    double squares = 0;
    for (String name : before.keySet()) {
      double moved = Closeness.distance(net.parameter(name), before.get(name));
      assertThat(moved == 0).as(name).isEqualTo(name.matches("(blocks\\.0|tokens)\\..*"));
      squares += moved * moved;
    }
    assertThat(Math.sqrt(squares)).isCloseTo(0.01, within(1e-5));
  }

  @Test
  void evaluationCountsPositionsAndLeavesTheFillingOut() {
    Model net = WRITER.create(1);
    int[][] next = Nets.counting(LENGTH, 1);
    float[] outputs = net.predict(Sequences.fill(Nets.counting(LENGTH, 0), LENGTH));
    double loss = 0;
    for (int s = 0; s < LENGTH; s++) {
      for (int i = 0; i < next[s].length; i++) {
        loss -= Math.log(outputs[(s * TOKENS + next[s][i]) * LENGTH + i]);
      }
    }
    for (Dataset data : List.of(Nets.text(LENGTH), Nets.denseText(LENGTH))) {
      Evaluation evaluation = Evaluation.of(net, data);
      assertThat(evaluation.cases()).isEqualTo(78);
      assertThat(evaluation.loss()).isCloseTo(loss / LENGTH, within(1e-4));
      assertThat(evaluation.lossPerCase()).isCloseTo(loss / 78, within(1e-5));
    }
  }

  @Test
  void aClassThatIsOutOfRangeIsRefused() {
    Dataset data = Sequences.tagged(new int[][] {{1, 2}}, new int[][] {{2, 9}}, LENGTH, List.of());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> trainer(WRITER.create(1)).fit(data))
        .withMessageContainingAll("0 (counting from 0)", "the class 9 at position 1");
  }

  @Test
  void itLearnsToCountAndIsReportedAndSaved() {
    Model net = WRITER.create(1);
    Dataset text = Nets.text(84);
    trainer(net).steps(150).validation(text).listener(Report.of(net, text, folder)).fit(text);
    assertThat(Evaluation.of(net, text).accuracy()).isEqualTo(1);
    assertThat(folder.resolve("report.html"))
        .content(StandardCharsets.UTF_8)
        .contains("blocks.1.mixer.attention", "causal");

    net.save(folder.resolve("model"));
    Sampler sampler = Sampler.of(WRITER.load(folder.resolve("model")));
    int[] expected = {5, 6, 0, 1, 2, 3, 4, 5, 6, 0, 1, 2, 3, 4, 5};
    assertThat(sampler.temperature(0).generate(new int[] {3, 4}, 15)).isEqualTo(expected);
    assertThat(sampler.temperature(9).topK(1).generate(new int[] {4}, 15)).isEqualTo(expected);
    Sampler wild = sampler.temperature(9).seed(3);
    assertThat(wild.generate(new int[] {4}, 15))
        .isNotEqualTo(expected)
        .isEqualTo(wild.generate(new int[] {4}, 15));
  }

  @Test
  void aVanishingGradientBecomesZeroWithoutPassingThroughDenormals() {
    Model net =
        Nets.compile(
                """
                @Network(input = {1, 400}, loss = Loss.QUADRATIC)
                public interface Net extends Model {
                  @Lstm(units = 2, last = true) Layer memory();
                }
                """)
            .create(1);
    float[] gradient = net.gradient(new float[400], new float[] {1, 1}).input();
    assertThat(gradient[0]).isZero();
    assertThat(gradient[399]).isNotZero();
    assertThat(IntStream.range(0, 400).mapToDouble(i -> Math.abs(gradient[i])))
        .noneMatch(size -> size > 0 && size < Float.MIN_NORMAL);
  }

  /** At this length each block's attention is a loop, with a counter of its own. */
  @Test
  void repeatedBlocksShareTheirSteps() {
    Compiled net =
        Nets.compile(
            """
            @Network(input = {16, 70}, loss = Loss.QUADRATIC)
            public interface Net extends Model {
              @Pointwise(units = 16) Layer first();
              @Repeat(3) java.util.List<Mixer> blocks();

              @Block interface Mixer {
                @LayerNorm Layer norm();
                @Attention(heads = 2, causal = true) Layer attention();
              }
            }
            """);
    assertThat(Sources.read(net, "ImplVector.java"))
        .contains(
            "void shares",
            "void inverseDeviation",
            "For blocks.0.attention, blocks.1.attention, blocks.2.attention.")
        .doesNotContain("void blocks1");
  }

  /** One-hot targets for this text would take 10 GB. Each of two threads needs its workspace. */
  @Tag("slow")
  @Test
  void aLargeVocabularyNeedsLittleHeap() {
    assertThat(Jvm.with(Jvm.VECTOR_API, "-Xmx512m").succeed(Wordy.class, folder.toString()))
        .contains("cases: 120");
  }

  static final class Wordy {
    public static void main(String[] arguments) {
      Model net = Nets.writer(20_000, LENGTH, 1).create(1);
      int[] words = new SplittableRandom(1).ints(10_000, 0, 20_000).toArray();
      Dataset text = Sequences.nextToken(words, LENGTH, 1, List.of());
      Dataset some = text.select(0, 1, 2, 3, 4, 5, 6, 7, 8, 9);
      trainer(net)
          .steps(3)
          .validation(some)
          .listener(Report.of(net, some, Path.of(arguments[0])))
          .fit(text);
      System.out.println("cases: " + Evaluation.of(net, some).cases());
    }
  }
}
