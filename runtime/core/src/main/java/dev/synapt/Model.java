package dev.synapt;

import java.nio.file.Path;
import java.util.List;

/**
 * A network with its weights. Your annotated interface extends this one, and the generated class
 * implements both.
 *
 * <pre>{@code
 * Digits net = DigitsImpl.load(Path.of("digits.safetensors"));
 * float[] probabilities = net.predict(image);
 * }</pre>
 *
 * <p>Every array is in PyTorch's order, with samples back to back. Any number of threads may use a
 * model at once. As many predict as there are cores, and the rest wait their turn. A prediction
 * sees all of a change to the weights, such as {@link Weights#loadInto}, or none of it.
 */
public interface Model extends AutoCloseable {
  /** Returns the last layer's output for one or more samples. It runs on the calling thread. */
  float[] predict(float[] inputs);

  /** Writes the outputs for any number of samples. On the CPU it allocates nothing once warm. */
  void predict(float[] inputs, float[] outputs);

  /** Differentiates the mean loss of {@link #predict(float[])} over these samples. */
  Gradient gradient(float[] inputs, float[] targets);

  /** Returns a copy of a saved tensor, such as {@code "conv1.weight"}. */
  float[] parameter(String name);

  /** Replaces a saved tensor. */
  void setParameter(String name, float[] values);

  /** The layers, in the order declared. */
  List<Layer> layers();

  /**
   * Writes the model as safetensors. An earlier file stays whole if this fails.
   *
   * @throws java.io.UncheckedIOException if the file cannot be written
   */
  void save(Path file);

  /** The back end in use. */
  Backend backend();

  /**
   * Moves the model, with its present weights, to another back end. Training that the calling
   * thread has under way, in a listener of {@code fit} or an open {@link Backprop}, goes on there.
   *
   * @throws IllegalStateException with the cause, if that back end is unavailable or another thread
   *     is training the model; the model then stays where it was
   */
  void use(Backend backend);

  /**
   * Frees the memory that the model holds on an OpenCL device, its weights included, so that using
   * it afterwards throws. On the CPU it frees the predictions' workspaces, and the model stays
   * usable.
   */
  @Override
  void close();
}
