package dev.synapt;

import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.train.Recipe;
import dev.synapt.internal.train.Require;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Trains a model on a {@link Dataset}.
 *
 * <pre>{@code
 * History history = Trainer.of(net)
 *     .optimizer(Sgd.rate(0.05).momentum(0.9))
 *     .batchSize(100).epochs(45).seed(1)
 *     .validation(heldOut)
 *     .fit(data);
 * }</pre>
 *
 * <p>Unless told otherwise it runs ten epochs of {@code Adam.rate(0.001)} on shuffled batches of
 * 32, with seed 0, on all cores. The same seed, back end and thread count give the same bits. Each
 * setting changes this trainer and returns it. For a loop of your own, see {@link Backprop}.
 */
public final class Trainer {
  private final Model model;
  private final Recipe recipe = new Recipe();
  private final List<TrainingListener> listeners = new ArrayList<>();
  private final List<StepListener> stepListeners = new ArrayList<>();
  private final AtomicBoolean stop = new AtomicBoolean();
  private int threads = Runtime.getRuntime().availableProcessors();
  private @Nullable Dataset validation;
  private int patience;
  private int reportEvery;
  private @Nullable Path checkpoint;
  private long checkpointSteps;
  private boolean resume;
  private @Nullable PrintStream log;
  private boolean quiet;

  private Trainer(Model model) {
    this.model = model;
  }

  /** A trainer for that model, whose network must declare {@code Loss.QUADRATIC} or {@code LOG}. */
  public static Trainer of(Model model) {
    Require.loss(ModelState.of(model).spec());
    return new Trainer(model);
  }

  /** Sets the optimiser, with its rate and decay. */
  public Trainer optimizer(Optimizer optimizer) {
    recipe.optimizer = Objects.requireNonNull(optimizer, "optimizer");
    return this;
  }

  /** Sets how the rate changes during the run. */
  public Trainer schedule(Schedule schedule) {
    recipe.schedule = Objects.requireNonNull(schedule, "schedule");
    return this;
  }

  /**
   * Sets the number of samples in a step. A short last batch is averaged over its own size. Where
   * batch norm needs two samples, a last batch of one shares with the batch before it.
   */
  public Trainer batchSize(int samples) {
    recipe.batchSize = (int) Require.atLeastOne("The batch size", samples);
    return this;
  }

  /** Makes each step follow the gradient over all the data. */
  public Trainer fullBatch() {
    recipe.batchSize = Recipe.FULL_BATCH;
    return this;
  }

  /** Sets how the samples of each batch are picked. */
  public Trainer sampling(Sampling sampling) {
    recipe.sampling = Objects.requireNonNull(sampling, "sampling");
    return this;
  }

  /**
   * Samples with replacement, and ends an epoch after so many steps. It suits data too large for a
   * whole pass between validations, such as all the windows of a text.
   */
  public Trainer stepsPerEpoch(int steps) {
    recipe.stepsPerEpoch = (int) Require.atLeastOne("The number of steps in an epoch", steps);
    return sampling(Sampling.WITH_REPLACEMENT);
  }

  /** Sets the length of the run in passes over the data, in place of {@link #steps}. */
  public Trainer epochs(int epochs) {
    recipe.epochs = (int) Require.atLeastOne("The number of epochs", epochs);
    recipe.steps = 0;
    return this;
  }

  /** Sets the length of the run in steps, in place of {@link #epochs}. */
  public Trainer steps(long steps) {
    recipe.steps = Require.atLeastOne("The number of steps", steps);
    return this;
  }

  /** Seeds the batch order, the dropout and the augmentation. */
  public Trainer seed(long seed) {
    recipe.seed = seed;
    return this;
  }

  /** Sets the most threads to use, the caller's included. Small batches use fewer. */
  public Trainer threads(int threads) {
    this.threads = (int) Require.atLeastOne("The number of threads", threads);
    return this;
  }

  /** Multiplies the rate by one factor for all weights, and by another for all biases. */
  public Trainer rateFactors(double weights, double biases) {
    recipe.factors = new Recipe.Factors(weights, biases);
    return this;
  }

  /** Gives one layer or block its own factors, in place of {@link #rateFactors(double, double)}. */
  public Trainer rateFactors(String layer, double weights, double biases) {
    Recipe.Factors factors = new Recipe.Factors(weights, biases);
    namesOf(layer).forEach(name -> recipe.layerFactors.put(name, factors));
    return this;
  }

  /**
   * Leaves these layers or blocks as they are. A frozen batch norm uses and keeps its running
   * statistics.
   */
  public Trainer freeze(String... layers) {
    recipe.frozen.addAll(Arrays.stream(layers).flatMap(layer -> namesOf(layer).stream()).toList());
    return this;
  }

  /** Extends the optimiser's decay to biases and batch norm, as PyTorch and MatConvNet do. */
  public Trainer decayAll() {
    recipe.decayAll = true;
    return this;
  }

  /** Scales each step's whole gradient down, where needed, to this 2-norm. */
  public Trainer clipNorm(double norm) {
    recipe.clipNorm = Require.positive("The norm to clip to", norm);
    return this;
  }

