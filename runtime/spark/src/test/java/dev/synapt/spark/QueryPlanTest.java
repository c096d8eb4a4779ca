package dev.synapt.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.input_file_name;
import static org.apache.spark.sql.functions.struct;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Model;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The stage adds columns as MLlib's do, and the query around it is none the wiser. */
@Tag("slow")
class QueryPlanTest {
  private static String files;

  private final SparkSession spark = Points.local();
  private final Model net = Nets_DroppingImpl.create(1);
  private final SynaptModel model = SynaptModel.of(net);

  @BeforeAll
  static void writeFiles(@TempDir Path folder) {
    files = folder.resolve("points").toString();
    Points.frame(Points.local(), 3, 3, 3, 3).write().parquet(files);
  }

  @Test
  void theInputsOwnColumnsAndAliasStillResolve() {
    Dataset<Row> rows = Points.frame(spark, 2).as("a");
    Dataset<Row> scored = model.transform(rows);
    Points.assertScored(
        scored.select(rows.col("id"), col("probability"), col("prediction")).collectAsList(), net);
    assertThat(scored.select("a.*").columns()).containsExactly("id", "features", "label");
    assertThat(scored.where("a.id = 1").first().getInt(0)).isEqualTo(1);
  }

  @Test
  void eachRowKnowsItsFile() {
    Dataset<Row> rows = spark.read().parquet(files);
    List<Row> expected = rows.select(col("id"), input_file_name()).collectAsList();
    assertThat(expected.stream().map(row -> row.getString(1)).distinct()).hasSize(4);
    Dataset<Row> scored = model.transform(rows).where("prediction >= 0");
    assertThat(scored.select(col("id"), input_file_name()).collectAsList()).isEqualTo(expected);
    assertThat(scored.select("id", "_metadata.file_path").collectAsList()).hasSize(12);
  }

  /** The old calendar, which java.sql.Date follows, has no such day. */
  @Test
  void aColumnThatPassesThroughIsNotConverted() {
    Dataset<Row> rows = Points.frame(spark, 1).withColumn("day", expr("date'1582-10-08' + id"));
    Row row = model.transform(rows).selectExpr("string(day)", "prediction").first();
    assertThat(row.getString(0)).isEqualTo("1582-10-08");
  }

  @Test
  void trainsAndScoresOnFieldsOfAStruct() {
    Dataset<Row> flat = Points.frame(spark, 20);
    Dataset<Row> nested = flat.select(col("id"), struct("features", "label").as("s"));
    SynaptEstimator estimator = SynaptEstimator.of(net).setEpochs(1);
    Model expected = estimator.fit(flat).network(Model.class);
    SynaptModel fitted = estimator.setFeaturesCol("s.features").setLabelCol("s.label").fit(nested);
    Points.assertSameWeights(fitted, expected, 0);
    Points.assertScored(fitted.transform(nested).collectAsList(), expected);
  }

  @Test
  void filtersAndChoicesOfColumnsReachTheFiles() {
    Dataset<Row> scored = model.transform(spark.read().parquet(files));
    assertThat(plan(scored.where("id > 9").select("prediction")))
        .containsPattern("PushedFilters: \\[[^]]*GreaterThan\\(id,9\\)")
        .contains("ReadSchema: struct<id:int,features:")
        .doesNotContain("label", "probability");
    assertThat(plan(scored.select("id"))).contains("ReadSchema: struct<id:int>");
  }

  @Test
  void theNetRunsOnceForAllItsColumns() {
    assertThat(plan(model.transform(spark.read().parquet(files)))).containsOnlyOnce("(features#");
  }

  private static String plan(Dataset<Row> query) {
    return query.queryExecution().executedPlan().toString();
  }
}
