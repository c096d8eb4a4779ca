package dev.synapt.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Model;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.train.Checkpoint;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Numbered random points in three classes, as a DataFrame and as one machine's data set. */
final class Points {
  static final StructType SCHEMA =
      new StructType()
          .add("id", "int")
          .add("features", SQLDataTypes.VectorType())
          .add("label", "double");

  private Points() {}

  /** Settings that keep Spark on loopback and its jobs small. */
  static SparkConf conf(String master) {
    return new SparkConf()
        .setMaster(master)
        .setAppName("test")
        .set("spark.ui.enabled", "false")
        .set("spark.driver.host", "127.0.0.1")
        .set("spark.driver.bindAddress", "127.0.0.1")
        .set("spark.sql.shuffle.partitions", "2")
        .set("spark.sql.warehouse.dir", "target/warehouse");
  }

  /** The session that the tests of this JVM share. */
  static SparkSession local() {
    return SparkSession.builder().config(conf("local[2]")).getOrCreate();
  }

  static Vector features(int id) {
    return Vectors.dense(new SplittableRandom(id).doubles(Nets.INPUTS, -1, 1).toArray());
  }

  static float[] input(int id) {
    float[] input = new float[Nets.INPUTS];
    Vector features = features(id);
    for (int i = 0; i < input.length; i++) {
      input[i] = (float) features.apply(i);
    }
    return input;
  }

  /** Which of the first three values is the largest. */
  static int label(int id) {
    return Vectors.dense(Arrays.copyOf(features(id).toArray(), 3)).argmax();
  }

  static Row row(int id) {
    return RowFactory.create(id, features(id), (double) label(id));
  }

  /** The first points, in partitions of exactly these sizes. */
  static Dataset<Row> frame(SparkSession spark, int... sizes) {
    List<Integer> partitions = IntStream.range(0, sizes.length).boxed().toList();
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(partitions, sizes.length)
            .flatMap(
                partition -> {
                  int first = Arrays.stream(sizes, 0, partition).sum();
                  return IntStream.range(first, first + sizes[partition])
                      .mapToObj(Points::row)
                      .iterator();
                }),
        SCHEMA);
  }

  static dev.synapt.Dataset dataset(int count) {
    float[] inputs = new float[count * Nets.INPUTS];
    for (int id = 0; id < count; id++) {
      System.arraycopy(input(id), 0, inputs, id * Nets.INPUTS, Nets.INPUTS);
    }
    return dev.synapt.Dataset.ofClasses(
        inputs, IntStream.range(0, count).map(Points::label).toArray(), 3);
  }

  static void assertSameWeights(SynaptModel actual, Model expected, float tolerance) {
    Map<String, float[]> found = Checkpoint.weightsOf(ModelState.of(actual.network(Model.class)));
    Checkpoint.weightsOf(ModelState.of(expected))
        .forEach(
            (name, values) -> {
              // AssertJ's containsExactly takes quadratic time.
              float[] others = found.get(name);
              assertThat(others).as(name).hasSameSizeAs(values);
              double farthest =
                  IntStream.range(0, values.length)
                      .mapToDouble(i -> Math.abs(others[i] - values[i]))
                      .max()
                      .orElseThrow();
              assertThat(farthest).as(name).isCloseTo(0, within((double) tolerance));
            });
  }

  /** Checks each row's outputs against the net's own. */
  static void assertScored(List<Row> rows, Model net) {
    assertThat(rows).isNotEmpty();
    for (Row row : rows) {
      float[] outputs = net.predict(input(row.getAs("id")));
      double[] expected = IntStream.range(0, outputs.length).mapToDouble(i -> outputs[i]).toArray();
      assertThat(row.<Vector>getAs("probability").toArray())
          .containsExactly(expected, within(1e-6));
      assertThat(row.<Double>getAs("prediction")).isEqualTo(Vectors.dense(expected).argmax());
    }
  }
}