  /**
   * Trains toward {@code (1 − ε)y + ε/classes}, where an independent label counts as two classes.
   */
  public Trainer labelSmoothing(double epsilon) {
    recipe.labelSmoothing = Require.fraction("The label smoothing", epsilon);
    return this;
  }

  /**
   * Multiplies each sample's loss by the weight of its class. The mean still divides by the number
   * of samples, so weights that average 1 over the data keep the size of the steps.
   */
  public Trainer classWeights(double... weights) {
    Arrays.stream(weights).forEach(weight -> Require.nonNegative("A class weight", weight));
    recipe.classWeights = weights.clone();
    return this;
  }

  /** Applies these random changes, in this order, to each training input. */
  public Trainer augment(Augmentation... augmentations) {
    recipe.augmentations = List.of(augmentations).toArray(Augmentation[]::new);
    return this;
  }

  /**
   * Evaluates the model on this data after each epoch. It is {@linkplain dev.synapt.data.Matching
   * matched} to the training data's classes and preprocessing.
   */
  public Trainer validation(Dataset data) {
    validation = Objects.requireNonNull(data, "data");
    return this;
  }

  /**
   * Stops once {@code patience} validations in a row have not lowered the best validation loss.
   * However the run then returns, the model has the weights of its best epoch.
   */
  public Trainer earlyStopping(int patience) {
    this.patience = (int) Require.atLeastOne("The patience", patience);
    return this;
  }

  /**
   * Validates, records and calls listeners only after every so many epochs, and after the last.
   *
   * <p>The default is every epoch. Only a run of over 1,000 epochs with no validation and no
   * listener picks a power of ten that keeps its history to about 1,000 entries.
   */
  public Trainer reportEvery(int epochs) {
    reportEvery = (int) Require.atLeastOne("The number of epochs between reports", epochs);
    return this;
  }

  /** Adds a listener for epochs. */
  public Trainer listener(TrainingListener listener) {
    listeners.add(Objects.requireNonNull(listener, "listener"));
    return this;
  }

  /** Adds a listener for steps. */
  public Trainer onStep(StepListener listener) {
    stepListeners.add(Objects.requireNonNull(listener, "listener"));
    return this;
  }

  /**
   * Keeps a checkpoint in this file: after each epoch (at most one a second), every minute within
   * an epoch, at the end, and on Ctrl-C or an interrupt. It also loads as an ordinary model file.
   */
  public Trainer checkpoint(Path file) {
    checkpoint = Objects.requireNonNull(file, "file");
    checkpointSteps = 0;
    return this;
  }

  /** As {@link #checkpoint(Path)}, and also after every so many steps. */
  public Trainer checkpoint(Path file, long everySteps) {
    checkpoint(file);
    checkpointSteps = Require.atLeastOne("The number of steps between checkpoints", everySteps);
    return this;
  }

  /**
   * Whether to go on from the {@linkplain #checkpoint(Path) checkpoint}, if that file exists yet.
   * The run then ends with the same bits as one that never stopped. Its data and settings must be
   * the same as before, though it may be made longer.
   */
  public Trainer resume(boolean resume) {
    this.resume = resume;
    return this;
  }

  /** Prints progress here as plain lines. The default is standard error, with a bar if it can. */
  public Trainer log(PrintStream out) {
    log = Objects.requireNonNull(out, "out");
    quiet = false;
    return this;
  }

  /** Prints nothing. */
  public Trainer quiet() {
    quiet = true;
    return this;
  }

  /**
   * Trains from the model's present weights, with a fresh optimiser. The data's class names and
   * preprocessing are attached to the model, and saved with it. A model that has some already keeps
   * its order of classes, and lends its preprocessing to raw data. No thread outlives this call.
   *
   * @throws IllegalArgumentException if the data does not suit the net, or a sample is not finite
   *     or has its target out of range
   * @throws IllegalStateException if another thread is fitting the same model
   * @throws DivergedException if the loss stops being finite
   * @throws java.util.concurrent.CancellationException on Ctrl-C or an interrupt, once any
   *     checkpoint is saved
   * @throws java.io.UncheckedIOException if the checkpoint cannot be read or written
   */
  public History fit(Dataset data) {
    if (patience > 0 && validation == null) {
      throw new IllegalStateException("Early stopping needs data to judge by. Call validation.");
    }
    if (resume && checkpoint == null) {
      throw new IllegalStateException("There is no file to resume from. Call checkpoint.");
    }
    return ModelState.of(model).engine().fit(() -> run(data));
  }

  private History run(Dataset data) {
    stop.set(false);
    TrainingRun.Options options =
        new TrainingRun.Options(
            threads,
            validation,
            patience,
            reportEvery,
            List.copyOf(listeners),
            List.copyOf(stepListeners),
            checkpoint,
            checkpointSteps,
            resume,
            quiet ? null : Objects.requireNonNullElse(log, System.err),
            !quiet && log == null && Progress.hasTerminal());
    return new TrainingRun(model, data, recipe.copy(), options, stop).run();
  }

  /** Makes a running {@link #fit} return soon, or at once if a listener calls it. Thread-safe. */
  public void stop() {
    stop.set(true);
  }

  private List<String> namesOf(String layer) {
    return Layers.named(ModelState.of(model).spec(), layer).stream().map(LayerSpec::name).toList();
  }
}
