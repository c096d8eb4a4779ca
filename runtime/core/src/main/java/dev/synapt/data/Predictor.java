package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.data.Preprocessing.Rescale;
import dev.synapt.internal.Attachment;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.data.Coding;
import dev.synapt.internal.data.Labels;
import dev.synapt.internal.data.Samples;
import dev.synapt.internal.image.ImageCoding;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.table.Feature;
import dev.synapt.internal.table.TableCoding;
import dev.synapt.internal.train.ClassIds;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;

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
 * <p>Any number of threads may share one.
 */
public final class Predictor {
  private final Model model;
  private final NetSpec spec;
  private final Preprocessing preprocessing;
  private final List<String> classNames;
  private final Pipeline pipeline;

  private Predictor(Model model, Preprocessing preprocessing, List<String> classNames) {
    this.model = model;
    this.spec = ModelState.of(model).spec();
    this.preprocessing = preprocessing;
    this.classNames = List.copyOf(classNames);
    this.pipeline = new Pipeline(preprocessing.steps(), spec.inputSize());
    Coding coding = preprocessing.coding();
    if (coding != null && coding.size() != spec.inputSize()) {
      throw misfit(spec.inputSize() + " inputs", "the data has " + coding.size());
    }
    ClassIds each = ClassIds.of(spec);
    boolean byPosition = each != null && each.classes() == classNames.size();
    if (!classNames.isEmpty() && !byPosition && !Labels.suit(classNames, spec.outputSize())) {
      throw misfit(spec.outputSize() + " outputs", "there are " + classNames.size() + " classes");
    }
    int targets = preprocessing.targets().map(step -> step.scale().length).orElse(0);
    if (targets != 0 && targets != spec.outputSize()) {
      throw misfit(spec.outputSize() + " outputs", "there are " + targets + " targets");
    }
  }

  private IllegalArgumentException misfit(String net, String data) {
    return new IllegalArgumentException(spec.name() + " has " + net + ", but " + data + ".");
  }

