package dev.synapt.spark;

import dev.synapt.Evaluation.Task;
import dev.synapt.annotation.Loss;
import dev.synapt.internal.spec.NetSpec;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The columns that a net's outputs become. An empty name leaves a column out.
 *
 * @param activation that of the net's last layer
 */
record Outputs(
    Task task, int size, String activation, String probability, String prediction, String raw)
    implements Serializable {
  static Outputs of(NetSpec net, Task task, String probability, String prediction, String raw) {
    return new Outputs(
        task,
        net.outputSize(),
        net.output().activation(),
        task == Task.NUMBERS ? "" : probability,
        prediction,
        task == Task.CLASSES ? raw : "");
  }

  /** What a net's last layer and loss say of its outputs. */
  static Task taskOf(NetSpec net) {
    String activation = net.output().activation();
    if (activation.endsWith("SOFTMAX") && net.output().shape().get(0) == net.outputSize()) {
      return Task.CLASSES;
    }
    if (activation.equals("SIGMOID") && net.loss() != Loss.QUADRATIC) {
      return net.outputSize() == 1 ? Task.CLASSES : Task.LABELS;
    }
    return Task.NUMBERS;
  }

  /** The number of classes, of which a single output stands for two. */
  int classes() {
    return Math.max(2, size);
  }

  /** The schema with these columns at its end. */
  StructType appendTo(StructType schema, List<String> classNames) {
    StructType result = schema;
    for (NewColumn column : columns(classNames)) {
      result = NewColumn.append(result, column.field());
    }
    return result;
  }

  /** The columns, each a function of the vector of the net's outputs. */
  List<NewColumn> columns(List<String> classNames) {
    List<NewColumn> columns = new ArrayList<>();
    int width = task == Task.CLASSES ? classes() : size;
    if (!probability.isEmpty()) {
      columns.add(column(NewColumn.vectors(probability, width), this::probabilities));
    }
    if (!prediction.isEmpty()) {
      columns.add(column(predictionField(classNames), this::predict));
    }
    if (!raw.isEmpty()) {
      columns.add(column(NewColumn.vectors(raw, width), this::scores));
    }
    return columns;
  }

  private static NewColumn column(StructField field, UDF1<Vector, ?> cell) {
    return new NewColumn(field, cell);
  }

  private Vector probabilities(Vector outputs) {
    double[] values = outputs.toArray();
    if (logarithms()) {
      values = Arrays.stream(values).map(Math::exp).toArray();
    }
    return new DenseVector(
        task == Task.CLASSES && size == 1 ? new double[] {1 - values[0], values[0]} : values);
  }

  private Object predict(Vector outputs) {
    return switch (task) {
      case CLASSES -> Double.valueOf(probabilities(outputs).argmax());
      case LABELS ->
          new DenseVector(
              Arrays.stream(probabilities(outputs).toArray()).map(p -> p > 0.5 ? 1 : 0).toArray());
      case NUMBERS -> size == 1 ? Double.valueOf(outputs.apply(0)) : outputs;
    };
  }

  /**
   * The logarithms of the probabilities, or for two classes the log odds of each, as with MLlib's
   * logistic regression. The odds still rank rows where a softmax's larger output rounds to 1.
   */
  Vector scores(Vector outputs) {
    if (!activation.endsWith("SOFTMAX") && !activation.equals("SIGMOID")) {
      return probabilities(outputs);
    }
    double[] logs = (logarithms() && size > 1 ? outputs : logs(probabilities(outputs))).toArray();
    return new DenseVector(
        logs.length == 2 ? new double[] {logs[0] - logs[1], logs[1] - logs[0]} : logs);
  }

  /** A probability that has rounded to zero counts as the least float, so all are finite. */
  private static Vector logs(Vector probabilities) {
    double[] logs = new double[probabilities.size()];
    Arrays.setAll(logs, i -> Math.log(Math.max(probabilities.apply(i), Float.MIN_VALUE)));
    return new DenseVector(logs);
  }

  private boolean logarithms() {
    return activation.equals("LOG_SOFTMAX");
  }

  private StructField predictionField(List<String> classNames) {
    if (task == Task.CLASSES) {
      NominalAttribute nominal = NominalAttribute.defaultAttr().withName(prediction);
      return classNames.size() == classes()
          ? nominal.withValues(classNames.toArray(String[]::new)).toStructField()
          : nominal.withNumValues(classes()).toStructField();
    }
    return task == Task.NUMBERS && size == 1
        ? new StructField(prediction, DataTypes.DoubleType, false, Metadata.empty())
        : NewColumn.vectors(prediction, size);
  }
}
