package dev.synapt.spark;

import dev.synapt.internal.Fingerprint;
import dev.synapt.internal.ModelFile;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.train.Checkpoint;
import dev.synapt.internal.train.Keys;
import dev.synapt.internal.train.Recipe;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One run's checkpoint. Its name is a hash of all that decides the run, so the folds and settings
 * of a cross-validation share a folder, and a run can resume only itself.
 */
final class Checkpoints {
  private static final int RATES_LOOKED_AT = 10_000;

  private final Folder folder;
  private final int interval;
  private final ModelState model;
  private final Map<String, String> identity;
  private final String name;

  Checkpoints(Folder folder, int interval, ModelState model, Map<String, String> identity) {
    this.folder = folder;
    this.interval = interval;
    this.model = model;
    this.identity = new TreeMap<>(identity);
    byte[] settings = this.identity.toString().getBytes(StandardCharsets.UTF_8);
    name = "checkpoint-" + UUID.nameUUIDFromBytes(settings) + ".safetensors";
  }

  /** All that decides a run, in words. */
  static Map<String, String> identity(
      PackedNet net, Shards shards, String mode, Rounds rounds, Recipe recipe) {
    Map<String, String> identity = new TreeMap<>(recipe.describe());
    identity.put("mode", mode);
    identity.put("steps in a round", Integer.toString(rounds.stepsPerRound()));
    identity.put("epochs", Integer.toString(recipe.epochs));
    identity.put("seed", Long.toString(recipe.seed));
    identity.put(
        "network", net.className() + " " + Fingerprint.of(net.generatedClass().getInterfaces()[0]));
    identity.put("first weights", UUID.nameUUIDFromBytes(net.file()).toString());
    identity.put("rows", shards.rows() + " " + Long.toHexString(shards.fingerprint()));
    // A user's own schedule has no name, so it is known by what it does.
    long steps = recipe.totalSteps(rounds.stepsPerEpoch());
    long rates = 0;
    for (long step = 0; step < steps; step += 1 + steps / RATES_LOOKED_AT) {
      double rate = recipe.rate(step, steps, rounds.stepsPerEpoch());
      rates = Keys.at(rates, Double.doubleToLongBits(rate));
    }
    identity.put("rates", Long.toHexString(rates));
    return identity;
  }

  /** Whether one is to be written after that many rounds. */
  boolean due(long rounds) {
    return rounds % interval == 0;
  }

  /** The checkpoint of an earlier attempt at this run, if there was one. */
  @Nullable Checkpoint read() {
    if (!folder.holds(name)) {
      return null;
    }
    ModelFile file = ModelFile.read(new ByteArrayInputStream(folder.read(name)), folder.path(name));
    return Checkpoint.of(file, model);
  }

  void write(Checkpoint checkpoint) {
    folder.write(name, checkpoint.with(identity, Map.of()).toFile(model).encode()::write);
  }
}
