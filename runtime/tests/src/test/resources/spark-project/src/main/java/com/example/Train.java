package com.example;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.annotation.Activation;
import dev.synapt.annotation.Dense;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.Network;
import dev.synapt.spark.SynaptEstimator;
import dev.synapt.spark.SynaptModel;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A user's program that goes through each part of Spark that Synapt calls. */
public final class Train {
  @Network(input = 2, loss = Loss.LOG)
  interface Side extends Model {
    @Dense(units = 2, activation = Activation.SOFTMAX)
    Layer side();
  }

  public static void main(String[] args) throws Exception {
    String folder = args[0];
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      Dataset<Row> rows =
          spark
              .range(0, 170, 1, 17)
              .selectExpr(
                  "id",
                  "named_struct('features', array(sin(id), cos(id))) as s",
                  "double(sin(id) > cos(id)) as label");
      SynaptEstimator.of(Train_SideImpl.create(1))
          .setFeaturesCol("s.features")
          .setOptimizer(Sgd.rate(20))
          .setEpochs(2)
          .setCheckpointDir(folder + "/checkpoints")
          .save(folder + "/estimator");
      SynaptEstimator estimator = SynaptEstimator.load(folder + "/estimator");
      estimator.fit(rows).save(folder + "/model");
      Dataset<Row> scored = SynaptModel.load(folder + "/model").transform(rows).coalesce(1);
      System.out.println("spark=" + spark.version());
      System.out.println("area=" + new BinaryClassificationEvaluator().evaluate(scored));
      System.out.println(
          "right=" + scored.where(rows.col("label").equalTo(scored.col("prediction"))).count());
      System.out.println(
          "loss="
              + estimator.setMode("synchronous").setEpochs(1).fit(rows.coalesce(2)).losses()[0]);
    }
  }
}
