package dev.synapt.spark;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.Schedule;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.annotation.Activation;
import dev.synapt.annotation.Attention;
import dev.synapt.annotation.Embedding;
import dev.synapt.annotation.Gru;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.Network;
import dev.synapt.annotation.Pointwise;
import dev.synapt.data.Sequences;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Columns of ids and of class ids, whose arrays have any length up to the net's. */
@Tag("slow")
class SequencesTest {
  private static final int LENGTH = 6;
  private static final int ROWS = 20;

  @Network(input = LENGTH, loss = Loss.LOG)
  interface Tagger extends Model {
    @Embedding(tokens = 9, size = 8)
    Layer tokens();

    @Attention(heads = 2, bias = false)
    Layer attention();

    @Gru(units = 5, bidirectional = true)
    Layer context();

    @Pointwise(units = 3, activation = Activation.SOFTMAX)
    Layer tags();
  }

  @Test
  void shortRowsTrainAsOnOneMachine() {
    Model alone = SequencesTest_TaggerImpl.create(1);
    SynaptModel model = estimator(alone).fit(frame(rows(9), rows(3)));
    Trainer.of(alone)
        .optimizer(Sgd.rate(0.1))
        .schedule(Schedule.cosine())
        .fullBatch()
        .epochs(3)
        .quiet()
        .fit(Sequences.tagged(rows(9), rows(3), LENGTH, List.of()));
    Points.assertSameWeights(model, alone, 1e-5f);
  }

  @Test
  void anIdOutOfRangeIsRefused() {
    SynaptEstimator estimator = estimator(SequencesTest_TaggerImpl.create(1));
    assertThatThrownBy(() -> estimator.fit(frame(new int[][] {{1, 9}}, new int[][] {{0, 0}})))
        .hasStackTraceContaining("column \"features\" has the id 9 at position 1");
  }

  private static SynaptEstimator estimator(Model net) {
    return SynaptEstimator.of(net)
        .setMode("synchronous")
        .setOptimizer(Sgd.rate(0.1))
        .setBatchSize(ROWS)
        .setEpochs(3);
  }

  private static int[][] rows(int kinds) {
    return IntStream.range(0, ROWS)
        .mapToObj(row -> IntStream.rangeClosed(0, row % LENGTH).map(i -> (row + i) % kinds))
        .map(IntStream::toArray)
        .toArray(int[][]::new);
  }

  private static Dataset<Row> frame(int[][] ids, int[][] tags) {
    return Points.local()
        .createDataFrame(
            IntStream.range(0, ids.length)
                .mapToObj(row -> RowFactory.create(ids[row], tags[row]))
                .toList(),
            StructType.fromDDL("features array<int>, label array<int>"));
  }
}
