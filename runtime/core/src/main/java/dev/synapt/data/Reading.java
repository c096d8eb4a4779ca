package dev.synapt.data;

import dev.synapt.Model;
import dev.synapt.data.Preprocessing.Rescale;
import dev.synapt.internal.Attachment;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.data.Coding;
import dev.synapt.internal.data.Labels;
import dev.synapt.internal.data.Samples;
import dev.synapt.internal.image.Desktop;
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
import java.util.Map;
import java.util.stream.DoubleStream;

/** A model with the preprocessing and class names that it had at one time. It is immutable. */
final class Reading {
  private final Model model;
  private final NetSpec spec;
  private final Preprocessing preprocessing;
  private final List<String> classNames;
  private final Pipeline pipeline;

  Reading(Model model, Preprocessing preprocessing, List<String> classNames) {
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

  /** Reads what the model holds now. */
  static Reading of(Model model) {
    Map<String, Attachment> attachments = ModelState.of(model).attachments();
    Attachment steps = attachments.get(Attachments.PREPROCESSING);
    Attachment names = attachments.get(Attachments.CLASSES);
    try {
      return new Reading(
          model,
          steps == null ? Preprocessing.none() : Attachments.readPreprocessing(steps),
          names == null ? List.of() : Attachments.readClassNames(names));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "The preprocessing or class names saved with the model are unusable: " + e.getMessage(),
          e);
    }
  }

  List<String> classNames() {
    return classNames;
  }

  Preprocessing preprocessing() {
    return preprocessing;
  }

  float[] predict(float[] raw) {
    float[] outputs = outputs(raw);
    if (preprocessing.targets().isPresent()) {
      for (int i = 0; i < outputs.length; i++) {
        outputs[i] = (float) inRawUnits(outputs[i], i % spec.outputSize());
      }
    }
    return outputs;
  }

  Prediction classify(float[] raw) {
    if (preprocessing.targets().isPresent()) {
      throw new IllegalStateException(
          spec.name() + " has standardised targets, so it predicts numbers. Call predict.");
    }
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

  Prediction classify(Path image) {
    return classify(imageCoding().read(image));
  }

  Prediction classify(BufferedImage image) {
    return classify(imageCoding().read(image));
  }

  List<Prediction> classify(Table table) {
    TableCoding coding = tableCoding();
    if (coding.target() != null) {
      throw new IllegalStateException(spec.name() + " predicts numbers. Call predict(table).");
    }
    List<Prediction> predictions = new ArrayList<>();
    table.forEachInput(coding, raw -> predictions.add(classify(raw)));
    return Collections.unmodifiableList(predictions);
  }

  double[] predict(Table table) {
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
    Desktop.require();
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

  TableCoding tableCoding() {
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
