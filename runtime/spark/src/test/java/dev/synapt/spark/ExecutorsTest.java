package dev.synapt.spark;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Model;
import dev.synapt.Schedule;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.text.Embedder;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.spi.ToolProvider;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Two executors in JVMs of their own, on loopback. Their class path has only Spark, so Synapt and
 * the generated classes must reach them as the application's jars. Data goes through Kryo.
 */
@Tag("slow")
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class ExecutorsTest {
  private static SparkSession spark;

  @BeforeAll
  static void startCluster(@TempDir Path folder) throws IOException {
    Points.local().stop();
    Path sparkJars = Files.createDirectories(Path.of(System.getenv("SPARK_HOME"), "jars"));
    for (File stale : sparkJars.toFile().listFiles()) {
      Files.delete(stale.toPath());
    }
    List<String> application = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      Path path = Path.of(entry);
      if (Files.isDirectory(path)) {
        String jar = folder.resolve(application.size() + ".jar").toString();
        ToolProvider tool = ToolProvider.findFirst("jar").orElseThrow();
        assertThat(tool.run(System.out, System.err, "cf", jar, "-C", entry, "dev")).isZero();
        application.add(jar);
      } else if (path.getFileName().toString().startsWith("synapt-")) {
        application.add(entry);
      } else {
        Files.createSymbolicLink(sparkJars.resolve(path.getFileName()), path);
      }
    }
    SparkConf conf =
        Points.conf("local-cluster[2, 1, 1024]")
            .setJars(application.toArray(String[]::new))
            .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
            .set("spark.scheduler.minRegisteredResourcesRatio", "1")
            .set("spark.scheduler.maxRegisteredResourcesWaitingTime", "2min")
            .set("spark.shuffle.io.maxRetries", "0");
    spark = SparkSession.builder().config(conf).getOrCreate();
  }

  @AfterAll
  static void stopCluster() {
    spark.stop();
  }

  @Test
  void classesAndWeightsTravel() {
    assertThat(
            JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(List.of(1, 2), 2)
                .map(any -> ProcessHandle.current().pid())
                .collect())
        .doesNotContain(ProcessHandle.current().pid());
    Model alone = Nets_DroppingImpl.create(1);
    Dataset<Row> rows = Points.frame(spark, 100, 0, 50);
    SynaptModel model = estimator("synchronous").fit(rows);
    Trainer.of(alone)
        .quiet()
        .optimizer(Sgd.rate(0.1).momentum(0.9))
        .schedule(Schedule.cosine())
        .batchSize(50)
        .epochs(3)
        .fit(Points.dataset(150));
    Points.assertSameWeights(model, alone, 2e-6f);
    Points.assertScored(model.transform(rows).collectAsList(), model.network(Model.class));
  }

  @Test
  void anEmbedderTravels() {
    Embedder embedder = Texts.embedder().withPrefixes("query: ", "passage: ");
    Texts.assertEmbedded(SynaptEmbedder.of(embedder).transform(Texts.frame(spark)), embedder);
  }

  /** When averaging, the rows come through a shuffle, which the loss makes Spark repeat. */
  @ParameterizedTest
  @ValueSource(strings = {"averaging", "synchronous"})
  void aKilledExecutorChangesNothing(String mode, @TempDir Path folder) throws IOException {
    Dataset<Row> ordered = Points.frame(spark, 40, 30, 50, 30);
    Dataset<Row> rows = mode.equals("averaging") ? ordered.repartition(3, col("id")) : ordered;
    Model undisturbed =
        estimator(mode).setSchedule(Schedule.constant()).fit(rows).network(Model.class);

    Path victim = folder.resolve("victim");
    Schedule fatal = new Fatal(ProcessHandle.current().pid(), victim.toString());
    SynaptModel survivor = estimator(mode).setSchedule(fatal).fit(rows);

    assertThat(ProcessHandle.of(Long.parseLong(Files.readString(victim)))).isEmpty();
    Points.assertSameWeights(survivor, undisturbed, 0);
  }

  private static SynaptEstimator estimator(String mode) {
    return SynaptEstimator.of(Nets_DroppingImpl.create(1))
        .setMode(mode)
        .setOptimizer(Sgd.rate(0.1).momentum(0.9))
        .setBatchSize(mode.equals("averaging") ? 17 : 50)
        .setEpochs(3);
  }

  /**
   * A constant schedule that kills one executor halfway: the one that evaluates it, in the middle
   * of its task, or on the driver one of those that this test started.
   */
  private record Fatal(long driver, String record) implements Schedule {
    @Override
    public double factor(long step, long steps, int stepsPerEpoch) {
      if (step == steps / 2 && claim()) {
        ProcessHandle self = ProcessHandle.current();
        ProcessHandle victim =
            self.pid() == driver ? self.children().findAny().orElseThrow() : self;
        try {
          Files.writeString(Path.of(record), Long.toString(victim.pid()));
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
        if (victim.equals(self)) {
          Runtime.getRuntime().halt(1);
        }
        victim.destroyForcibly();
        victim.onExit().join();
      }
      return 1;
    }

    private boolean claim() {
      return new File(record + ".claimed").mkdir();
    }
  }
}
