package dev.synapt.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.window;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Model;
import dev.synapt.data.Predictor;
import dev.synapt.data.Preprocessing;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class ScoringTest {
  private final SparkSession spark = Points.local();
  private final Model net = Nets_DroppingImpl.create(1);
  private final SynaptModel model = SynaptModel.of(net);

  @Test
  void scoresEveryRowInOrder() {
    List<Row> rows = model.transform(Points.frame(spark, 0, 1, 64, 135)).collectAsList();
    assertThat(rows.stream().map(row -> row.getInt(0)))
        .containsExactlyElementsOf(IntStream.range(0, 200).boxed().toList());
    Points.assertScored(rows, net);
  }

  @ParameterizedTest
  @ValueSource(strings = {"float32", "float64"})
  void scoresArraysAndKeepsOtherColumns(String type) {
    Dataset<Row> rows =
        Points.frame(spark, 70)
            .select(
                col("id"),
                org.apache.spark.ml.functions.vector_to_array(col("features"), type).as("a.b"),
                expr("timestamp'2020-02-29 01:02:03.000004'").as("twice"),
                expr("named_struct('m', map('k', 1.50), 'none', null, 'b', x'00ff')").as("twice"));
    Dataset<Row> scored = model.setFeaturesCol("a.b").transform(rows);
    assertThat(scored.schema()).isEqualTo(model.transformSchema(rows.schema()));
    Points.assertScored(scored.collectAsList(), net);
    assertThat(scored.drop("probability", "prediction", "rawPrediction").collectAsList())
        .isEqualTo(rows.collectAsList());
  }

  @Test
  void givesEachKindOfNetItsPrediction() {
    Dataset<Row> one = Points.frame(spark, 1);
    Model line = Nets_LineImpl.create(1);
    assertThat(SynaptModel.of(line).transform(one).first().<Double>getAs("prediction"))
        .isEqualTo(line.predict(Points.input(0))[0]);

    Model binary = Nets_BinaryImpl.create(1);
    double chance = binary.predict(Points.input(0))[0];
    Row row = SynaptModel.of(binary).transform(one).first();
    assertThat(row.<Vector>getAs("probability").toArray()).containsExactly(1 - chance, chance);
    assertThat(row.<Double>getAs("prediction")).isEqualTo(chance > 0.5 ? 1 : 0);

    Model tags = Nets_TagsImpl.create(1);
    tags.setParameter("tags.bias", new float[] {-50, 50});
    assertThat(SynaptModel.of(tags).transform(one).first().<Vector>getAs("prediction").toArray())
        .containsExactly(0, 1);
  }

  @Test
  void appliesSavedPreprocessingWhenAsked() {
    Predictor.attach(net, Preprocessing.standardise(Points.dataset(50)), List.of());
    float expected = Predictor.of(net).predict(Points.input(0))[0];
    Row row = SynaptModel.of(net).setPreprocess(true).transform(Points.frame(spark, 3)).first();
    assertThat(row.<Vector>getAs("probability").apply(0))
        .isCloseTo(expected, within(1e-6))
        .isNotCloseTo(net.predict(Points.input(0))[0], within(1e-3));
  }

  @Test
  void namesTheColumnAndTheSizesOfABadRow() {
    for (Vector bad : Arrays.asList(null, Vectors.dense(1, 2, 3))) {
      Dataset<Row> rows =
          spark.createDataFrame(List.of(RowFactory.create(0, bad, 0.0)), Points.SCHEMA);
      assertThatThrownBy(() -> model.transform(rows).collectAsList())
          .hasMessageContaining(
              "Column \"features\" holds "
                  + (bad == null ? "a null" : "a vector of 3 values")
                  + ", but Dropping takes 8 values.");
    }
    Dataset<Row> holed = spark.sql("select array(1, 2, null, 4, 5, 6, 7, 8) as features");
    assertThatThrownBy(() -> model.transform(holed).collectAsList())
        .hasMessageContaining("\"features\" holds an array with a null at index 2");
  }

  @Test
  void scoresAStreamAndKeepsItsWatermark(@TempDir Path folder) throws Exception {
    String source = folder.resolve("source").toString();
    Dataset<Row> rows = Points.frame(spark, 30, 70).withColumn("at", expr("timestamp_seconds(id)"));
    rows.write().parquet(source);
    Dataset<Row> scored =
        model.transform(
            spark
                .readStream()
                .schema(rows.schema())
                .option("maxFilesPerTrigger", 1)
                .parquet(source)
                .withWatermark("at", "80 seconds"));
    List<Row> streamed = drain(scored, "scored", folder);
    assertThat(streamed).hasSize(100);
    Points.assertScored(streamed, net);
    Dataset<Row> counts = scored.groupBy(window(col("at"), "10 seconds")).count();
    assertThat(drain(counts, "counts", folder).stream().map(row -> row.getLong(1)))
        .containsExactly(10L);
  }

  private List<Row> drain(Dataset<Row> stream, String name, Path folder) throws Exception {
    stream
        .writeStream()
        .format("memory")
        .queryName(name)
        .option("checkpointLocation", folder.resolve(name).toString())
        .trigger(Trigger.AvailableNow())
        .start()
        .awaitTermination();
    return spark.table(name).collectAsList();
  }
}
