package dev.synapt;

import dev.synapt.History.Status;
import dev.synapt.data.Matching;
import dev.synapt.data.Predictor;
import dev.synapt.data.Preprocessing;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.train.Checkpoint;
import dev.synapt.internal.train.Evaluator;
import dev.synapt.internal.train.Recipe;
import dev.synapt.internal.train.Require;
import dev.synapt.internal.train.Stepper;
import dev.synapt.internal.train.Tally;
import dev.synapt.internal.train.Targets;
import dev.synapt.internal.train.TrainingBatch;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@link Trainer#fit}. Steps run in stretches of a few milliseconds, and everything
 * else (the clock, the history, listeners, checkpoints) happens between stretches. Where a stretch
 * ends has no effect on the weights.
 */
final class TrainingRun {
  private static final long STRETCH_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
  private static final long SNAPSHOT_NANOS = TimeUnit.SECONDS.toNanos(20);
  private static final int MOST_UNWATCHED_ENTRIES = 1000;

  /** The settings that have no effect on any step. Zero turns a number's feature off. */
  record Options(
      int threads,
      @Nullable Dataset validation,
      int patience,
      int reportEvery,
      List<TrainingListener> listeners,
      List<StepListener> stepListeners,
      @Nullable Path checkpoint,
      long checkpointSteps,
      boolean resume,
      @Nullable PrintStream log,
      boolean terminal) {}

  private final ModelState model;
  private final Dataset data;
  private final Recipe recipe;
  private final Options options;
  private final AtomicBoolean stop;
  private final Targets targets;
  private final TrainingBatch batch;
  private final int stepsPerEpoch;
  private final long steps;
  private final long stepsPerEntry;
  private final History.Setup setup;
  private final Journal journal;
  private final Progress progress;
  private final @Nullable Evaluator validator;
  private final @Nullable Checkpointer checkpointer;
  private final Thread caller = Thread.currentThread();
  private final Stepper stepper;

  private @Nullable ShutdownGuard guard;
  private @Nullable Evaluation evaluation;
  private Checkpoint snapshot;
  // The snapshot before, kept until a finite loss has shown the latest one's weights to be good.
  private Checkpoint goodSnapshot;
  private long snapshotTime;
  private long startTime;
  private long stretch = 1;
  private long entryNanos;
  private long entrySamples;

  TrainingRun(Model net, Dataset given, Recipe recipe, Options options, AtomicBoolean stop) {
    this.model = ModelState.of(net);
    data = Matching.to(net).applyForTraining(given);
    recipe.classWeights = reorder(recipe.classWeights, given.classNames(), data.classNames());
    this.recipe = recipe;
    this.options = options;
    this.stop = stop;
    targets = Targets.of(model.spec(), data);
    batch = new TrainingBatch(model.spec(), data, targets, recipe);
    stepsPerEpoch = batch.order().stepsPerEpoch();
    steps = recipe.totalSteps(stepsPerEpoch);
    stepsPerEntry = stepsPerEpoch * epochsPerEntry(epochOf(steps), options);
    setup =
        new History.Setup(
            settings(), recipe.seed, model.engine().backend(), options.threads(), epochOf(steps));
    journal = new Journal(model, options.patience());
    progress =
        new Progress(
            options.log(), options.terminal(), steps, epochOf(steps), steps / stepsPerEntry);
    Dataset validation = options.validation();
    validator =
        validation == null
            ? null
            : new Evaluator(model, matched(validation, net), targets, "Validation sample");
    Path file = options.checkpoint();
    checkpointer =
        file == null
            ? null
            : new Checkpointer(
                file, options.checkpointSteps(), model, identity(), options.threads());
    Checkpoint resumed =
        checkpointer != null && options.resume() ? checkpointer.read(steps, progress) : null;
    snapshot = resumed != null ? resumed : Checkpoint.start(model);
    snapshot.requireFinite();
    goodSnapshot = snapshot;
    snapshotTime = System.nanoTime();
    startTime = snapshotTime - (resumed == null ? 0 : (long) (1e9 * journal.load(resumed)));
    Predictor.attach(net, data);
    stepper = new Stepper(model, batch, recipe, options.threads(), resumed);
  }

  History run() {
    try (progress;
        ShutdownGuard exit = checkpointer == null ? null : new ShutdownGuard()) {
      guard = exit;
      Status status;
      try (stepper) {
        status = train();
      } catch (Divergence divergence) {
        throw recover(divergence);
      }
      return finish(status);
    }
  }