  /** Reads what the model holds now. A model without preprocessing gets raw data as it is. */
  public static Predictor of(Model model) {
    ModelState state = ModelState.of(model);
    Attachment steps = state.attachments().get(Attachments.PREPROCESSING);
    Attachment names = state.attachments().get(Attachments.CLASSES);
    try {
      return new Predictor(
          model,
          steps == null ? Preprocessing.none() : Attachments.readPreprocessing(steps),
          names == null ? List.of() : Attachments.readClassNames(names));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "The preprocessing or class names saved with the model are unusable: " + e.getMessage(),
          e);
    }
  }

  /**
   * Stores a data set's preprocessing and class names in the model, to be saved with it. {@code
   * fit} does this; call it after a training loop of your own.
   */
  public static void attach(Model model, Dataset data) {
    attach(model, data.preprocessing(), data.classNames());
  }

  /**
   * Stores preprocessing and class names in the model, for instance in one trained elsewhere. Where
   * either is empty, the model keeps what it has.
   */
  public static void attach(Model model, Preprocessing preprocessing, List<String> classNames) {
    Predictor checked = new Predictor(model, preprocessing, classNames);
    ModelState state = ModelState.of(model);
    if (!preprocessing.isEmpty()) {
      state.attachments().put(Attachments.PREPROCESSING, Attachments.write(preprocessing));
    }
    if (!classNames.isEmpty()) {
      state.attachments().put(Attachments.CLASSES, Attachments.write(checked.classNames));
    }
  }

  /** The saved class names, or an empty list. */
  public List<String> classNames() {
    return classNames;
  }

  /** The saved preprocessing. */
  public Preprocessing preprocessing() {
    return preprocessing;
  }

  /**
   * Returns the outputs for one or more raw samples, back to back. A regression's outputs are in
   * the units of its raw targets.
   */
  public float[] predict(float[] raw) {
    float[] outputs = outputs(raw);
    if (preprocessing.targets().isPresent()) {
      for (int i = 0; i < outputs.length; i++) {
        outputs[i] = (float) inRawUnits(outputs[i], i % spec.outputSize());
      }
    }
    return outputs;
  }

  /** Classifies one raw sample. A single output is the probability of the second of two classes. */
  public Prediction classify(float[] raw) {
    if (raw.length != spec.inputSize()) {
      throw misfit(spec.inputSize() + " inputs", "the sample has " + raw.length);
    }
    if (classNames.size() > 1 && !Labels.suit(classNames, spec.outputSize())) {
      throw new IllegalStateException(
          spec.name() + " gives a class at each position. Call predict, and look at each.");
    }
    float[] scores = outputs(raw);
    boolean yesOrNo = scores.length == 1 && classNames.size() != 1;
    return new Prediction(yesOrNo ? new float[] {1 - scores[0], scores[0]} : scores, classNames);
  }

  /** Classifies an image file of any size, read as the training images were. */
  public Prediction classify(Path image) {
    return classify(imageCoding().read(image));
  }

  /** Classifies an image of any size. */
  public Prediction classify(BufferedImage image) {
    return classify(imageCoding().read(image));
  }

  /** Classifies each row. Columns are matched by name, and the label column is not needed. */
  public List<Prediction> classify(Table table) {
    TableCoding coding = tableCoding();
    if (coding.target() != null) {
      throw new IllegalStateException(spec.name() + " predicts numbers. Call predict(table).");
    }
    List<Prediction> predictions = new ArrayList<>();
    table.forEachInput(coding, raw -> predictions.add(classify(raw)));
    return Collections.unmodifiableList(predictions);
  }

  /** Predicts a number for each row, in the units of the label column, which is not needed. */
  public double[] predict(Table table) {
    TableCoding coding = tableCoding();
    Feature.Quantity target = coding.target();
    if (target == null) {
      throw new IllegalStateException(spec.name() + " predicts classes. Call classify(table).");
    }
    DoubleStream.Builder numbers = DoubleStream.builder();
    table.forEachInput(coding, raw -> numbers.add(target.restore(inRawUnits(outputs(raw)[0], 0))));
    return numbers.build().toArray();
  }

  private Prediction classify(byte[] pixels) {
    float[] raw = new float[pixels.length];
    for (int i = 0; i < raw.length; i++) {
      raw[i] = pixels[i] & 0xff;
    }
    return classify(raw);
  }

  private ImageCoding imageCoding() {
    Coding coding = preprocessing.coding();
    if (coding == null && !preprocessing.steps().isEmpty()) {
      coding = ImageCoding.forShape(spec.inputShape().stream().mapToInt(size -> size).toArray());
    }
    if (coding instanceof ImageCoding image) {
      return image;
    }
    throw new IllegalStateException(
        spec.name()
            + " was saved without the size and scale of its images. Give them with Predictor.attach"
            + " and Preprocessing.images.");
  }

  private TableCoding tableCoding() {
    if (preprocessing.coding() instanceof TableCoding table) {
      return table;
    }
    throw new IllegalStateException(spec.name() + " was not trained on a Table.");
  }

  private float[] outputs(float[] raw) {
    int size = spec.inputSize();
    if (raw.length % size != 0) {
      throw misfit(size + " inputs", raw.length + " values are not a multiple of that");
    }
    for (int i = 0; i < raw.length; i++) {
      if (!Float.isFinite(raw[i])) {
        int start = i - i % size;
        Samples.requireFinite(
            Arrays.copyOfRange(raw, start, start + size), "input", "raw", i / size);
      }
    }
    float[] inputs = raw.clone();
    pipeline.applyToAll(inputs);
    return model.predict(inputs);
  }

  private double inRawUnits(float output, int index) {
    Rescale step = preprocessing.targets().orElse(null);
    return step == null ? output : (double) output / step.scale()[index] + step.centre()[index];
  }
}
