package dev.synapt.spark;

import dev.synapt.Evaluation.Task;
import dev.synapt.internal.spec.NetSpec;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.types.StructType;

/** The parameters that an estimator hands on to its model. */
final class SharedParams implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String AUTO = "auto";

  final Param<String> featuresCol;
  final Param<String> probabilityCol;
  final Param<String> predictionCol;
  final Param<String> rawPredictionCol;
  final Param<String> task;

  SharedParams(String uid) {
    featuresCol = new Param<>(uid, "featuresCol", "features column name");
    probabilityCol = new Param<>(uid, "probabilityCol", "probability column name");
    predictionCol = new Param<>(uid, "predictionCol", "prediction column name");
    rawPredictionCol = new Param<>(uid, "rawPredictionCol", "raw prediction column name");
    task = choice(uid, "task", "what the outputs mean", AUTO, "classes", "labels", "numbers");
  }

  /** A parameter that takes one of some words. */
  static Param<String> choice(String uid, String name, String doc, String... words) {
    return new Param<>(
        uid,
        name,
        doc + ": one of " + String.join(", ", words),
        ParamValidators.inArray(List.of(words)));
  }

  /** A choice as its parameter spells it. */
  static String word(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT);
  }

  void setDefaults(Params stage) {
    stage.setDefault(featuresCol, "features");
    stage.setDefault(probabilityCol, "probability");
    stage.setDefault(predictionCol, "prediction");
    stage.setDefault(rawPredictionCol, "rawPrediction");
    stage.setDefault(task, AUTO);
  }

  Column features(Params stage, NetSpec net, StructType schema) {
    return Column.features(schema, stage.getOrDefault(featuresCol), net);
  }

  /** The stage's output columns, for the task that it was given or else the one inferred. */
  Outputs outputs(Params stage, NetSpec net, Task inferred, StructType schema) {
    String probability = stage.getOrDefault(probabilityCol);
    String prediction = stage.getOrDefault(predictionCol);
    String raw = stage.getOrDefault(rawPredictionCol);
    // The default name yields, for the sake of programs written before there was such a column.
    boolean taken =
        NewColumn.clashes(raw, schema.fieldNames())
            || NewColumn.clashes(raw, probability, prediction);
    String asked = stage.getOrDefault(task);
    return Outputs.of(
        net,
        asked.equals(AUTO) ? inferred : Task.valueOf(asked.toUpperCase(Locale.ROOT)),
        probability,
        prediction,
        taken && !stage.isSet(rawPredictionCol) ? "" : raw);
  }
}
