package dev.synapt.spark;

import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.function.BiFunction;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import scala.Option;

/** Saves a stage as Spark's usual metadata, an ordinary model file and the name of its class. */
@SuppressWarnings("deprecation") // Spark 3.5 has only the calls that take a SparkContext.
final class Persistence {
  private static final String MODEL = "model.safetensors";
  private static final String CLASS = "class.txt";
  private static final String RAW = "rawPredictionCol";

  private Persistence() {}

  static MLWriter writer(Params stage, PackedNet net) {
    return new MLWriter() {
      @Override
      public void saveImpl(String path) {
        DefaultParamsWriter.saveMetadata(stage, path, sc(), Option.empty(), Option.empty());
        Folder folder = new Folder(sparkSession(), path);
        folder.write(MODEL, out -> out.write(net.file()));
        folder.write(CLASS, out -> out.write(net.className().getBytes(StandardCharsets.UTF_8)));
      }
    };
  }

  /** Reads stages of that type, which the constructor makes from a uid and a net. */
  static <T extends Params> MLReader<T> reader(
      Class<T> type, BiFunction<String, PackedNet, T> constructor) {
    return new MLReader<>() {
      @Override
      public T load(String path) {
        DefaultParamsReader.Metadata metadata =
            DefaultParamsReader.loadMetadata(path, sc(), type.getName());
        Folder folder = new Folder(sparkSession(), path);
        String className = new String(folder.read(CLASS), StandardCharsets.UTF_8);
        PackedNet net = new PackedNet(className.replace("\uFEFF", "").strip(), folder.read(MODEL));
        try {
          net.shared(); // A missing class or a damaged file fails here, and not on the executors.
        } catch (UncheckedIOException e) {
          throw new UncheckedIOException(folder.path(MODEL) + ": " + e.getMessage(), e.getCause());
        }
        T stage = constructor.apply(metadata.uid(), net);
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
