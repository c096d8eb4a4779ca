package dev.synapt;

import dev.synapt.internal.ModelState;
import dev.synapt.internal.file.AtomicFile;
import dev.synapt.internal.train.Checkpoint;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One run's checkpoint file: when it is due, and whether it belongs to this run. */
final class Checkpointer {
  /** A setting that the checkpoints of release 0.1.0 lack. */
  static final String PREPROCESSING = "fingerprint of the preprocessing";

  private static final String MACHINE = "machine";
  private static final long BETWEEN_EPOCHS = TimeUnit.SECONDS.toNanos(1);
  private static final long WITHIN_EPOCH = TimeUnit.MINUTES.toNanos(1);

  private final Path file;
  private final long everySteps;
  private final ModelState model;
  private final Map<String, String> identity;
  private final String machine;
  private long lastSaved = System.nanoTime() - BETWEEN_EPOCHS;

  /** The identity is what a run must share with a checkpoint in order to resume it. */
  Checkpointer(
      Path file, long everySteps, ModelState model, Map<String, String> identity, int threads) {
    this.file = file;
    this.everySteps = everySteps;
    this.model = model;
    this.identity = identity;
    this.machine = model.engine().backend() + " with threads = " + threads;
    AtomicFile.prepare(file);
  }

  Path file() {
    return file;
  }

  /** Reads the checkpoint, if there is one, and changes nothing. */
  @Nullable Checkpoint read(long plannedSteps, Progress progress) {
    if (Files.notExists(file)) {
      progress.note("There is no checkpoint at " + file + " yet, so training starts afresh.");
      return null;
    }
    Checkpoint checkpoint = Checkpoint.read(file, model);
    Map<String, String> saved = new TreeMap<>(checkpoint.notes());
    String savedMachine = saved.remove(MACHINE);
    Map<String, String> either = new TreeMap<>(saved);
    either.putAll(identity);
    if (!saved.containsKey(PREPROCESSING)) {
      either.remove(PREPROCESSING);
    }
    for (String setting : either.keySet()) {
      String before = saved.getOrDefault(setting, "none");
      String now = identity.getOrDefault(setting, "none");
      if (!before.equals(now)) {
        throw cannotResume("its " + setting + " is \"" + before + "\", not \"" + now + "\"");
      }
    }
    if (checkpoint.step() > plannedSteps) {
      throw cannotResume("it is at step " + checkpoint.step() + " of a run of " + plannedSteps);
    }
    progress.note("Resuming from " + file + " after step " + checkpoint.step() + ".");
    if (!machine.equals(savedMachine)) {
      progress.note(
          "It ran on " + savedMachine + " and now on " + machine + ", so rounding will differ.");
    }
    return checkpoint;
  }

  /** The first step after this one at which a checkpoint must be saved. */
  long nextStep(long step) {
    return everySteps == 0 ? Long.MAX_VALUE : step - step % everySteps + everySteps;
  }

  boolean due(long step, long now, boolean afterEpoch) {
    return (everySteps > 0 && step % everySteps == 0)
        || now - lastSaved >= (afterEpoch ? BETWEEN_EPOCHS : WITHIN_EPOCH);
  }

  void save(Checkpoint checkpoint, Map<String, float[]> journal) {
    Map<String, String> notes = new TreeMap<>(identity);
    notes.put(MACHINE, machine);
    checkpoint.with(notes, journal).write(file, model);
    lastSaved = System.nanoTime();
  }

  private IllegalArgumentException cannotResume(String problem) {
    return new IllegalArgumentException(
        "Cannot resume from "
            + file
            + ": "
            + problem
            + ". Use the checkpoint's settings, or start a new run.");
  }
}
