package dev.synapt.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import scala.Tuple2;

/**
 * 260 messages of 8 MB, through three levels of sums, are eight times the heap that the driver and
 * two tasks share. Each of them alone is more than a job may bring to the driver.
 */
@Tag("slow")
class SmallHeapTest {
  private static final int PARTITIONS = 260;
  private static final int LENGTH = 2_000_000;

  /** Only one partition in ten has a row to train on, which keeps the test quick. */
  private static final int ROWS = PARTITIONS / 10;

  @Test
  void sumsHundredsOfLargeMessages(@TempDir Path folder) throws Exception {
    String output =
        Forked.run(
            SmallHeapTest.class,
            folder,
            "-Xmx256m",
            "--add-modules=jdk.incubator.vector",
            "-Dspark.testing.reservedMemory=0",
            "-Dspark.driver.maxResultSize=6m",
            "-Dspark.local.dir=" + folder);
    assertThat(output).contains("the same weights as on one machine");
  }

  public static void main(String[] args) throws IOException {
    int[] sizes = new int[PARTITIONS];
    Arrays.setAll(sizes, partition -> partition % 10 == 9 ? 1 : 0);
    SynaptModel model;
    try (SparkSession spark = Points.local()) {
      sumAMessageFromEveryPartition(spark);
      model =
          SynaptEstimator.of(Nets_WideImpl.create(1))
              .setOptimizer(Sgd.rate(0.5))
              .setEpochs(1)
              .fit(Points.frame(spark, sizes));
    }
    Model alone = Nets_WideImpl.create(1);
    Trainer.of(alone)
        .quiet()
        .optimizer(Sgd.rate(0.5))
        .fullBatch()
        .epochs(1)
        .fit(Points.dataset(ROWS));
    Points.assertSameWeights(model, alone, 2e-6f);
    System.out.println("the same weights as on one machine");
  }

  private static void sumAMessageFromEveryPartition(SparkSession spark) {
    Layout layout = Layout.of(message(0));
    Tensors sum =
        SumTree.of(layout, 6 << 20)
            .sum(
                JavaSparkContext.fromSparkContext(spark.sparkContext())
                    .parallelize(IntStream.range(0, PARTITIONS).boxed().toList(), PARTITIONS)
                    .map(sender -> new Tuple2<>(sender, message(sender))));
    Tensors expected = message(PARTITIONS * (PARTITIONS - 1) / 2);
    assertThat(Arrays.mismatch(sum.weights.get("w"), expected.weights.get("w"))).isEqualTo(-1);
  }

  private static Tensors message(int value) {
    float[] values = new float[LENGTH];
    Arrays.fill(values, value);
    return Tensors.of(Map.of("w", values), Map.of());
  }
}
