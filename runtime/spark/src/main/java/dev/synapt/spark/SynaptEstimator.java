package dev.synapt.spark;

import dev.synapt.Adam;
import dev.synapt.Evaluation.Task;
import dev.synapt.Model;
import dev.synapt.Optimizer;
import dev.synapt.Schedule;
import dev.synapt.annotation.Loss;
import dev.synapt.data.Predictor;
import dev.synapt.data.Preprocessing;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.train.Recipe;
import dev.synapt.internal.train.Require;
import java.util.List;
import java.util.Objects;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A Spark ML estimator that trains a generated net across the partitions of a DataFrame.
 *
 * <pre>{@code
 * SynaptModel model = SynaptEstimator.of(DigitsImpl.create(42))
 *     .setOptimizer(Adam.rate(0.002))
 *     .setEpochs(20)
 *     .fit(train);
 * model.network(Digits.class).save(Path.of("digits.safetensors"));
 * }</pre>
 *
 * <p>Every {@code fit} starts from the weights that {@link #of} was given. The rows stay on the
 * executors. Give the DataFrame about one partition for each core.
 */
public final class SynaptEstimator extends Estimator<SynaptModel> implements MLWritable {
  private static final long serialVersionUID = 1;
  private static final String AVERAGING = "averaging";

  private final String uid;
  private final PackedNet net;
  private final SharedParams shared;
  private final Param<String> labelCol;
  private final Param<String> mode;
  private final OptimizerParam optimizer;
  private final DoubleParam rate;
  private final ScheduleParam schedule;
  private final IntParam epochs;
  private final IntParam batchSize;
  private final IntParam localSteps;
  private final DoubleParam clipNorm;
  private final LongParam seed;
  private final Param<String> checkpointDir;
  private final IntParam checkpointInterval;

  private SynaptEstimator(String uid, PackedNet net) {
    this.uid = uid;
    this.net = net;
    shared = new SharedParams(uid);
    labelCol = new Param<>(uid, "labelCol", "label column name");
    mode = SharedParams.choice(uid, "mode", "how partitions agree", AVERAGING, "synchronous");
    optimizer = new OptimizerParam(uid);
    rate = amount("rate", "a learning rate in place of the optimiser's");
    schedule = new ScheduleParam(uid);
    epochs = count("epochs", "passes over the data", 1);
    batchSize = count("batchSize", "rows in a step; when averaging, in a mean partition's step", 1);
    localSteps = count("localSteps", "steps between averages, or 0 to choose", 0);
    clipNorm = amount("clipNorm", "the largest norm of a step's gradient, or 0 for no limit");
    seed = new LongParam(uid, "seed", "the seed of the batches and the dropout");
    checkpointDir = new Param<>(uid, "checkpointDir", "folder for checkpoints");
    checkpointInterval = count("checkpointInterval", "rounds between checkpoints", 1);

    shared.setDefaults(this);
    setDefault(labelCol, "label");
    setDefault(mode, AVERAGING);
    setDefault(optimizer, Adam.rate(0.003));
    setDefault(schedule, Schedule.cosine());
    setDefault(epochs, 10);
    setDefault(batchSize, 128);
    setDefault(localSteps, 0);
    setDefault(clipNorm, 0.0);
    setDefault(seed, 0L);
    setDefault(checkpointDir, "");
    setDefault(checkpointInterval, 10);
  }

  /**
   * An estimator that starts from a copy of that model's present weights. The net must declare
   * {@code Loss.LOG} or {@code Loss.QUADRATIC}.
   */
  public static SynaptEstimator of(Model network) {
    Require.loss(ModelState.of(network).spec());
    return new SynaptEstimator(Identifiable.randomUID("synapt"), PackedNet.of(network));
  }

  /** The reader that Spark uses to load a saved pipeline. */
  public static MLReader<SynaptEstimator> read() {
    return Persistence.reader(
        SynaptEstimator.class, (uid, folder) -> new SynaptEstimator(uid, PackedNet.read(folder)));
  }

  /** Loads a saved estimator. Its net's generated class must be on the class path. */
  public static SynaptEstimator load(String path) {
    return read().load(path);
  }

  /** The column of inputs, as vectors or arrays of numbers. The default is "features". */
  public Param<String> featuresCol() {
    return shared.featuresCol;
  }

  /** Sets {@link #featuresCol()}. */
  public SynaptEstimator setFeaturesCol(String value) {
    set(shared.featuresCol, value);
    return this;
  }

  /** The column of probabilities, "probability" by default. An empty name leaves it out. */
  public Param<String> probabilityCol() {
    return shared.probabilityCol;
  }

  /** Sets {@link #probabilityCol()}. */
  public SynaptEstimator setProbabilityCol(String value) {
    set(shared.probabilityCol, value);
    return this;
  }

  /** The column of predictions, "prediction" by default. An empty name leaves it out. */
  public Param<String> predictionCol() {
    return shared.predictionCol;
  }

  /** Sets {@link #predictionCol()}. */
  public SynaptEstimator setPredictionCol(String value) {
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
  public SynaptEstimator setRawPredictionCol(String value) {
    set(shared.rawPredictionCol, value);
    return this;
  }

  /** What the outputs mean: "classes", independent "labels", "numbers" or, by default, "auto". */
  public Param<String> task() {
    return shared.task;
  }

  /** Sets {@link #task()}. */
  public SynaptEstimator setTask(String value) {
    set(shared.task, value);
    return this;
  }

  /**
   * The column of targets, "label" by default: the index of a class, a number, or a vector or array
   * with a value for each output.
   */
  public Param<String> labelCol() {
    return labelCol;
  }

  /** Sets {@link #labelCol()}. */
  public SynaptEstimator setLabelCol(String value) {
    set(labelCol, value);
    return this;
  }

  /**
   * How the partitions agree. With "averaging", the default, each takes {@link #localSteps()} of
   * its own, and then the weights are averaged. With "synchronous", every step is a Spark job that
   * sums the gradients, and the result is that of {@link dev.synapt.Trainer} on one machine.
   */
  public Param<String> mode() {
    return mode;
  }

  /** Sets {@link #mode()}. */
  public SynaptEstimator setMode(String value) {
    set(mode, value);
    return this;
  }

  /** The optimiser. The default is {@code Adam.rate(0.003)}. */
  public Param<Optimizer> optimizer() {
    return optimizer;
  }

  /** Sets {@link #optimizer()}. */
  public SynaptEstimator setOptimizer(Optimizer value) {
    set(optimizer, Objects.requireNonNull(value, "optimizer"));
    return this;
  }

  /** A learning rate in place of the optimiser's own, for a grid of parameters. */
  public DoubleParam rate() {
    return rate;
  }

  /** Sets {@link #rate()}. */
  public SynaptEstimator setRate(double value) {
    set(rate, value);
    return this;
  }

  /** How the rate changes during the run. The default is {@code Schedule.cosine()}. */
  public Param<Schedule> schedule() {
    return schedule;
  }

  /** Sets {@link #schedule()}. */
  public SynaptEstimator setSchedule(Schedule value) {
    set(schedule, Objects.requireNonNull(value, "schedule"));
    return this;
  }

  /** The number of passes over the data, 10 by default. */
  public IntParam epochs() {
    return epochs;
  }

  /** Sets {@link #epochs()}. */
  public SynaptEstimator setEpochs(int value) {
    set(epochs, value);
    return this;
  }

  /**
   * The number of rows in a step, 128 by default. When synchronous, that is over all partitions.
   * When averaging, it is for a partition of the mean size, and others go in proportion.
   */
  public IntParam batchSize() {
    return batchSize;
  }

  /** Sets {@link #batchSize()}. */
  public SynaptEstimator setBatchSize(int value) {
    set(batchSize, value);
    return this;
  }

  /**
   * The number of steps between averages. The default, 0, averages after each epoch, and at least
   * every 250 steps.
   */
  public IntParam localSteps() {
    return localSteps;
  }

  /** Sets {@link #localSteps()}. */
  public SynaptEstimator setLocalSteps(int value) {
    set(localSteps, value);
    return this;
  }

  /** The 2-norm down to which each step's gradient is scaled. The default, 0, is no limit. */
  public DoubleParam clipNorm() {
    return clipNorm;
  }

  /** Sets {@link #clipNorm()}. */
  public SynaptEstimator setClipNorm(double value) {
    set(clipNorm, value);
    return this;
  }

  /** The seed of the batches and the dropout, 0 by default. */
  public LongParam seed() {
    return seed;
  }

  /** Sets {@link #seed()}. */
  public SynaptEstimator setSeed(long value) {
    set(seed, value);
    return this;
  }

  /**
   * A folder for checkpoints, on any file system that Spark can reach. A run with the same first
   * weights, settings and data resumes from its own. By default none are written.
   */
  public Param<String> checkpointDir() {
    return checkpointDir;
  }

  /** Sets {@link #checkpointDir()}. */
  public SynaptEstimator setCheckpointDir(String value) {
    set(checkpointDir, value);
    return this;
  }

  /** The number of rounds between checkpoints, 10 by default. */
  public IntParam checkpointInterval() {
    return checkpointInterval;
  }

  /** Sets {@link #checkpointInterval()}. */
  public SynaptEstimator setCheckpointInterval(int value) {
    set(checkpointInterval, value);
    return this;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    shared.features(this, net.spec(), schema);
    label(schema);
    return outputs(schema).appendTo(schema, classNames(schema));
  }

  @Override
  public SynaptModel fit(Dataset<?> data) {
    StructType schema = data.schema();
    transformSchema(schema);
    NetSpec spec = net.spec();
    Column features = shared.features(this, spec, schema);
    boolean averaging = getOrDefault(mode).equals(AVERAGING);
    Recipe recipe = recipe();
    try (Replica driver = new Replica(net);
        Shards shards =
            new Shards(data, features, label(schema), spec.loss() == Loss.LOG, averaging)) {
      Predictor.attach(driver.model, Preprocessing.none(), classNames(schema));
      Broadcast<PackedNet> shipped = net.broadcast(data.sparkSession().sparkContext());
      Rounds rounds =
          averaging
              ? new Averaging(shards, shipped, spec, recipe, (Integer) getOrDefault(localSteps))
              : new Synchronous(shards, shipped, driver, recipe);
      Checkpoints checkpoints = checkpoints(data.sparkSession(), driver, shards, rounds, recipe);
      double[] losses = new ClusterRun(driver, rounds, recipe, checkpoints).run();
      SynaptModel model = new SynaptModel(uid, PackedNet.of(driver.model), losses);
      return copyValues(model, ParamMap.empty())
          .setTask(SharedParams.word(outputs(schema).task()))
          .setParent(this);
    }
  }

  @Override
  public SynaptEstimator copy(ParamMap extra) {
    return copyValues(new SynaptEstimator(uid, net), extra);
  }

  /**
   * {@inheritDoc}
   *
   * @throws IllegalStateException if the schedule is one of your own, which cannot be saved
   */
  @Override
  public MLWriter write() {
    schedule.encode(getOrDefault(schedule)); // It fails before a writer can overwrite anything.
    return Persistence.writer(this, net::write);
  }

  @Override
  public String uid() {
    return uid;
  }

  private Recipe recipe() {
    Recipe recipe = new Recipe();
    recipe.optimizer =
        isSet(rate)
            ? optimizer.withRate(getOrDefault(optimizer), (Double) getOrDefault(rate))
            : getOrDefault(optimizer);
    recipe.schedule = getOrDefault(schedule);
    recipe.epochs = (Integer) getOrDefault(epochs);
    recipe.batchSize = (Integer) getOrDefault(batchSize);
    recipe.clipNorm = (Double) getOrDefault(clipNorm);
    recipe.seed = (Long) getOrDefault(seed);
    return recipe;
  }

  private @Nullable Checkpoints checkpoints(
      SparkSession spark, Replica driver, Shards shards, Rounds rounds, Recipe recipe) {
    String folder = getOrDefault(checkpointDir);
    return folder.isEmpty()
        ? null
        : new Checkpoints(
            new Folder(spark, folder),
            (Integer) getOrDefault(checkpointInterval),
            driver.state,
            Checkpoints.identity(net, shards, getOrDefault(mode), rounds, recipe));
  }

  /** A plain number can be the target of several outputs only as the index of a class. */
  private Outputs outputs(StructType schema) {
    NetSpec spec = net.spec();
    Reference label = Reference.find(schema, getOrDefault(labelCol));
    boolean indices = spec.outputSize() > 1 && Column.isNumber(label.field().dataType());
    return shared.outputs(this, spec, indices ? Task.CLASSES : Outputs.taskOf(spec), schema);
  }

  private Column label(StructType schema) {
    NetSpec spec = net.spec();
    boolean classes = outputs(schema).task() == Task.CLASSES;
    return Column.label(schema, getOrDefault(labelCol), spec, classes);
  }

  /** The names that a StringIndexer left on the label column, or else those of the net. */
  private List<String> classNames(StructType schema) {
    Column label = label(schema);
    if (label.kind() == Column.Kind.CLASS
        && Attribute.fromStructField(label.source().field()) instanceof NominalAttribute nominal
        && nominal.values().isDefined()
        && nominal.values().get().length == outputs(schema).classes()) {
      return List.of(nominal.values().get());
    }
    return Predictor.of(net.shared()).classNames();
  }

  private IntParam count(String name, String doc, int least) {
    return new IntParam(uid, name, doc + " (>= " + least + ")", ParamValidators.gtEq(least));
  }

  private DoubleParam amount(String name, String doc) {
    return new DoubleParam(uid, name, doc + " (>= 0)", ParamValidators.inRange(0, Float.MAX_VALUE));
  }
}
