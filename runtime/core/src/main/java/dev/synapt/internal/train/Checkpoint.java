package dev.synapt.internal.train;

import dev.synapt.internal.Attachment;
import dev.synapt.internal.ModelFile;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.engine.Session;
import dev.synapt.internal.file.FileErrors;
import dev.synapt.internal.file.Tensor;
import dev.synapt.internal.spec.TensorSpec;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * All that a run needs to go on. The schedule, the place in the data and every random number follow
 * from the step. On disk it is a model file with one more attachment.
 *
 * @param step the number of steps taken
 * @param arrays the optimiser's state, as {@code moment0.NAME} and {@code moment1.NAME}, and
 *     whatever else the run keeps
 * @param notes the run's settings in words; a key holds no equals sign
 */
public record Checkpoint(
    long step, Map<String, float[]> weights, Map<String, float[]> arrays, Map<String, String> notes)
    implements Serializable {
  private static final String STEP = "step";
  private static final String LAST = "last.";
  private static final int MOST_MOMENTS = 2;
  private static final int PIECES = 4;
  private static final int PIECE_BITS = Long.SIZE / PIECES;

  /** The model's present weights, before any step. */
  public static Checkpoint start(ModelState model) {
    return new Checkpoint(0, weightsOf(model), Map.of(), Map.of());
  }

  /** Copies the weights, and that many of the optimiser's arrays for each. */
  public static Checkpoint capture(ModelState model, Session session, int moments, long step) {
    Map<String, float[]> arrays = new TreeMap<>();
    for (TensorSpec tensor : model.spec().tensors()) {
      for (int which = 0; which < moments && tensor.trainable(); which++) {
        arrays.put(momentName(tensor, which), session.moment(tensor, which));
      }
    }
    return new Checkpoint(step, weightsOf(model), arrays, Map.of());
  }

  /** A copy of every tensor, by name. */
  public static Map<String, float[]> weightsOf(ModelState model) {
    Map<String, float[]> weights = new LinkedHashMap<>();
    ModelFile.of(model).weights().forEach((name, tensor) -> weights.put(name, tensor.values()));
    return weights;
  }

  /** Replaces every tensor at once. */
  public static void setWeights(ModelState model, Map<String, float[]> weights) {
    model
        .engine()
        .atomically(
            () -> {
              for (TensorSpec tensor : model.spec().tensors()) {
                model.engine().write(tensor, Objects.requireNonNull(weights.get(tensor.name())));
              }
            });
  }

  /** Reads a checkpoint of that net, and leaves the model alone. */
  public static Checkpoint read(Path path, ModelState model) {
    return of(ModelFile.read(path), model);
  }

  /** The checkpoint in a model file of that net. */
  public static Checkpoint of(ModelFile file, ModelState model) {
    Attachment attachment = file.attachments().get(ModelFile.CHECKPOINT);
    if (attachment == null) {
      throw FileErrors.reading(
          file.name(), "it is a model, not a checkpoint. Load it and call fit to train it further");
    }
    file.checkResumable(model);
    Map<String, String> notes = new TreeMap<>();
    for (String line : attachment.text().split("\n", -1)) {
      int equals = line.indexOf('=');
      notes.put(line.substring(0, Math.max(equals, 0)), line.substring(equals + 1));
    }
    String step = notes.remove(STEP);
    if (step == null || !step.matches("[0-9]{1,18}")) {
      throw FileErrors.reading(file.name(), "its checkpoint has no valid step");
    }
    for (TensorSpec tensor : model.spec().tensors()) {
      for (int which = 0; which < MOST_MOMENTS; which++) {
        float[] moment = attachment.arrays().get(momentName(tensor, which));
        if (moment != null && (moment.length != tensor.size() || !tensor.trainable())) {
          throw FileErrors.reading(
              file.name(), momentName(tensor, which) + " does not fit the net");
        }
      }
    }
    Map<String, float[]> weights = new LinkedHashMap<>();
    Map<String, float[]> arrays = new TreeMap<>(attachment.arrays());
    file.weights()
        .forEach(
            (name, tensor) -> {
              float[] last =
                  Objects.requireNonNullElse(arrays.remove(LAST + name), tensor.values());
              if (last.length != tensor.values().length) {
                throw FileErrors.reading(file.name(), LAST + name + " does not fit the net");
              }
              weights.put(name, last);
            });
    return new Checkpoint(Long.parseLong(step), weights, arrays, notes);
  }

  /** Writes it atomically, with the model's class names and preprocessing. */
  public void write(Path path, ModelState model) {
    toFile(model).write(path);
  }

  /** The model file that {@link #write} writes. */
  public ModelFile toFile(ModelState model) {
    Map<String, Tensor> tensors = new LinkedHashMap<>();
    for (TensorSpec tensor : model.spec().tensors()) {
      tensors.put(tensor.name(), new Tensor(tensor.shape(), weight(tensor.name())));
    }
    StringBuilder text = new StringBuilder(STEP).append('=').append(step);
    new TreeMap<>(notes)
        .forEach((key, value) -> text.append('\n').append(key).append('=').append(value));
    return new ModelFile(model.spec().name(), tensors, model.attachments())
        .savedBy(model)
        .with(ModelFile.CHECKPOINT, new Attachment(text.toString(), arrays));
  }

  /** Gives the model these weights, and a new session this optimiser state. */
  public void restore(ModelState model, Session session) {
    setWeights(model, weights);
    for (TensorSpec tensor : model.spec().tensors()) {
      for (int which = 0; which < MOST_MOMENTS; which++) {
        float[] moment = arrays.get(momentName(tensor, which));
        if (moment != null) {
          session.setMoment(tensor, which, moment);
        }
      }
    }
  }

  /** The same state with these notes, and with more arrays. */
  public Checkpoint with(Map<String, String> newNotes, Map<String, float[]> more) {
    Map<String, float[]> all = new TreeMap<>(arrays);
    all.putAll(more);
    return new Checkpoint(step, weights, all, newNotes);
  }

  /** The form to write so that the file loads with other weights, and still resumes with these. */
  public Checkpoint loadingAs(Map<String, float[]> shown) {
    Map<String, float[]> all = new TreeMap<>(arrays);
    weights.forEach((name, values) -> all.put(LAST + name, values));
    return new Checkpoint(step, shown, all, notes);
  }

  /** How many of the optimiser's arrays it holds for each tensor. */
  public int moments() {
    int which = 0;
    while (which < MOST_MOMENTS && hasArrayUnder(momentPrefix(which))) {
      which++;
    }
    return which;
  }

  /** One of the net's tensors. */
  public float[] weight(String name) {
    return Objects.requireNonNull(weights.get(name), name);
  }

  /** One of the {@link #arrays}, or an empty array. */
  public float[] extra(String name) {
    return arrays.getOrDefault(name, new float[0]);
  }

  /** The name of the first tensor with a value that is not finite, if there is one. */
  public @Nullable String firstNonFinite() {
    for (Map.Entry<String, float[]> tensor : weights.entrySet()) {
      if (SampleCheck.firstNonFinite(tensor.getValue(), 0, tensor.getValue().length) >= 0) {
        return tensor.getKey();
      }
    }
    return null;
  }

  /** Refuses to start from weights that are already broken. */
  public void requireFinite() {
    String broken = firstNonFinite();
    if (broken != null) {
      throw new IllegalStateException(broken + " has values that are not finite before step 1.");
    }
  }

  /** Stores doubles exactly in floats: each as four whole numbers of 16 bits, the lowest first. */
  public static float[] pack(double[] values) {
    float[] pieces = new float[PIECES * values.length];
    for (int i = 0; i < pieces.length; i++) {
      pieces[i] =
          (char) (Double.doubleToLongBits(values[i / PIECES]) >>> (i % PIECES * PIECE_BITS));
    }
    return pieces;
  }

  /** The inverse of {@link #pack}. */
  public static double[] unpack(float[] pieces) {
    double[] values = new double[pieces.length / PIECES];
    for (int i = 0; i < values.length; i++) {
      long bits = 0;
      for (int piece = 0; piece < PIECES; piece++) {
        bits |= (long) pieces[PIECES * i + piece] << (piece * PIECE_BITS);
      }
      values[i] = Double.longBitsToDouble(bits);
    }
    return values;
  }

  private static String momentName(TensorSpec tensor, int which) {
    return momentPrefix(which) + tensor.name();
  }

  private static String momentPrefix(int which) {
    return "moment" + which + ".";
  }

  private boolean hasArrayUnder(String prefix) {
    return arrays.keySet().stream().anyMatch(name -> name.startsWith(prefix));
  }
}