  private Status train() {
    try {
      if (entryIsDue()) {
        endEntry();
      }
      while (stepper.step() < steps && !journal.outOfPatience() && !stop.get()) {
        if (cancelled()) {
          throw new CancellationException();
        }
        runStretch();
      }
    } catch (CancellationException e) {
      if (!cancelled()) {
        throw e;
      }
      save(false);
      String message =
          "Training was interrupted after step "
              + stepper.step()
              + (checkpointer == null ? "." : ". Resume it from " + checkpointer.file() + ".");
      progress.note(message);
      throw new CancellationException(message);
    }
    save(true);
    if (stepper.step() == steps) {
      return Status.COMPLETED;
    }
    return journal.outOfPatience() ? Status.STOPPED_EARLY : Status.STOPPED;
  }

  private void runStretch() {
    long from = stepper.step();
    long entryEnd = Math.min(steps, from - from % stepsPerEntry + stepsPerEntry);
    // An entry describes its last epoch, so the epochs before that one need no measuring.
    long measureFrom = (epochOf(entryEnd) - 1) * stepsPerEpoch;
    boolean measure = from >= measureFrom;
    long until = Math.min(from + stretch, measure ? entryEnd : measureFrom);
    if (checkpointer != null) {
      until = Math.min(until, checkpointer.nextStep(from));
    }

    long began = System.nanoTime();
    if (!stepper.advance(until, measure ? journal.tally : null)) {
      throw new Divergence("The loss is " + stepper.loss(), stepper.step() + 1);
    }
    long now = System.nanoTime();
    goodSnapshot = snapshot;
    evaluation = null;
    entryNanos += now - began;
    entrySamples += batch.order().samplesBefore(until) - batch.order().samplesBefore(from);
    if (now - began > 4 * STRETCH_NANOS) {
      stretch = Math.max(1, stretch / 2);
    } else if (now - began < STRETCH_NANOS
        && until - from == stretch
        && options.stepListeners().isEmpty()) {
      stretch *= 2;
    }

    long writes = model.engine().writes();
    for (int i = 0; i < options.stepListeners().size(); i++) {
      options.stepListeners().get(i).onStep(until, stepper.loss());
    }
    if (until == entryEnd) {
      endEntry();
    } else {
      double loss = measure ? journal.tally.loss() : stepper.loss();
      double stepsPerSecond = 1e9 * entrySamples / entryNanos / batch.order().batchSize();
      progress.running(now, until, epochOf(until), loss, stepsPerSecond);
    }
    // A listener's change to the weights outdates the scores, and a replay would lack it.
    boolean edited = writes != model.engine().writes();
    if (edited) {
      evaluation = null;
    }
    boolean due = checkpointer != null && checkpointer.due(until, now, until == entryEnd);
    if (due && until < steps) {
      save(false);
    } else if (edited || now - snapshotTime > SNAPSHOT_NANOS) {
      takeSnapshot();
    }
  }

  /** Whether the run stopped between an epoch's last step and its validation. */
  private boolean entryIsDue() {
    return !journal.tally.isEmpty()
        && (stepper.step() == steps || stepper.step() % stepsPerEntry == 0);
  }

  private void endEntry() {
    Evaluation result = validate();
    Tally tally = journal.tally;
    long now = System.nanoTime();
    History.Epoch epoch =
        new History.Epoch(
            epochOf(stepper.step()),
            stepper.step(),
            recipe.rate(stepper.step() - 1, steps, stepsPerEpoch),
            tally.loss(),
            tally.top1Error(),
            targets.ranksFive() ? tally.top5Error() : Double.NaN,
            result == null ? Double.NaN : result.loss(),
            result == null ? Double.NaN : 1 - result.accuracy(),
            result == null || !targets.ranksFive() ? Double.NaN : result.topError(5),
            1e9 * entrySamples / entryNanos,
            (now - startTime) / 1e9);
    journal.add(epoch);
    entryNanos = 0;
    entrySamples = 0;
    progress.epoch(epoch, now);
    for (int i = 0; i < options.listeners().size(); i++) {
      progress.eraseBar();
      options.listeners().get(i).onEpoch(history(Status.RUNNING));
    }
  }

  private @Nullable Evaluation validate() {
    if (validator != null && evaluation == null) {
      evaluation =
          new Evaluation(
              targets, validator.data(), validator.run(options.threads(), this::cancelled));
    }
    return evaluation;
  }

  private History finish(Status status) {
    History.Epoch best = journal.restoreBest();
    if (best != null && best.step() != stepper.step()) {
      evaluation = null;
      progress.note(
          (status == Status.STOPPED_EARLY ? "Stopped early, and restored" : "Restored")
              + " the weights of epoch "
              + best.epoch()
              + ", which had the lowest validation loss.");
    }
    validate();
    progress.close();
    History history = history(status);
    for (TrainingListener listener : options.listeners()) {
      listener.onEnd(history);
    }
    return history;
  }

  private void save(boolean closing) {
    takeSnapshot();
    if (checkpointer != null) {
      checkpointer.save(
          closing ? journal.closing(snapshot) : snapshot,
          journal.save((snapshotTime - startTime) / 1e9));
    }
  }

