package dev.synapt.spark;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Schedule;
import dev.synapt.Sgd;
import dev.synapt.data.Predictor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.feature.IndexToString;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class PipelineTest {
  private final SparkSession spark = Points.local();

  @Test
  void isTunedSavedAndLoadedInAPipeline(@TempDir Path folder) throws IOException {
    Dataset<Row> rows =
        Points.frame(spark, 200, 200)
            .withColumn("colour", expr("array('red', 'green', 'blue')[int(label)]"))
            .drop("label");
    SynaptEstimator estimator =
        SynaptEstimator.of(Nets_DroppingImpl.create(1))
            .setOptimizer(Sgd.rate(1).momentum(0.5))
            .setSchedule(Schedule.cosine().warmUp(2))
            .setProbabilityCol("chances")
            .setBatchSize(10)
            .setEpochs(2);
    StringIndexer indexer =
        new StringIndexer()
            .setInputCol("colour")
            .setOutputCol("label")
            .setStringOrderType("alphabetAsc");
    IndexToString namer = new IndexToString().setInputCol("prediction").setOutputCol("guess");
    CrossValidator validator =
        new CrossValidator()
            .setEstimator(new Pipeline().setStages(new PipelineStage[] {indexer, estimator, namer}))
            .setEvaluator(new MulticlassClassificationEvaluator())
            .setEstimatorParamMaps(
                new ParamGridBuilder().addGrid(estimator.rate(), new double[] {0, 0.3}).build())
            .setNumFolds(2)
            .setParallelism(2);
    validator.save(folder.resolve("validator").toString());

    CrossValidatorModel tuned =
        CrossValidator.load(folder.resolve("validator").toString()).fit(rows);
    assertThat(tuned.avgMetrics()[0]).isLessThan(0.6);
    assertThat(tuned.avgMetrics()[1]).isGreaterThan(0.85);
    tuned.save(folder.resolve("tuned").toString());
    CrossValidatorModel loaded = CrossValidatorModel.load(folder.resolve("tuned").toString());
    List<Row> scored = loaded.transform(rows).select("chances", "colour", "guess").collectAsList();
    assertThat(scored)
        .isEqualTo(tuned.transform(rows).select("chances", "colour", "guess").collectAsList());
    assertThat(scored.stream().filter(row -> row.get(1).equals(row.get(2))).count())
        .isGreaterThan(360);

    SynaptModel best = (SynaptModel) ((PipelineModel) loaded.bestModel()).stages()[1];
    assertThat(Predictor.of(best.network(Nets.Dropping.class)).classNames())
        .containsExactly("blue", "green", "red");
  }

  @Test
  void theBinaryEvaluatorWorksWithItsDefaults() {
    Dataset<Row> rows = Points.frame(spark, 200).withColumn("label", expr("double(label = 0)"));
    Dataset<Row> scored =
        SynaptEstimator.of(Nets_BinaryImpl.create(1))
            .setRate(0.3)
            .setBatchSize(10)
            .setEpochs(1)
            .fit(rows)
            .transform(rows);
    assertThat(new BinaryClassificationEvaluator().evaluate(scored))
        .isGreaterThan(0.9)
        .isEqualTo(
            new BinaryClassificationEvaluator()
                .setRawPredictionCol("probability")
                .evaluate(scored));
  }

  @Test
  void aStageSavedWithoutRawPredictionAddsNone(@TempDir Path folder) throws IOException {
    String path = folder.resolve("stage").toString();
    SynaptModel.of(Nets_BinaryImpl.create(1)).save(path);
    assertThat(SynaptModel.load(path).transformSchema(Points.SCHEMA).fieldNames())
        .endsWith("rawPrediction");
    try (Stream<Path> files = Files.list(Path.of(path, "metadata"))) {
      for (Path file : files.toList()) {
        if (file.toString().endsWith(".crc")) {
          Files.delete(file);
        } else {
          String entry = "\"rawPredictionCol\":\"rawPrediction\"";
          Files.writeString(file, Files.readString(file).replaceAll(entry + ",|," + entry, ""));
        }
      }
    }
    assertThat(SynaptModel.load(path).transformSchema(Points.SCHEMA).fieldNames())
        .endsWith("label", "probability", "prediction");
  }

  @Test
  void aSavedStageHoldsAnOrdinaryModelFile(@TempDir Path folder) throws IOException {
    String path = folder.resolve("a stage").toString();
    SynaptModel.of(Nets_LineImpl.create(1)).save(path);
    SynaptModel model = SynaptModel.of(Nets_DroppingImpl.create(3));
    assertThatThrownBy(() -> model.save(path)).hasMessageContaining("already exists");
    model.write().overwrite().save(path);
    Path file = Path.of(path, "model.safetensors");
    Points.assertSameWeights(model, Nets_DroppingImpl.load(file), 0);
    assertThatThrownBy(() -> SynaptEstimator.load(path)).hasMessageContaining("SynaptModel");

    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length - 2]++;
    Files.write(file, bytes);
    assertThatThrownBy(() -> SynaptModel.load(path))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll("model.safetensors", "checksum");
  }
}
