package dev.synapt.internal;

import dev.synapt.Backend;
import dev.synapt.Gradient;
import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.Signature;
import dev.synapt.Tensor;
import dev.synapt.internal.spec.TensorSpec;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The base of every generated class. It adds no method without arguments to {@link Model}'s, since
 * that could be the name of a user's layer.
 */
public abstract class GeneratedModel implements Model, ModelState.Owner, Signature.Source {
  private final State state;
  private final List<Layer> layers;

  /** A model whose tensors are all zero, on the preferred back end. */
  protected GeneratedModel(Blueprint blueprint) {
    state = new State(blueprint);
    Layer[] views = new Layer[state.spec().layers().size()];
    for (int i = 0; i < views.length; i++) {
      views[i] = new LayerView(state, i);
    }
    layers = List.of(views);
  }

  @Override
  public final float[] predict(float[] inputs) {
    int count = state.samples(inputs);
    float[] outputs = new float[Math.multiplyExact(count, state.outputSize())];
    state.engine().predict(inputs, outputs, count);
    return outputs;
  }

  @Override
  public final void predict(float[] inputs, float[] outputs) {
    int count = state.samples(inputs);
    state.checkOutputs("outputs", outputs, count);
    state.engine().predict(inputs, outputs, count);
  }

  @Override
  public final Map<String, Tensor> run(Map<String, Tensor> inputs) {
    return state.calls().run(inputs);
  }

  @Override
  public final Signature describe(Class<Signature> type) {
    return state.spec().ports().signature();
  }

  @Override
  public final Gradient gradient(float[] inputs, float[] targets) {
    int count = state.samples(inputs);
    state.checkOutputs("targets", targets, count);
    return state.gradient(inputs, targets, count);
  }

  @Override
  public final float[] parameter(String name) {
    return state.engine().read(state.spec().tensor(name));
  }

  @Override
  public final void setParameter(String name, float[] values) {
    TensorSpec tensor = state.spec().tensor(name);
    if (values.length != tensor.size()) {
      throw new IllegalArgumentException(
          name
              + " has the shape "
              + tensor.shape()
              + " and so needs "
              + tensor.size()
              + " values, but the array has "
              + values.length
              + ".");
    }
    state.engine().write(tensor, values);
  }

  @Override
  public final List<Layer> layers() {
    return layers;
  }

  @Override
  public final void save(Path file) {
    ModelFile.save(state, file);
  }

  @Override
  public final Backend backend() {
    return state.engine().backend();
  }

  @Override
  public final void use(Backend backend) {
    if (backend != backend()) {
      state.moveTo(backend);
    }
  }

  @Override
  public final void useThreads(int count) {
    state.engine().useThreads(count);
  }

  @Override
  public final void close() {
    state.close();
  }

  @Override
  public final ModelState state(Class<ModelState> type) {
    return state;
  }

  @Override
  public String toString() {
    long parameters =
        state.spec().tensors().stream()
            .filter(TensorSpec::trainable)
            .mapToLong(TensorSpec::size)
            .sum();
    return state.spec().name()
        + "["
        + layers.size()
        + " layers, "
        + parameters
        + " parameters, "
        + backend()
        + "]";
  }
}
