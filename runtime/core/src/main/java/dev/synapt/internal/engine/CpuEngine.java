package dev.synapt.internal.engine;

import dev.synapt.Backend;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A model's weights in Java arrays, with the vector or the portable kernels. */
public final class CpuEngine implements Engine {
  private final NetSpec net;
  private final Backend backend;
  private final Kernels kernels;
  private final boolean packed;
  private final float[][] parameters;
  private final Gate gate;
  private final Pool<Chunk> predicting;
  private final Pool<Chunk> inspecting;
  private volatile @Nullable Workspace prediction;
  private volatile @Nullable Workspace training;

  /** An engine whose tensors are all zero. */
  public CpuEngine(NetSpec net, Backend backend, Kernels kernels, Gate gate) {
    this.net = net;
    this.backend = backend;
    this.kernels = kernels;
    this.gate = gate;
    predicting = new Pool<>(gate, () -> prediction().chunk());
    inspecting = new Pool<>(gate, () -> training().chunk());
    packed = !(kernels instanceof StraightLine);
    List<TensorSpec> tensors = net.tensors();
    parameters = new float[tensors.size()][];
    for (TensorSpec tensor : tensors) {
      parameters[tensor.index()] = new float[packed ? tensor.packing().length() : tensor.size()];
    }
  }

  @Override
  public Backend backend() {
    return backend;
  }

  @Override
  public void predict(float[] inputs, float[] outputs, int count) {
    predict(0, inputs, outputs, count);
  }

  @Override
  public void predict(int seat, float[] inputs, float[] outputs, int count) {
    Workspace workspace = prediction();
    Program program = workspace.program();
    Chunk chunk = predicting.at(seat);
    workspace.prepare(chunk);
    for (int done = 0; done < count; done += program.chunk()) {
      chunk.fill(inputs, done, Math.min(program.chunk(), count - done));
      forward(program, chunk);
      chunk.checkGuards();
      chunk.copyOutputs(outputs, done);
    }
  }

  @Override
  public void run(Call call) {
    run(0, call);
  }

  @Override
  public void run(int seat, Call call) {
    Workspace workspace = prediction();
    Chunk chunk = predicting.at(seat);
    int count = workspace.fit(chunk, call);
    workspace.prepare(chunk);
    for (int done = 0; done < call.samples; done += count) {
      chunk.samples = Math.min(count, call.samples - done);
      chunk.batch = chunk.samples;
      for (int i = 0; i < call.inputs.length; i++) {
        call.readInput(i, done, chunk.samples, chunk.inputs[i]);
      }
      forward(workspace.program(), chunk);
      chunk.checkGuards();
      for (int i = 0; i < call.outputs.length; i++) {
        call.writeOutput(i, done, chunk.samples, chunk.outputs[i]);
      }
    }
  }

  private void forward(Program program, Chunk chunk) {
    Team team = program.isShared() ? gate.helpers().team() : null;
    if (team == null) {
      program.run(Pass.FORWARD, chunk);
    } else {
      team.forward(program, chunk);
    }
  }

  @Override
  public float[] activations(int layer, float[] inputs, int count) {
    return activations(0, layer, inputs, count);
  }

  @Override
  public float[] activations(int seat, int layer, float[] inputs, int count) {
    List<Integer> shape = net.layers().get(layer).shape();
    int size = NetSpec.size(shape);
    float[] values = new float[Math.multiplyExact(count, size)];
    Workspace workspace = training();
    Program program = workspace.program();
    Chunk chunk = inspecting.at(seat);
    workspace.prepare(chunk);
    float[] one = new float[size];
    int[] bounds = net.ports().bounds(1);
    chunk.sizes[bounds.length - 1] = 1;
    for (int sample = 0; sample < count; sample++) {
      chunk.fill(inputs, sample, 1);
      if (program instanceof StraightLine straight) {
        straight.activations(layer, chunk, one);
        System.arraycopy(one, 0, values, sample * size, size);
      } else {
        program.run(Pass.FORWARD, chunk);
        chunk.checkGuards();
        Program.View view = program.viewOf(layer);
        Object array =
            chunk.longs[view.slot()] != null ? chunk.longs[view.slot()] : chunk.arrays[view.slot()];
        view.read(chunk.sizes, bounds, array, 0, values, sample * size);
      }
    }
    return values;
  }

  @Override
  public float[] read(TensorSpec tensor) {
    return unpack(tensor, parameters[tensor.index()]);
  }

  @Override
  public void write(TensorSpec tensor, float[] values) {
    pack(tensor, values, parameters[tensor.index()]);
    invalidate();
  }

  @Override
  public Session train(int threads) {
    return new CpuSession(this, net, gate, training(), threads);
  }

  /** Drops what predictions have allocated. The next would allocate it again. */
  @Override
  public void close() {
    predicting.clear();
    inspecting.clear();
    prediction = null;
    gate.helpers().dismiss();
  }

  float[][] parameters() {
    return parameters;
  }

  float[] unpack(TensorSpec tensor, float[] array) {
    return packed ? tensor.packing().unpack(array) : array.clone();
  }

  void pack(TensorSpec tensor, float[] values, float[] array) {
    if (packed) {
      tensor.packing().pack(values, array);
    } else {
      System.arraycopy(values, 0, array, 0, array.length);
    }
  }

  /** Notes that the parameters have changed. The caller has shut the gate. */
  void invalidate() {
    invalidate(prediction);
    invalidate(training);
  }

  /** Notes that running statistics have changed, from which only prediction derives anything. */
  void invalidatePrediction() {
    invalidate(prediction);
  }

  private static void invalidate(@Nullable Workspace workspace) {
    if (workspace != null) {
      workspace.invalidate();
    }
  }

  private Workspace prediction() {
    Workspace workspace = prediction;
    return workspace != null ? workspace : startPrediction();
  }

  private synchronized Workspace startPrediction() {
    Workspace workspace = prediction;
    if (workspace == null) {
      workspace = new Workspace(net, kernels.prediction(), parameters);
      prediction = workspace;
    }
    return workspace;
  }

  private synchronized Workspace training() {
    Workspace workspace = training;
    if (workspace == null) {
      workspace = new Workspace(net, kernels.training(), parameters);
      training = workspace;
    }
    return workspace;
  }
}
