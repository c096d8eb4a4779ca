package dev.synapt.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Model;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs Spark in a JVM that lacks the Vector API. */
@Tag("slow")
class PortableTest {
  @Test
  void runsPortableCodeAndNamesTheSettingOnce(@TempDir Path folder) throws Exception {
    assertThat(Forked.run(PortableTest.class, folder, "-XX:TieredStopAtLevel=1"))
        .containsOnlyOnce("spark.executor.extraJavaOptions=--add-modules=jdk.incubator.vector")
        .contains("scored on PORTABLE");
  }

  public static void main(String[] args) throws IOException {
    try (SparkSession spark = Points.local()) {
      Dataset<Row> rows = Points.frame(spark, 20, 20, 20);
      SynaptModel model = SynaptEstimator.of(Nets_DroppingImpl.create(1)).setEpochs(2).fit(rows);
      Model net = model.network(Model.class);
      Points.assertScored(model.transform(rows).collectAsList(), net);
      System.out.println("scored on " + net.backend());
    }
  }
}
