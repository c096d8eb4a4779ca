package dev.synapt.internal;

import dev.synapt.Layer;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.List;

/** A layer of one model. */
final class LayerView implements Layer {
  private final State state;
  private final int index;
  private final LayerSpec spec;

  LayerView(State state, int index) {
    this.state = state;
    this.index = index;
    spec = state.spec().layers().get(index);
  }

  @Override
  public String name() {
    return spec.name();
  }

  @Override
  public int[] shape() {
    return array(spec.shape());
  }

  @Override
  public List<String> parameterNames() {
    return spec.tensors().stream().map(TensorSpec::name).toList();
  }

  @Override
  public float[] parameter(String name) {
    return state.engine().read(tensor(name));
  }

  @Override
  public int[] parameterShape(String name) {
    return array(tensor(name).shape());
  }

  @Override
  public float[] activations(float[] inputs) {
    float[] outputs = state.engine().activations(index, inputs, state.samples(inputs));
    state.ids().clear(spec, inputs, outputs);
    return outputs;
  }

  @Override
  public String toString() {
    return spec.name() + ": " + spec.kind() + " " + spec.shape();
  }

  private TensorSpec tensor(String name) {
    return spec.tensors().stream()
        .filter(tensor -> tensor.field().equals(name) || tensor.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    spec.name()
                        + " has no parameter \""
                        + name
                        + "\". It has "
                        + parameterNames()
                        + "."));
  }

  private static int[] array(List<Integer> shape) {
    return shape.stream().mapToInt(Integer::intValue).toArray();
  }
}
