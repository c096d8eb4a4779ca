package dev.synapt;

import dev.synapt.internal.Log;
import dev.synapt.internal.ModelFile;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.file.FileErrors;
import dev.synapt.internal.file.Tensor;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The tensors of a model file or a PyTorch state, for when the generated {@code load} is not
 * enough: they have other names, only some are wanted, or the file is on the class path.
 *
 * <pre>{@code
 * Flowers net = Weights.read(Path.of("vgg.safetensors"))
 *     .rename("features.0", "conv1")
 *     .rename("features.3", "conv2")
 *     .only("conv1", "conv2")
 *     .loadInto(FlowersImpl.create(42));
 * }</pre>
 *
 * <p>Instances are immutable. A file that is missing, damaged or not safetensors gives an {@link
 * UncheckedIOException} that names it.
 */
public final class Weights {
  private final ModelFile file;
  private final @Nullable List<String> only;
  private final List<String> except;

  private Weights(ModelFile file, @Nullable List<String> only, List<String> except) {
    this.file = file;
    this.only = only;
    this.except = except;
  }

  /** Reads a safetensors file. */
  public static Weights read(Path file) {
    return new Weights(ModelFile.read(file), null, List.of());
  }

  /** Reads a stream to its end, and leaves it open. */
  public static Weights read(InputStream in) {
    return new Weights(ModelFile.read(in, "the stream"), null, List.of());
  }

  /**
   * Reads a resource, found as by {@link Class#getResourceAsStream}: in the package of {@code
   * beside}, or from the root if the name starts with a slash. A named module must open that
   * package, or else pass the stream itself.
   */
  public static Weights readResource(Class<?> beside, String name) {
    try (InputStream in = beside.getResourceAsStream(name)) {
      if (in == null) {
        throw FileErrors.reading(name, "the class path of " + beside.getName() + " lacks it");
      }
      return new Weights(ModelFile.read(in, name), null, List.of());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A copy of a model's present weights, class names and preprocessing. */
  public static Weights of(Model model) {
    return new Weights(ModelFile.of(ModelState.of(model)), null, List.of());
  }

  /** The tensors' names. */
  public List<String> names() {
    return List.copyOf(file.weights().keySet());
  }

  /**
   * Renames a layer or one tensor: {@code rename("features.0", "conv1")} turns {@code
   * features.0.weight} into {@code conv1.weight}.
   *
   * @throws IllegalArgumentException if no tensor has that name or prefix
   */
  public Weights rename(String from, String to) {
    if (names().stream().noneMatch(name -> isUnder(name, from))) {
      throw new IllegalArgumentException(
          file.name() + " has nothing named \"" + from + "\". It has " + names() + ".");
    }
    return rename(name -> isUnder(name, from) ? to + name.substring(from.length()) : name);
  }

  /** Renames every tensor, as in {@code rename(name -> name.replace("module.", ""))}. */
  public Weights rename(UnaryOperator<String> mapping) {
    Map<String, Tensor> renamed = new LinkedHashMap<>();
    for (Map.Entry<String, Tensor> item : file.weights().entrySet()) {
      String name = mapping.apply(item.getKey());
      if (renamed.put(name, item.getValue()) != null) {
        throw new IllegalArgumentException(
            "Two tensors of " + file.name() + " would both be named " + name + ".");
      }
    }
    return new Weights(new ModelFile(file.name(), renamed, file.attachments()), only, except);
  }

  /**
   * Loads just these layers, in place of any named before, and passes over the rest of the file.
   */
  public Weights only(String... layers) {
    return new Weights(file, List.of(layers), except);
  }

  /** Loads all but these layers and any excepted before, and passes over the rest of the file. */
  public Weights except(String... layers) {
    return new Weights(file, only, Stream.concat(except.stream(), Stream.of(layers)).toList());
  }

  /**
   * Copies the tensors into a model, and returns that model. The file's class names and
   * preprocessing replace the model's, unless {@link #only} or {@link #except} was called.
   *
   * @throws IllegalArgumentException if a tensor is missing, left over or of another shape; the
   *     model is then unchanged
   */
  public <M extends Model> M loadInto(M model) {
    ModelState state = ModelState.of(model);
    if (only == null && except.isEmpty()) {
      boolean prepared = state.attachments().containsKey(ModelFile.PREPROCESSING);
      file.loadInto(state);
      if (prepared && file.attachments().isEmpty()) {
        Log.warn(
            file.name()
                + " holds only weights, so "
                + state.spec().name()
                + " has lost its preprocessing. If it still applies, call Predictor.attach again.");
      }
      return model;
    }
    NetSpec spec = state.spec();
    List<TensorSpec> tensors = new ArrayList<>(only == null ? spec.tensors() : List.of());
    if (only != null) {
      only.forEach(layer -> tensors.addAll(Layers.tensors(spec, layer)));
    }
    except.forEach(layer -> tensors.removeAll(Layers.tensors(spec, layer)));
    file.loadInto(state, tensors);
    return model;
  }

  private static boolean isUnder(String name, String prefix) {
    return name.equals(prefix) || name.startsWith(prefix + ".");
  }
}
