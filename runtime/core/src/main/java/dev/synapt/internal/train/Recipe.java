package dev.synapt.internal.train;

import dev.synapt.Adam;
import dev.synapt.Augmentation;
import dev.synapt.Optimizer;
import dev.synapt.Sampling;
import dev.synapt.Schedule;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Every setting that decides what a step does. Each field means what the method of its name in
 * {@link dev.synapt.Trainer} says, and whoever sets one has checked it.
 */
public final class Recipe implements Serializable {
  /** The batch size that stands for all the data. */
  public static final int FULL_BATCH = 0;

  private static final long serialVersionUID = 1;

  public Optimizer optimizer = Adam.rate(1e-3);
  public Schedule schedule = Schedule.constant();
  public int batchSize = 32;
  public Sampling sampling = Sampling.WITHOUT_REPLACEMENT;
  public int epochs = 10;

  /** The length of the run, or 0 to go by {@link #epochs}. */
  public long steps;

  /** The length of an epoch that samples with replacement, or 0 to go by the size of the data. */
  public int stepsPerEpoch;

  public long seed;
  public Factors factors = new Factors(1, 1);
  public final TreeMap<String, Factors> layerFactors = new TreeMap<>();
  public final TreeSet<String> frozen = new TreeSet<>();
  public boolean decayAll;

  /** The largest norm of the gradient, or 0 for no clipping. */
  public double clipNorm;

  public double labelSmoothing;
  public double[] classWeights = {};
  public Augmentation[] augmentations = {};

  /** Factors on the rate. A batch norm's gains count as weights. */
  public record Factors(double weights, double biases) implements Serializable {
    /** Checks them. */
    public Factors {
      Require.nonNegative("The rate factor for weights", weights);
      Require.nonNegative("The rate factor for biases", biases);
    }

    @Override
    public String toString() {
      return Require.text(weights) + " for weights and " + Require.text(biases) + " for biases";
    }
  }

  /** A copy that later settings do not reach. */
  public Recipe copy() {
    Recipe copy = new Recipe();
    copy.optimizer = optimizer;
    copy.schedule = schedule;
    copy.batchSize = batchSize;
    copy.sampling = sampling;
    copy.epochs = epochs;
    copy.steps = steps;
    copy.stepsPerEpoch = stepsPerEpoch;
    copy.seed = seed;
    copy.factors = factors;
    copy.layerFactors.putAll(layerFactors);
    copy.frozen.addAll(frozen);
    copy.decayAll = decayAll;
    copy.clipNorm = clipNorm;
    copy.labelSmoothing = labelSmoothing;
    copy.classWeights = classWeights;
    copy.augmentations = augmentations;
    return copy;
  }

  /** The number of steps in the whole run. */
  public long totalSteps(int stepsPerEpoch) {
    return steps > 0 ? steps : (long) epochs * stepsPerEpoch;
  }

  /** The rate after {@code step} of {@code total} steps. */
  public double rate(long step, long total, int stepsPerEpoch) {
    double factor = schedule.factor(step, total, stepsPerEpoch);
    return optimizer.rate() * Require.nonNegative("The schedule's factor", factor);
  }

  /** The settings in words, without the seed, the length of the run and features that are off. */
  public Map<String, String> describe() {
    Map<String, String> text = new LinkedHashMap<>();
    text.put("optimiser", optimizer.toString());
    text.put("schedule", name(schedule));
    text.put("batch size", batchSize == FULL_BATCH ? "all samples" : Integer.toString(batchSize));
    if (batchSize != FULL_BATCH) {
      text.put("sampling", sampling.name().toLowerCase(Locale.ROOT).replace('_', ' '));
    }
    if (stepsPerEpoch > 0) {
      text.put("steps in an epoch", Integer.toString(stepsPerEpoch));
    }
    if (factors.weights != 1 || factors.biases != 1) {
      text.put("rate factors", factors.toString());
    }
    for (Map.Entry<String, Factors> layer : layerFactors.entrySet()) {
      text.put("rate factors of " + layer.getKey(), layer.getValue().toString());
    }
    if (!frozen.isEmpty()) {
      text.put("frozen layers", String.join(", ", frozen));
    }
    if (decayAll) {
      text.put("decay", "of all parameters");
    }
    if (clipNorm > 0) {
      text.put("clipping norm", Require.text(clipNorm));
    }
    if (labelSmoothing > 0) {
      text.put("label smoothing", Require.text(labelSmoothing));
    }
    if (classWeights.length > 0) {
      text.put(
          "class weights",
          Arrays.stream(classWeights).mapToObj(Require::text).collect(Collectors.joining(", ")));
    }
    if (augmentations.length > 0) {
      text.put(
          "augmentation",
          Arrays.stream(augmentations).map(Recipe::name).collect(Collectors.joining(", ")));
    }
    return text;
  }

  /** A name that is the same in the next JVM, as a lambda's default one is not. */
  static String name(Object setting) {
    String text = setting.toString();
    return text.startsWith(setting.getClass().getName()) ? "custom" : text;
  }
}
