package dev.synapt.spark;

import dev.synapt.Model;
import dev.synapt.data.Predictor;
import java.util.function.UnaryOperator;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.api.java.UDF1;
import org.jspecify.annotations.Nullable;

/** Takes one row's features through the executor's model, and gives the net's outputs. */
final class Scorer implements UDF1<@Nullable Object, Vector> {
  private static final long serialVersionUID = 1;

  private final Broadcast<PackedNet> net;
  private final Column features;
  private final boolean preprocess;

  /** Kept by each task, since the way to the shared model takes locks. */
  private transient volatile @Nullable UnaryOperator<float[]> predict;

  Scorer(Broadcast<PackedNet> net, Column features, boolean preprocess) {
    this.net = net;
    this.features = features;
    this.preprocess = preprocess;
  }

  @Override
  public Vector call(@Nullable Object cell) {
    float[] input = new float[features.size()];
    features.read(cell, input, 0);
    return vector(predict().apply(input));
  }

  /** Floats as Spark ML holds them. */
  static Vector vector(float[] floats) {
    double[] values = new double[floats.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = floats[i];
    }
    return new DenseVector(values);
  }

  private UnaryOperator<float[]> predict() {
    UnaryOperator<float[]> found = predict;
    if (found == null) {
      Model model = net.value().shared();
      found = preprocess ? Predictor.of(model)::predict : model::predict;
      predict = found;
    }
    return found;
  }
}