  private void takeSnapshot() {
    Checkpoint taken = stepper.capture();
    String broken = taken.firstNonFinite();
    if (broken != null) {
      throw new Divergence(broken + " is not finite", stepper.step());
    }
    snapshot = taken;
    snapshotTime = System.nanoTime();
  }

  /**
   * Goes back to the last weights that gave a finite loss. Training is repeatable, so they need no
   * copy at each step: the steps since the last snapshot are taken again.
   */
  private DivergedException recover(Divergence divergence) {
    Checkpoint from = snapshot.step() < stepper.step() ? snapshot : goodSnapshot;
    long kept;
    try (Stepper replay = new Stepper(model, batch, recipe, options.threads(), from)) {
      replay.advance(stepper.step() - 1, null);
      kept = replay.step();
    }
    if (Checkpoint.start(model).firstNonFinite() != null) {
      Checkpoint.setWeights(model, from.weights());
      kept = from.step();
    }
    String cause =
        stepper.step() == 0
            ? "No step had been taken, so the inputs, targets or initial weights are probably too"
                + " large: standardise them"
            : "The rate, "
                + Require.text((float) recipe.rate(stepper.step() - 1, steps, stepsPerEpoch))
                + ", is probably too high: lower it, clip the gradient, or standardise the data";
    return new DivergedException(
        divergence.getMessage()
            + " at step "
            + divergence.step
            + " (epoch "
            + epochOf(divergence.step)
            + "). "
            + cause
            + ". The model keeps its weights from "
            + (kept == 0 ? "before training." : "after step " + kept + "."),
        divergence.step);
  }

  private boolean cancelled() {
    return caller.isInterrupted() || (guard != null && guard.exiting());
  }

  private History history(Status status) {
    return new History(setup, journal.epochs(), status, evaluation);
  }

  /** The epoch, from 1, that holds the step of that number, from 1. */
  private long epochOf(long step) {
    return (step - 1) / stepsPerEpoch + 1;
  }

  private Map<String, String> settings() {
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put(
        recipe.steps > 0 ? "steps" : "epochs",
        Long.toString(recipe.steps > 0 ? recipe.steps : recipe.epochs));
    settings.putAll(recipe.describe());
    settings.put("training samples", Integer.toString(data.size()));
    if (options.validation() != null) {
      settings.put("validation samples", Integer.toString(options.validation().size()));
    }
    if (options.patience() > 0) {
      settings.put("early stopping", "patience " + options.patience());
    }
    return Collections.unmodifiableMap(settings);
  }

  private Map<String, String> identity() {
    Map<String, String> identity = new LinkedHashMap<>(setup.settings());
    identity.remove("steps");
    identity.remove("epochs");
    identity.put("seed", Long.toString(recipe.seed));
    identity.put("fingerprint of the targets", Targets.fingerprint(data));
    identity.put(Checkpointer.PREPROCESSING, fingerprint(data.preprocessing()));
    return identity;
  }

  /** A hash of what the steps make of one made-up sample. */
  private String fingerprint(Preprocessing preprocessing) {
    float[] probe = new float[data.inputSize()];
    for (int i = 0; i < probe.length; i++) {
      probe[i] = 1 + i % 7;
    }
    return Integer.toHexString(Arrays.hashCode(preprocessing.apply(probe, probe.length)));
  }

  /** Training data that names no classes is taken to have the model's, which then decide. */
  private Dataset matched(Dataset validation, Model net) {
    List<String> names = Predictor.of(net).classNames();
    boolean inherits = data.classNames().isEmpty() && !names.isEmpty();
    return Matching.to(inherits ? data.withClassNames(names) : data).apply(validation);
  }

  /** Class weights, which were given in the data's order of classes, in the model's. */
  private static double[] reorder(double[] weights, List<String> given, List<String> matched) {
    if (weights.length != given.size()
        || given.isEmpty()
        || given.equals(matched)
        || !matched.containsAll(given)) {
      return weights;
    }
    return matched.stream()
        .mapToDouble(name -> given.contains(name) ? weights[given.indexOf(name)] : 1)
        .toArray();
  }

  private static long epochsPerEntry(long epochs, Options options) {
    if (options.reportEvery() > 0) {
      return options.reportEvery();
    }
    long every = 1;
    boolean watched = options.validation() != null || !options.listeners().isEmpty();
    while (!watched && (epochs - 1) / every >= MOST_UNWATCHED_ENTRIES) {
      every *= 10;
    }
    return every;
  }

  /** Unwinds the loop, so that its session is closed before the weights are recovered. */
  private static final class Divergence extends RuntimeException {
    private static final long serialVersionUID = 1;

    final long step;

    Divergence(String what, long step) {
      super(what);
      this.step = step;
    }
  }
}
