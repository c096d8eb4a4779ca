package dev.synapt.data;

import dev.synapt.data.Preprocessing.Contrast;
import dev.synapt.data.Preprocessing.Matrix;
import dev.synapt.data.Preprocessing.Rescale;
import dev.synapt.data.Preprocessing.Step;
import dev.synapt.internal.Attachment;
import dev.synapt.internal.ModelFile;
import dev.synapt.internal.data.Coding;
import dev.synapt.internal.data.Json;
import dev.synapt.internal.image.ImageCoding;
import dev.synapt.internal.table.TableCoding;
import dev.synapt.internal.table.WindowCoding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The form in which a model keeps its preprocessing and class names. docs/data.md specifies it. */
final class Attachments {
  static final String PREPROCESSING = ModelFile.PREPROCESSING;
  static final String CLASSES = "classes";
  static final String MAGNITUDE = "magnitude";

  private Attachments() {}

  static Attachment write(List<String> classNames) {
    return new Attachment(new Json(classNames).print(), Map.of());
  }

  static Attachment write(double magnitude) {
    return new Attachment(Double.toHexString(magnitude), Map.of());
  }

  /** The magnitude of the inputs that a model was trained on, or NaN. */
  static double readMagnitude(@Nullable Attachment saved) {
    try {
      return saved == null ? Double.NaN : Double.parseDouble(saved.text());
    } catch (NumberFormatException unusable) {
      return Double.NaN;
    }
  }

  static Attachment write(Preprocessing preprocessing) {
    Map<String, float[]> arrays = new TreeMap<>();
    List<Object> steps = new ArrayList<>();
    for (Step step : preprocessing.steps()) {
      steps.add(write(step, Integer.toString(steps.size()), arrays));
    }
    Map<String, Object> json = new HashMap<>(Map.of("steps", steps));
    preprocessing.targets().ifPresent(step -> json.put("targets", write(step, "targets", arrays)));
    Coding coding = preprocessing.coding();
    if (coding != null) {
      json.put("source", coding.toJson());
    }
    return new Attachment(new Json(json).print(), arrays);
  }

  private static Map<String, Object> write(Step step, String name, Map<String, float[]> arrays) {
    if (step instanceof Rescale rescale) {
      arrays.put(name + ".centre", rescale.centre());
      arrays.put(name + ".scale", rescale.scale());
      return Map.of("kind", "rescale");
    }
    if (step instanceof Matrix matrix) {
      arrays.put(name + ".weights", matrix.weights());
      return Map.of("kind", "matrix", "size", matrix.size());
    }
    Contrast contrast = (Contrast) step;
    return Map.of(
        "kind",
        "contrast",
        "target",
        (double) contrast.target(),
        "floor",
        (double) contrast.floor());
  }

  static List<String> readClassNames(Attachment saved) {
    return Json.parse(saved.text()).texts();
  }

  static Preprocessing readPreprocessing(Attachment saved) {
    Json json = Json.parse(saved.text());
    List<Step> steps = new ArrayList<>();
    for (Json step : json.get("steps").items()) {
      steps.add(readStep(step, Integer.toString(steps.size()), saved));
    }
    return new Preprocessing(
        json.has("source") ? readCoding(json.get("source")) : null,
        steps,
        json.has("targets") ? readRescale("targets", saved) : null);
  }

  private static Step readStep(Json step, String name, Attachment saved) {
    String kind = step.get("kind").text();
    return switch (kind) {
      case "rescale" -> readRescale(name, saved);
      case "matrix" -> new Matrix((int) step.get("size").number(), array(name + ".weights", saved));
      case "contrast" ->
          new Contrast((float) step.get("target").number(), (float) step.get("floor").number());
      default -> throw unknown(kind);
    };
  }

  private static Coding readCoding(Json source) {
    String kind = source.get("kind").text();
    return switch (kind) {
      case "image" -> ImageCoding.fromJson(source);
      case "table" -> TableCoding.fromJson(source);
      case "windows" -> WindowCoding.fromJson(source);
      default -> throw unknown(kind);
    };
  }

  private static Rescale readRescale(String name, Attachment saved) {
    return new Rescale(array(name + ".centre", saved), array(name + ".scale", saved));
  }

  private static float[] array(String name, Attachment saved) {
    float[] array = saved.arrays().get(name);
    if (array == null) {
      throw new IllegalArgumentException("the array \"" + name + "\" is missing");
    }
    return array;
  }

  private static IllegalArgumentException unknown(String kind) {
    return new IllegalArgumentException("\"" + kind + "\" needs a newer version of Synapt");
  }
}
