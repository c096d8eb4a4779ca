package dev.synapt.spark;

import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import scala.Option;

/** Saves a stage as Spark's usual metadata, and beside it the stage's own files. */
@SuppressWarnings("deprecation") // Spark 3.5 has only the calls that take a SparkContext.
final class Persistence {
  private static final String RAW = "rawPredictionCol";

  private Persistence() {}

  static MLWriter writer(Params stage, Consumer<Folder> files) {
    return new MLWriter() {
      @Override
      public void saveImpl(String path) {
        DefaultParamsWriter.saveMetadata(stage, path, sc(), Option.empty(), Option.empty());
        files.accept(new Folder(sparkSession(), path));
      }
    };
  }

  /** Reads stages of that type, which the constructor makes from a uid and a folder. */
  static <T extends Params> MLReader<T> reader(
      Class<T> type, BiFunction<String, Folder, T> constructor) {
    return new MLReader<>() {
      @Override
      public T load(String path) {
        DefaultParamsReader.Metadata metadata =
            DefaultParamsReader.loadMetadata(path, sc(), type.getName());
        T stage = constructor.apply(metadata.uid(), new Folder(sparkSession(), path));
        metadata.getAndSetParams(stage, Option.empty());
        if (stage.hasParam(RAW) && !metadata.metadataJson().contains('"' + RAW + '"')) {
          // It was saved without that column, and a later stage of its pipeline may add its own.
          stage.set(stage.getParam(RAW), "");
        }
        return stage;
      }
    };
  }
}
