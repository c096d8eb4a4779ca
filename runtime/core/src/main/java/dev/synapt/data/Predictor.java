package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.internal.Attachment;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.engine.SharedEngine;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Applies a model to raw data, with the preprocessing and class names that were saved with it.
 *
 * <pre>{@code
 * Predictor predictor = Predictor.of(PetsImpl.load(Path.of("pets.safetensors")));
 * for (Prediction.Guess guess : predictor.classify(Path.of("photo.jpg")).top(5)) {
 *   System.out.println(guess.name() + " " + guess.probability());
 * }
 * }</pre>
 *
 * <p>Any number of threads may share one. It follows the model: when the weights are replaced, each
 * call uses one version's weights together with that version's preprocessing and class names. Bare
 * weights, such as a PyTorch state, leave it with those that it had.
 */
public final class Predictor {
  private final Model model;
  private final SharedEngine engine;
  private volatile Version latest;

  private record Version(long changes, Reading reading) {}

  private Predictor(Model model) {
    this.model = model;
    engine = ModelState.of(model).engine();
    latest = engine.steadily(() -> new Version(engine.changes(), Reading.of(model)));
  }

  /** A predictor for that model. A model without preprocessing gets raw data as it is. */
  public static Predictor of(Model model) {
    return new Predictor(model);
  }

  /**
   * Stores a data set's preprocessing and class names in the model, to be saved with it. {@code
   * fit} does this; call it after a training loop of your own.
   */
  public static void attach(Model model, Dataset data) {
    attach(model, data.preprocessing(), data.classNames(), Magnitude.ofInputs(data));
  }

  /**
   * Stores preprocessing and class names in the model, for instance in one trained elsewhere. Where
   * either is empty, the model keeps what it has.
   */
  public static void attach(Model model, Preprocessing preprocessing, List<String> classNames) {
    attach(model, preprocessing, classNames, Double.NaN);
  }

  private static void attach(
      Model model, Preprocessing preprocessing, List<String> classNames, double magnitude) {
    Reading checked = new Reading(model, preprocessing, classNames);
    Map<String, Attachment> added = new HashMap<>();
    if (!preprocessing.isEmpty()) {
      added.put(Attachments.PREPROCESSING, Attachments.write(preprocessing));
    }
    if (!classNames.isEmpty()) {
      added.put(Attachments.CLASSES, Attachments.write(checked.classNames()));
    }
    if (Double.isFinite(magnitude) && magnitude > 0) {
      added.put(Attachments.MAGNITUDE, Attachments.write(magnitude));
    }
    ModelState state = ModelState.of(model);
    state.engine().atomically(() -> state.attachments().putAll(added));
  }

  /** The saved class names, or an empty list. */
  public List<String> classNames() {
    return current().reading.classNames();
  }

  /** The saved preprocessing. */
  public Preprocessing preprocessing() {
    return current().reading.preprocessing();
  }

  /**
   * Returns the outputs for one or more raw samples, back to back. A regression's outputs are in
   * the units of its raw targets.
   */
  public float[] predict(float[] raw) {
    return ask(reading -> reading.predict(raw));
  }

  /** Classifies one raw sample. A single output is the probability of the second of two classes. */
  public Prediction classify(float[] raw) {
    return ask(reading -> reading.classify(raw));
  }

  /** Classifies an image file of any size, read as the training images were. */
  public Prediction classify(Path image) {
    return ask(reading -> reading.classify(image));
  }

  /** Classifies an image of any size. */
  public Prediction classify(BufferedImage image) {
    return ask(reading -> reading.classify(image));
  }

  /** Classifies each row. Columns are matched by name, and the label column is not needed. */
  public List<Prediction> classify(Table table) {
    return ask(reading -> reading.classify(table));
  }

  /** Predicts a number for each row, in the units of the label column, which is not needed. */
  public double[] predict(Table table) {
    return ask(reading -> reading.predict(table));
  }

  /** Asks without a lock, and again with one if the model has changed meanwhile. */
  <T> T ask(Function<Reading, T> question) {
    Version version = current();
    T answer = question.apply(version.reading);
    return version.changes == engine.changes()
        ? answer
        : engine.steadily(() -> question.apply(current().reading));
  }

  private Version current() {
    Version version = latest;
    if (version.changes != engine.changes()) {
      Reading earlier = version.reading;
      version = engine.steadily(() -> new Version(engine.changes(), readAfter(earlier)));
      latest = version;
    }
    return version;
  }

  private Reading readAfter(Reading earlier) {
    return ModelState.of(model).attachments().isEmpty() ? earlier : Reading.of(model);
  }
}
