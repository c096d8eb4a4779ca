package dev.synapt.internal;

import dev.synapt.internal.spec.TensorSpec;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives a new model its weights, for the factories of generated classes. */
public final class Models {
  private Models() {}

  /** Draws the weights. A seed gives the same ones on every JDK and back end. */
  public static <M extends GeneratedModel> M create(M model, long seed) {
    return fill(
        model,
        state -> {
          // Random's algorithm is fixed by its specification, but its first values from near seeds
          // are near.
          long mixed = (seed ^ (seed >>> 31)) * 0x9E3779B97F4A7C15L;
          Random random = new Random((mixed ^ (mixed >>> 29)) * 0xBF58476D1CE4E5B9L >>> 16);
          for (TensorSpec tensor : state.spec().tensors()) {
            float[] values = new float[tensor.size()];
            for (int i = 0; i < values.length; i++) {
              values[i] =
                  tensor.deviation() == 0
                      ? tensor.mean()
                      : (float) (tensor.mean() + tensor.deviation() * random.nextGaussian());
            }
            state.engine().write(tensor, values);
          }
        });
  }

  /** Reads the weights from a file. */
  public static <M extends GeneratedModel> M load(M model, Path file) {
    return fill(model, state -> ModelFile.load(state, file));
  }

  /** Reads the weights from a stream, which is null where a resource was not found. */
  public static <M extends GeneratedModel> M load(M model, @Nullable InputStream stream) {
    return fill(
        model,
        state -> {
          if (stream == null) {
            throw new IllegalArgumentException(
                "The stream is null. If it came from getResourceAsStream, that resource is not on the class path.");
          }
          ModelFile.load(state, stream, "the stream");
        });
  }

  /** Reads the weights that the processor wrote beside the class, and closes the stream. */
  public static <M extends GeneratedModel> M pretrained(
      M model, @Nullable InputStream stream, String resource) {
    return fill(
        model,
        state -> {
          if (stream == null) {
            throw new IllegalStateException(
                "The weights "
                    + resource
                    + " are not beside "
                    + model.getClass().getName()
                    + ". The processor writes them among the class files; package them with those.");
          }
          try (stream) {
            ModelFile.loadPretrained(state, stream, resource);
          } catch (IOException e) {
            throw new UncheckedIOException("Cannot read " + resource + ".", e);
          }
        });
  }

  private static <M extends GeneratedModel> M fill(M model, Consumer<ModelState> weights) {
    try {
      weights.accept(ModelState.of(model));
      return model;
    } catch (RuntimeException | Error failure) {
      model.close();
      throw failure;
    }
  }
}
