package dev.synapt.spark;

import dev.synapt.Model;
import dev.synapt.data.Predictor;
import java.util.List;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * A Spark ML transformer that scores a column of vectors or arrays with a generated net. It takes
 * streaming DataFrames too, and like MLlib's stages it adds columns and leaves the rest alone.
 *
 * <pre>{@code
 * SynaptModel model = SynaptModel.of(DigitsImpl.load(Path.of("digits.safetensors")));
 * model.transform(images).select("probability", "prediction").show();
 * }</pre>
 *
 * <p>The weights are broadcast once, and the tasks of an executor share one model.
 */
public final class SynaptModel extends org.apache.spark.ml.Model<SynaptModel>
    implements MLWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private final PackedNet net;
  private final double[] losses;
  private final SharedParams shared;
  private final BooleanParam preprocess;

  SynaptModel(String uid, PackedNet net, double... losses) {
    this.uid = uid;
    this.net = net;
    this.losses = losses;
    shared = new SharedParams(uid);
    preprocess =
        new BooleanParam(uid, "preprocess", "whether to apply the model's saved preprocessing");
    shared.setDefaults(this);
    setDefault(preprocess, false);
  }

  /** A transformer with a copy of that model's present weights. */
  public static SynaptModel of(Model network) {
    return new SynaptModel(Identifiable.randomUID("synapt"), PackedNet.of(network));
  }

  /** The reader that Spark uses to load a saved pipeline. */
  public static MLReader<SynaptModel> read() {
    return Persistence.reader(
        SynaptModel.class, (uid, folder) -> new SynaptModel(uid, PackedNet.read(folder)));
  }

  /** Loads a saved transformer. Its net's generated class must be on the class path. */
  public static SynaptModel load(String path) {
    return read().load(path);
  }

  /**
   * A new ordinary model with these weights, to use or save without Spark.
   *
   * @param type the net's interface, or {@code Model.class}
   */
  public <M extends Model> M network(Class<M> type) {
    if (!type.isInstance(net.shared())) {
      throw new IllegalArgumentException(
          "This model's net is " + net.spec().name() + ", not " + type.getName() + ".");
    }
    return type.cast(net.unpack());
  }

  /** The mean loss of each round that {@code fit} took. A model that was loaded has none. */
  public double[] losses() {
    return losses.clone();
  }

  /** The column of inputs, as vectors or arrays of numbers. The default is "features". */
  public Param<String> featuresCol() {
    return shared.featuresCol;
  }

  /** Sets {@link #featuresCol()}. */
  public SynaptModel setFeaturesCol(String value) {
    set(shared.featuresCol, value);
    return this;
  }

  /** The column of probabilities, "probability" by default. An empty name leaves it out. */
  public Param<String> probabilityCol() {
    return shared.probabilityCol;
  }

  /** Sets {@link #probabilityCol()}. */
  public SynaptModel setProbabilityCol(String value) {
    set(shared.probabilityCol, value);
    return this;
  }

  /** The column of predictions, "prediction" by default. An empty name leaves it out. */
  public Param<String> predictionCol() {
    return shared.predictionCol;
  }

  /** Sets {@link #predictionCol()}. */
  public SynaptModel setPredictionCol(String value) {
    set(shared.predictionCol, value);
    return this;
  }

  /**
   * The column of each class's score, "rawPrediction" by default. It is left out if its name is
   * empty, or if it is not set and another column has the default name.
   */
  public Param<String> rawPredictionCol() {
    return shared.rawPredictionCol;
  }

  /** Sets {@link #rawPredictionCol()}. */
  public SynaptModel setRawPredictionCol(String value) {
    set(shared.rawPredictionCol, value);
    return this;
  }

  /** What the outputs mean: "classes", independent "labels", "numbers" or, by default, "auto". */
  public Param<String> task() {
    return shared.task;
  }

  /** Sets {@link #task()}. */
  public SynaptModel setTask(String value) {
    set(shared.task, value);
    return this;
  }

  /**
   * Whether the features are raw, and go through the preprocessing saved with the model, as in
   * {@link Predictor#predict(float[])}. By default they are the net's own input.
   */
  public BooleanParam preprocess() {
    return preprocess;
  }

  /** Sets {@link #preprocess()}. */
  public SynaptModel setPreprocess(boolean value) {
    set(preprocess, value);
    return this;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    shared.features(this, net.spec(), schema);
    return outputs(schema).appendTo(schema, classNames());
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    StructType schema = data.schema();
    transformSchema(schema);
    Column features = shared.features(this, net.spec(), schema);
    Scorer scorer =
        new Scorer(
            net.broadcast(data.sparkSession().sparkContext()),
            features,
            (Boolean) getOrDefault(preprocess));
    // The outputs get a column of their own, so that the net runs once for all that is derived.
    StructField field =
        NewColumn.vectors(Identifiable.randomUID("synapt"), net.spec().outputSize());
    Dataset<Row> scored =
        NewColumn.append(data, features.source(), List.of(new NewColumn(field, scorer)));
    Reference outputs = Reference.find(scored.schema(), field.name());
    return NewColumn.append(scored, outputs, outputs(schema).columns(classNames()))
        .drop(field.name());
  }

  @Override
  public SynaptModel copy(ParamMap extra) {
    return copyValues(new SynaptModel(uid, net, losses), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this, net::write);
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public String toString() {
    return "SynaptModel: uid=" + uid + ", network=" + net.className();
  }

  private Outputs outputs(StructType schema) {
    return shared.outputs(this, net.spec(), Outputs.taskOf(net.spec()), schema);
  }

  private List<String> classNames() {
    return Predictor.of(net.shared()).classNames();
  }
}
