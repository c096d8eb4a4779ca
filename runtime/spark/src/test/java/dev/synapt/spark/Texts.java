package dev.synapt.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Model;
import dev.synapt.annotation.FromOnnx;
import dev.synapt.annotation.Port;
import dev.synapt.text.Embedder;
import dev.synapt.text.Tokenizer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** A tiny BERT-like model, and numbered texts for it. */
final class Texts {
  static final int SIZE = 8;
  static final List<String> ALL =
      Arrays.asList("The cat sat", "", " \t\0", null, "Café 中文 😀", "rain fell all day ".repeat(9));

  @FromOnnx(
      value = "encoder.onnx",
      ports =
          @Port(
              name = "input_ids",
              shape = {-1, -1},
              max = 16))
  interface Encoder extends Model {}

  private Texts() {}

  static Embedder embedder() {
    return Embedder.of(
        Texts_EncoderImpl.pretrained(),
        Tokenizer.read(Path.of("src/test/resources/dev/synapt/spark/tokenizer.json")));
  }

  /** The columns "id" and "text", in two partitions. */
  static Dataset<Row> frame(SparkSession spark) {
    List<Row> rows =
        IntStream.range(0, ALL.size()).mapToObj(id -> RowFactory.create(id, ALL.get(id))).toList();
    return spark
        .createDataFrame(rows, new StructType().add("id", "int").add("text", "string"))
        .repartition(2);
  }

  /** Each row has the vector that the embedder gives its text, or a null for a null. */
  static void assertEmbedded(Dataset<Row> embedded, Embedder embedder) {
    List<Row> rows = embedded.select("id", "embedding").collectAsList();
    assertThat(rows).hasSameSizeAs(ALL);
    for (Row row : rows) {
      String text = ALL.get(row.getInt(0));
      if (text == null) {
        assertThat(row.isNullAt(1)).isTrue();
      } else {
        double[] actual = row.<Vector>getAs(1).toArray();
        float[] expected = embedder.embed(text);
        assertThat(actual).hasSize(SIZE);
        for (int i = 0; i < SIZE; i++) {
          assertThat(actual[i]).as(text).isCloseTo(expected[i], within(1e-6));
        }
      }
    }
  }
}
