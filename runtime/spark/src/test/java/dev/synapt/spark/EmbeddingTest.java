package dev.synapt.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.struct;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.text.Embedder;
import dev.synapt.text.LongTexts;
import dev.synapt.text.Pooling;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class EmbeddingTest {
  private final SparkSession spark = Points.local();
  private final Dataset<Row> texts = Texts.frame(spark);
  private final Embedder plain = Texts.embedder();
  private final Embedder tuned =
      plain
          .withPooling(Pooling.FIRST_TOKEN)
          .withUnitLength(false)
          .withPrefixes("query: ", "passage: ")
          .withMaxTokens(9)
          .withLongTexts(LongTexts.SPLIT);

  @Test
  void eachTextGetsItsVectorAndANullANull() {
    SynaptEmbedder stage = SynaptEmbedder.of(plain);
    Dataset<Row> embedded = stage.transform(texts);
    Texts.assertEmbedded(embedded, plain);
    assertThat(embedded.schema()).isEqualTo(stage.transformSchema(texts.schema()));
    assertThat(AttributeGroup.fromStructField(embedded.schema().apply("embedding")).size())
        .isEqualTo(Texts.SIZE);
  }

  @Test
  void takesItsSettingsFromTheEmbedderOrItsParameters() {
    Texts.assertEmbedded(SynaptEmbedder.of(tuned).transform(texts), tuned);
    Texts.assertEmbedded(
        SynaptEmbedder.of(tuned.forQueries()).transform(texts), tuned.forQueries());
    SynaptEmbedder stage =
        SynaptEmbedder.of(plain)
            .setPooling("first_token")
            .setUnitLength(false)
            .setPrefix("passage: ")
            .setMaxTokens(9)
            .setLongTexts("split");
    Texts.assertEmbedded(stage.transform(texts), tuned);
    Texts.assertEmbedded(
        stage.transform(texts, new ParamMap().put(stage.prefix(), "query: ")), tuned.forQueries());
  }

  @Test
  void readsAFieldOfAStructAndLeavesTheQueryAlone(@TempDir Path folder) {
    String files = folder.resolve("texts").toString();
    texts.select(col("id"), struct("text").as("s")).write().parquet(files);
    Dataset<Row> rows = spark.read().parquet(files);
    Dataset<Row> embedded = SynaptEmbedder.of(plain).setInputCol("s.text").transform(rows);
    Texts.assertEmbedded(embedded.select(rows.col("id"), col("embedding")), plain);
    assertThat(embedded.where("id > 2").queryExecution().executedPlan().toString())
        .containsPattern("PushedFilters: \\[[^]]*GreaterThan\\(id,2\\)");
  }

  @Test
  void takesAStream(@TempDir Path folder) throws Exception {
    String files = folder.resolve("texts").toString();
    texts.write().parquet(files);
    SynaptEmbedder.of(plain)
        .transform(spark.readStream().schema(texts.schema()).parquet(files))
        .writeStream()
        .format("memory")
        .queryName("embedded")
        .trigger(Trigger.AvailableNow())
        .start()
        .awaitTermination();
    Texts.assertEmbedded(spark.table("embedded"), plain);
  }

  @Test
  void feedsAClassifierInAPipelineThatIsSaved(@TempDir Path folder) throws IOException {
    Dataset<Row> labelled = texts.na().drop().withColumn("label", expr("id % 3"));
    PipelineStage[] stages = {
      SynaptEmbedder.of(tuned).setOutputCol("features"),
      SynaptEstimator.of(Nets_DroppingImpl.create(1)).setEpochs(1)
    };
    PipelineModel fitted = new Pipeline().setStages(stages).fit(labelled);
    String path = folder.resolve("pipeline").toString();
    fitted.save(path);

    PipelineModel loaded = PipelineModel.load(path);
    List<Row> expected = fitted.transform(labelled).collectAsList();
    assertThat(loaded.transform(labelled).collectAsList())
        .hasSize(5)
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(((SynaptEmbedder) loaded.stages()[0]).embedder().embed("the dog ran"))
        .containsExactly(tuned.embed("the dog ran"));
  }

  @Test
  void aDamagedTokenizerFailsTheLoad(@TempDir Path folder) throws IOException {
    Path saved = folder.resolve("stage");
    SynaptEmbedder.of(plain).save(saved.toString());
    Files.writeString(saved.resolve("tokenizer.json"), "{\"model\": ");
    assertThatThrownBy(() -> SynaptEmbedder.load(saved.toString()))
        .hasMessageContaining(saved.resolve("tokenizer.json").toString());
  }

  @Test
  void mistakesFailBeforeAnyJob() {
    assertRefused(SynaptEmbedder.of(plain).setInputCol("body"), "There is no column \"body\"");
    assertRefused(
        SynaptEmbedder.of(plain).setInputCol("id"), "must be a string, but its type is int");
    assertRefused(SynaptEmbedder.of(plain).setOutputCol("text"), "\"text\" already exists");
    assertRefused(SynaptEmbedder.of(plain).setMaxTokens(17), "compiled for at most 16");
    assertRefused(SynaptEmbedder.of(tuned).setMaxTokens(4), "leaves none for the text");
    assertThatThrownBy(() -> SynaptEmbedder.of(plain).setPooling("max"))
        .hasMessageContaining("pooling given invalid value max");
  }

  @Test
  void aRefusedTextFailsTheJobWithItsColumn() {
    Dataset<Row> embedded = SynaptEmbedder.of(plain).setLongTexts("refuse").transform(texts);
    assertThatThrownBy(embedded::collectAsList)
        .hasStackTraceContaining(
            "A row of column \"text\" cannot be embedded. The text has 38 tokens, and the limit is"
                + " 16.");
  }

  private void assertRefused(SynaptEmbedder stage, String message) {
    assertThatThrownBy(() -> stage.transformSchema(texts.schema()))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }
}
