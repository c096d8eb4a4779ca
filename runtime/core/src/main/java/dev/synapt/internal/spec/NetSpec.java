package dev.synapt.internal.spec;

import dev.synapt.annotation.Loss;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A network's structure. The last layer is the output. */
public record NetSpec(
    String name,
    List<Integer> inputShape,
    Loss loss,
    List<LayerSpec> layers,
    Ports ports,
    Constants constants) {

  /** A structure that is never run. */
  public NetSpec(String name, List<Integer> inputShape, Loss loss, List<LayerSpec> layers) {
    this(name, inputShape, loss, layers, Ports.NONE, Constants.NONE);
  }

  /** The shape of one sample's input, or an error if only {@code run} works. */
  @Override
  public List<Integer> inputShape() {
    requirePredicts();
    return inputShape;
  }

  /** Throws unless {@code predict}, and all that stands on it, works. */
  public void requirePredicts() {
    if (!ports.predicts()) {
      throw new IllegalStateException(
          name
              + " has the inputs "
              + ports.inputs().stream().map(Ports.Port::name).toList()
              + " and the outputs "
              + ports.outputs().stream().map(Ports.Port::name).toList()
              + ". Prediction, training and activations need one float input and one float output,"
              + " of fixed shapes and with the samples first. Call run instead.");
    }
  }

  /** The last layer. */
  public LayerSpec output() {
    requirePredicts();
    return layers.get(layers.size() - 1);
  }

  /** The number of values in one sample's input. */
  public int inputSize() {
    return size(inputShape());
  }

  /** The number of values in one sample's output. */
  public int outputSize() {
    return size(output().shape());
  }

  /** Every saved tensor. A tensor's place in this list is its {@link TensorSpec#index}. */
  public List<TensorSpec> tensors() {
    List<TensorSpec> tensors = new ArrayList<>();
    for (LayerSpec layer : layers) {
      tensors.addAll(layer.tensors());
    }
    return Collections.unmodifiableList(tensors);
  }

  /** The tensor of that name, or an error that lists the names. */
  public TensorSpec tensor(String tensor) {
    List<TensorSpec> tensors = tensors();
    return tensors.stream()
        .filter(candidate -> candidate.name().equals(tensor))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    name
                        + " has no parameter \""
                        + tensor
                        + "\". It has "
                        + tensors.stream().map(TensorSpec::name).toList()
                        + "."));
  }

  /** Roughly how many operations one sample's forward pass takes. */
  public long work() {
    long work = 0;
    for (LayerSpec layer : layers) {
      long values = size(layer.shape());
      long weights = layer.tensors().stream().mapToLong(TensorSpec::size).sum();
      work +=
          values
              + weights
                  * (layer.shape().isEmpty() ? 1 : values / Math.max(1, layer.shape().get(0)));
    }
    return work;
  }

  /** The product of a shape's sizes. */
  public static int size(List<Integer> shape) {
    int size = 1;
    for (int i = 0; i < shape.size(); i++) {
      size *= shape.get(i);
    }
    return size;
  }
}
