package dev.synapt.internal;

import dev.synapt.internal.file.Safetensors;
import dev.synapt.internal.file.Tensor;
import dev.synapt.internal.spec.TensorSpec;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The weights and attachments of a saved model, or a plain PyTorch state, which has no attachments.
 * They are taken from a model and put into one here; {@link ModelFormat} lays them out in a file.
 *
 * @param name what errors call it
 */
@SuppressWarnings("exports") // Only the runtime calls it, though generated code sees its package.
public record ModelFile(
    String name, Map<String, Tensor> weights, Map<String, Attachment> attachments) {
  /** The key of the attachment that makes a model file a checkpoint. Models never hold it. */
  public static final String CHECKPOINT = "checkpoint";

  /** The key of the attachment that turns raw data into the net's input. */
  public static final String PREPROCESSING = "preprocessing";

  /** Saves a model. Identical models give identical bytes. */
  public static void save(ModelState model, Path file) {
    of(model).savedBy(model).write(file);
  }

  /** Loads all of a model or, on any error, nothing. */
  public static void load(ModelState model, Path file) {
    read(file).loadAsOwn(model);
  }

  /** Loads all of a model or, on any error, nothing. The stream stays open. */
  public static void load(ModelState model, InputStream in, String nameForErrors) {
    read(in, nameForErrors).loadAsOwn(model);
  }

  /**
   * Loads the weights that the processor wrote, tensor by tensor, so that they are never held
   * twice. An error leaves some loaded, so the model must be new.
   */
  static void loadPretrained(ModelState model, InputStream in, String name) {
    Map<String, TensorSpec> wanted = new HashMap<>();
    model.spec().tensors().forEach(tensor -> wanted.put(tensor.name(), tensor));
    Map<String, Tensor> found = new LinkedHashMap<>();
    Safetensors.readEach(
        in,
        name,
        (key, tensor) -> {
          found.put(key, tensor);
          TensorSpec own = wanted.get(key);
          if (own != null && own.shape().equals(tensor.shape())) {
            model.engine().write(own, tensor.values());
          }
        });
    new ModelFile(name, found, Map.of()).checkMatches(model);
  }

  /** A copy of a model's present weights and attachments. */
  public static ModelFile of(ModelState model) {
    return model.engine().steadily(() -> copyOf(model));
  }

  private static ModelFile copyOf(ModelState model) {
    Map<String, Tensor> weights = new LinkedHashMap<>();
    for (TensorSpec tensor : model.spec().tensors()) {
      weights.put(tensor.name(), new Tensor(tensor.shape(), model.engine().read(tensor)));
    }
    return new ModelFile(model.spec().name(), weights, new TreeMap<>(model.attachments()));
  }

  /** The same file with a record of that model's net, unless it is imported. */
  public ModelFile savedBy(ModelState model) {
    return model.isImported() ? this : with(Architecture.KEY, Architecture.of(model.spec()));
  }

  /** Reads a file, and verifies its version and checksum. */
  public static ModelFile read(Path file) {
    return ModelFormat.decode(Safetensors.read(file), file.toString());
  }

  /** Reads a stream, and verifies its version and checksum. */
  public static ModelFile read(InputStream in, String name) {
    return ModelFormat.decode(Safetensors.read(in, name), name);
  }

  /** The same file with one more attachment. */
  public ModelFile with(String key, Attachment attachment) {
    Map<String, Attachment> more = new TreeMap<>(attachments);
    more.put(key, attachment);
    return new ModelFile(name, weights, more);
  }

  /** Writes the file atomically. */
  public void write(Path file) {
    encode().write(file);
  }

  /** The safetensors that {@link #write} writes. */
  public Safetensors encode() {
    return ModelFormat.encode(this);
  }

  /** Replaces a model's weights and attachments. The file must hold its tensors and no others. */
  public void loadInto(ModelState model) {
    checkMatches(model);
    Map<String, Attachment> kept = new TreeMap<>(attachments);
    kept.remove(CHECKPOINT);
    kept.remove(Architecture.KEY);
    model
        .engine()
        .atomically(
            () -> {
              copy(model, model.spec().tensors());
              model.attachments().putAll(kept);
              model.attachments().keySet().retainAll(kept.keySet());
            });
  }

  /** Checks that the net which saved the file would train as the model's does. */
  public void checkResumable(ModelState model) {
    checkMatches(model);
    String difference = Architecture.difference(this, model, true);
    if (difference != null) {
      throw new IllegalArgumentException(
          "Cannot resume from "
              + name
              + ": "
              + difference
              + ". To start a new run from its weights, use Weights.loadInto.");
    }
  }

  private void loadAsOwn(ModelState model) {
    loadInto(model);
    String difference = Architecture.difference(this, model, false);
    if (difference != null) {
      Log.warn(
          "Loaded "
              + name
              + ", but "
              + difference
              + ", so its predictions will differ. If that is meant, use Weights.loadInto.");
    }
  }

  /** Checks that the file holds the model's tensors and no others. */
  public void checkMatches(ModelState model) {
    List<TensorSpec> tensors = model.spec().tensors();
    Map<String, Tensor> unused = new LinkedHashMap<>(weights);
    for (TensorSpec tensor : tensors) {
      unused.remove(tensor.name());
    }
    check(model, tensors);
    if (!unused.isEmpty()) {
      throw mismatch(
          model,
          "the file also holds "
              + describe(unused)
              + ", which the net lacks. To load only some layers, use Weights.only");
    }
  }

  /** Replaces some of a model's tensors, all or none, and leaves its attachments alone. */
  public void loadInto(ModelState model, List<TensorSpec> tensors) {
    check(model, tensors);
    model.engine().atomically(() -> copy(model, tensors));
  }

  private void check(ModelState model, List<TensorSpec> tensors) {
    for (TensorSpec wanted : tensors) {
      Tensor found = weights.get(wanted.name());
      if (found == null) {
        Map<String, Tensor> others = new TreeMap<>(weights);
        model.spec().tensors().forEach(tensor -> others.remove(tensor.name()));
        throw mismatch(
            model,
            "the file has no "
                + wanted.name()
                + " "
                + wanted.shape()
                + (others.isEmpty()
                    ? ""
                    : ". It has " + describe(others) + ". Weights.rename maps such names"));
      }
      if (!found.shape().equals(wanted.shape())) {
        throw mismatch(
            model,
            wanted.name()
                + " is "
                + found.shape()
                + " in the file, but "
                + wanted.shape()
                + " in the net");
      }
      if (!found.type().decoded()) {
        throw mismatch(
            model, wanted.name() + " is " + found.type() + ", not F32, F64, F16 or BF16");
      }
    }
  }

  private void copy(ModelState model, List<TensorSpec> tensors) {
    Safetensors source = new Safetensors(weights, Map.of());
    for (TensorSpec tensor : tensors) {
      model.engine().write(tensor, source.values(tensor.name()));
    }
  }

  private IllegalArgumentException mismatch(ModelState model, String problem) {
    return new IllegalArgumentException(
        "Cannot load " + name + " into " + model.spec().name() + ": " + problem + ".");
  }

  private static String describe(Map<String, Tensor> tensors) {
    int shown = 8;
    List<String> names = new ArrayList<>();
    tensors.entrySet().stream()
        .limit(shown)
        .forEach(item -> names.add(item.getKey() + " " + item.getValue().shape()));
    return String.join(", ", names)
        + (tensors.size() > shown ? " and " + (tensors.size() - shown) + " more" : "");
  }
}
