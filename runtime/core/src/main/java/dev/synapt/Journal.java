package dev.synapt;

import dev.synapt.internal.ModelState;
import dev.synapt.internal.train.Checkpoint;
import dev.synapt.internal.train.Tally;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** What a run remembers beside its weights: its epochs, the one under way, and the best so far. */
final class Journal {
  private static final int FIELDS = 11;
  private static final String BEST = "best.";

  final Tally tally = new Tally();
  private final ModelState model;
  private final int patience;
  // Entries are only ever appended, so each History can share the array without a copy.
  private History.Epoch[] epochs = new History.Epoch[16];
  private int size;
  private int best = -1;
  private @Nullable Map<String, float[]> bestWeights;

  /** A patience of 0 turns early stopping off. */
  Journal(ModelState model, int patience) {
    this.model = model;
    this.patience = patience;
  }

  /** Records the epoch that the model's present weights ended. */
  void add(History.Epoch epoch) {
    append(epoch);
    tally.clear();
    if (patience > 0 && best == size - 1) {
      bestWeights = Checkpoint.weightsOf(model);
    }
  }

  List<History.Epoch> epochs() {
    return Collections.unmodifiableList(Arrays.asList(epochs).subList(0, size));
  }

  boolean outOfPatience() {
    return patience > 0 && size - 1 - best >= patience;
  }

  /** Gives the model early stopping's best weights, and returns their epoch, if there are any. */
  History.@Nullable Epoch restoreBest() {
    if (bestWeights == null || best < 0) {
      return null;
    }
    Checkpoint.setWeights(model, bestWeights);
    return epochs[best];
  }

  /** A run's last checkpoint, made to load as the model that {@link #restoreBest} leaves. */
  Checkpoint closing(Checkpoint last) {
    return bestWeights == null || best < 0 ? last : last.loadingAs(bestWeights);
  }

  /** Everything here, as arrays for a checkpoint. */
  Map<String, float[]> save(double seconds) {
    Map<String, float[]> arrays = new TreeMap<>();
    arrays.put(
        "epochs", Checkpoint.pack(epochs().stream().flatMapToDouble(Journal::fields).toArray()));
    arrays.put("tally", Checkpoint.pack(tally.toArray()));
    arrays.put("seconds", Checkpoint.pack(new double[] {seconds}));
    if (bestWeights != null) {
      bestWeights.forEach((name, values) -> arrays.put(BEST + name, values));
    }
    return arrays;
  }

  /** Takes up a checkpoint's journal, and returns the seconds that its run had taken. */
  double load(Checkpoint checkpoint) {
    double[] all = Checkpoint.unpack(checkpoint.extra("epochs"));
    for (int i = 0; i + FIELDS <= all.length; i += FIELDS) {
      append(epoch(Arrays.copyOfRange(all, i, i + FIELDS)));
    }
    tally.set(Arrays.copyOf(Checkpoint.unpack(checkpoint.extra("tally")), Tally.FIELDS));
    Map<String, float[]> weights = new TreeMap<>();
    checkpoint.weights().keySet().stream()
        .filter(name -> checkpoint.extra(BEST + name).length == checkpoint.weight(name).length)
        .forEach(name -> weights.put(name, checkpoint.extra(BEST + name)));
    if (patience > 0 && weights.size() == checkpoint.weights().size()) {
      bestWeights = weights;
    }
    return Arrays.stream(Checkpoint.unpack(checkpoint.extra("seconds"))).sum();
  }

  private void append(History.Epoch epoch) {
    if (size == epochs.length) {
      epochs = Arrays.copyOf(epochs, 2 * size);
    }
    double toBeat = best < 0 ? Double.POSITIVE_INFINITY : epochs[best].validationLoss();
    if (epoch.validationLoss() < toBeat) {
      best = size;
    }
    epochs[size++] = epoch;
  }

  private static DoubleStream fields(History.Epoch e) {
    return DoubleStream.of(
        e.epoch(),
        e.step(),
        e.rate(),
        e.trainLoss(),
        e.trainTop1Error(),
        e.trainTop5Error(),
        e.validationLoss(),
        e.validationTop1Error(),
        e.validationTop5Error(),
        e.samplesPerSecond(),
        e.seconds());
  }

  private static History.Epoch epoch(double[] f) {
    return new History.Epoch(
        (long) f[0], (long) f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9], f[10]);
  }
}
