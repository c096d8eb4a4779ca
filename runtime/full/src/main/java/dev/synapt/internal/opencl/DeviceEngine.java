package dev.synapt.internal.opencl;

import dev.synapt.Backend;
import dev.synapt.internal.DeviceSources;
import dev.synapt.internal.engine.Call;
import dev.synapt.internal.engine.Engine;
import dev.synapt.internal.engine.Session;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import dev.synapt.opencl.Tiling;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A model's weights on an OpenCL device. Threads take turns, since they share one queue. */
public final class DeviceEngine implements Engine {
  private final NetSpec net;
  private final Builds code;
  private final Tiling tiling;
  private final Queue queue;
  private final Memory memory;
  private final Cleaner.Cleanable cleanup;
  private final List<DeviceArray> parameters;
  private final Passes prediction;
  private final Forward predicting;
  private @Nullable Passes training;
  private @Nullable Forward inspecting;

  /** An engine whose tensors are all zero, with all that {@link #predict} needs already there. */
  public DeviceEngine(NetSpec net, DeviceSources sources, Hardware hardware, Tiling tiling) {
    if (tiling == Tiling.GPU && !hardware.holdsGroups()) {
      throw new IllegalStateException(
          "The GPU tiling needs work-groups of "
              + Hardware.GROUP
              + " with local memory, but "
              + hardware.name()
              + " allows "
              + hardware.largestGroup()
              + " with "
              + hardware.localMemory()
              + " bytes. Use the CPU tiling.");
    }
    this.net = net;
    this.code = Builds.of(sources);
    this.tiling = tiling;
    queue = new Queue(Context.of(hardware));
    cleanup = Context.CLEANER.register(this, queue::close);
    synchronized (queue) {
      try {
        memory = queue.memory();
        parameters =
            memory.allocate(
                "keeping the weights of " + net.name(),
                net.tensors().stream().mapToLong(tensor -> tensor.packing().length()).toArray());
        prediction = passes("prediction");
        predicting = new Forward(net, prediction, queue);
      } catch (RuntimeException | Error failure) {
        cleanup.clean();
        throw failure;
      }
    }
  }

  @Override
  public Backend backend() {
    return Backend.OPENCL;
  }

  @Override
  public void predict(float[] inputs, float[] outputs, int count) {
    for (int done = 0; done < count; done += predicting.capacity()) {
      int first = done;
      int samples = Math.min(predicting.capacity(), count - first);
      act(() -> predicting.predict(inputs, outputs, first, samples));
    }
  }

  @Override
  public void run(Call call) {
    act(() -> predicting.run(call));
  }

  @Override
  public float[] activations(int layer, float[] inputs, int count) {
    return ask(
        () -> {
          if (inspecting == null) {
            inspecting = new Forward(net, training(), queue);
          }
          return inspecting.activations(layer, inputs, count);
        });
  }

  @Override
  public float[] read(TensorSpec tensor) {
    return ask(() -> unpack(tensor, parameters.get(tensor.index())));
  }

  @Override
  public void write(TensorSpec tensor, float[] values) {
    act(
        () -> {
          pack(tensor, values, parameters.get(tensor.index()));
          invalidate();
        });
  }

  /** The device decides how to use its cores, so {@code threads} has no effect. */
  @Override
  public Session train(int threads) {
    return ask(() -> new DeviceSession(this, net, queue, training(), parameters));
  }

  @Override
  public void close() {
    cleanup.clean();
  }

  /** Does something with the queue to itself, unless the model is closed. */
  <T> T ask(Supplier<T> question) {
    synchronized (queue) {
      if (memory.isClosed()) {
        throw new IllegalStateException(
            net.name()
                + " no longer has its weights on this OpenCL device: it was closed or moved."
                + " To keep using a model, move it to the CPU rather than closing it.");
      }
      try {
        return question.get();
      } finally {
        Reference.reachabilityFence(this);
      }
    }
  }

  private void act(Runnable action) {
    ask(
        () -> {
          action.run();
          return true;
        });
  }

  float[] unpack(TensorSpec tensor, DeviceArray array) {
    float[] packed = new float[tensor.packing().length()];
    queue.read(array, packed.length).into(packed, 0);
    return tensor.packing().unpack(packed);
  }

  void pack(TensorSpec tensor, float[] values, DeviceArray array) {
    float[] packed = new float[tensor.packing().length()];
    tensor.packing().pack(values, packed);
    queue.write(array, packed, 0, packed.length);
  }

  /** Notes that the parameters have changed. */
  void invalidate() {
    invalidatePrediction();
    if (training != null) {
      training.invalidate();
    }
  }

  /** Notes that running statistics have changed, from which only prediction derives anything. */
  void invalidatePrediction() {
    prediction.invalidate();
  }

  private Passes training() {
    net.requirePredicts();
    if (training == null) {
      training = passes("training");
    }
    return training;
  }

  private Passes passes(String purpose) {
    Executable executable = code.executable(purpose, queue.context(), tiling);
    return new Passes(net, code.plan(purpose, tiling), queue, executable, memory, parameters);
  }
}
