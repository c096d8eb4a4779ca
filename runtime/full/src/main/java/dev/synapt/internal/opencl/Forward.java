package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Call;
import dev.synapt.internal.engine.Chunk;
import dev.synapt.internal.engine.Pass;
import dev.synapt.internal.engine.Program;
import dev.synapt.internal.engine.Use;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.Ports;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes samples through a plan's forward pass, with every layer in prediction mode. */
final class Forward {
  /** Where arrays grow with a call, a chunk takes as many samples as fit in this many floats. */
  private static final long BUDGET = 1 << 25;

  private static final float[][] NONE = {};

  private final NetSpec net;
  private final Ports ports;
  private final Passes passes;
  private final DevicePlan plan;
  private final Queue queue;
  private final Memory memory;
  private final DeviceChunk chunk;
  private final Set<Use> own = EnumSet.copyOf(DeviceChunk.OWN);

  /** Finds the longest of some samples that are filled up. */
  private @Nullable Chunk measuring;

  private float[] floats = {};
  private long[] longs = {};

  /** Allocates the arrays, unless they grow with each call. If they do not fit, none is kept. */
  Forward(NetSpec net, Passes passes, Queue queue) {
    this.net = net;
    this.passes = passes;
    this.queue = queue;
    ports = net.ports();
    plan = passes.plan();
    memory = queue.memory();
    chunk = new DeviceChunk(ports, plan, passes.slots());
    own.add(Use.WORKER);
    try {
      chunk.slots.bind(Use.MODE, memory.allocate("running " + net.name(), 1).get(0));
      if (!ports.grows()) {
        fit(ports.bounds(plan.chunk()));
      }
    } catch (RuntimeException | Error failure) {
      memory.close();
      throw failure;
    }
  }

  /** The most samples that go through together. */
  int capacity() {
    return plan.chunk();
  }

  /** Predicts up to {@link #capacity} samples, starting with {@code from}. */
  void predict(float[] inputs, float[] outputs, int from, int count) {
    forward(inputs, from, count);
    int size = net.outputSize();
    queue.read(chunk.slots.port(Use.OUTPUT), count * size).into(outputs, from * size);
  }

  /** A layer's outputs. Only a training plan keeps them. */
  float[] activations(int layer, float[] inputs, int count) {
    Program.View view = plan.viewOf(layer);
    int size = NetSpec.size(net.layers().get(layer).shape());
    int[] bounds = ports.bounds(1);
    int together = ports.lengths().isEmpty() ? plan.chunk() : 1;
    boolean whole = plan.arrays().get(view.slot()).whole();
    float[] values = new float[Math.multiplyExact(count, size)];
    for (int done = 0; done < count; done += together) {
      int samples = Math.min(together, count - done);
      forward(inputs, done, samples);
      DeviceArray array = chunk.slots.get(view.slot());
      int stride = (int) plan.sampleStride(layer).evaluate(chunk.numbers);
      int room = (int) (array.length() / (whole ? 2 : 1));
      int length = stride == 0 || together == 1 ? room : Math.min(room, samples * stride);
      Object laidOut = staging(!whole, length);
      queue.read(array, length).into(laidOut, 0);
      for (int s = 0; s < samples; s++) {
        view.read(chunk.numbers, bounds, laidOut, s * stride, values, (done + s) * size);
      }
    }
    return values;
  }

  /** Computes a call's outputs. */
  void run(Call call) {
    int[] sizes = call.sizes.clone();
    int n = plan.lengths();
    sizes[n] = Math.min(plan.chunk(), call.samples);
    if (ports.grows()) {
      while (sizes[n] > 1 && chunk.slots.floats(own, sizes) > BUDGET) {
        sizes[n] = (sizes[n] + 1) / 2;
      }
      fit(sizes);
    }
    for (int done = 0; done < call.samples; done += sizes[n]) {
      int count = Math.min(sizes[n], call.samples - done);
      chunk.take(sizes, 0, count, count);
      for (int i = 0; i < ports.inputs().size(); i++) {
        Ports.Port port = ports.inputs().get(i);
        if (chunk.slots.has(Use.INPUT, i)) {
          int length = count * call.sampleSize(port);
          Object values = staging(port.holdsFloats(), length);
          call.readInput(i, done, count, values);
          queue.write(chunk.slots.port(Use.INPUT, i), values, 0, length);
        }
      }
      launch();
      for (int i = 0; i < ports.outputs().size(); i++) {
        Ports.Port port = ports.outputs().get(i);
        int length = count * call.sampleSize(port);
        if (length > 0) {
          Object values = staging(port.holdsFloats(), length);
          queue.read(chunk.slots.port(Use.OUTPUT, i), length).into(values, 0);
          call.writeOutput(i, done, count, values);
        }
      }
    }
  }

  private void forward(float[] inputs, int from, int count) {
    if (ports.lengths().isEmpty()) {
      chunk.take(chunk.numbers, 0, count, count);
    } else {
      if (measuring == null) {
        measuring = new Chunk(net, plan, NONE, NONE, false);
      }
      measuring.fill(inputs, from, count);
      chunk.take(measuring.sizes, 0, count, count);
      chunk.clearFilling(queue);
    }
    if (chunk.slots.has(Use.INPUT, 0)) {
      int size = net.inputSize();
      queue.write(chunk.slots.port(Use.INPUT), inputs, from * size, count * size);
    }
    launch();
  }

  private void launch() {
    passes.prepare(chunk);
    passes.run(Pass.FORWARD, chunk);
    chunk.checkGuards(queue);
  }

  private void fit(int[] sizes) {
    String purpose = "running " + net.name();
    chunk.slots.fit(memory, purpose, own, sizes, 1);
    chunk.slots.fit(memory, purpose, Set.of(Use.BATCH), sizes, sizes[plan.lengths()]);
  }

  /** An array on the host with room for that many floats, or else longs. */
  private Object staging(boolean real, int length) {
    if (real) {
      floats = floats.length < length ? new float[length] : floats;
      return floats;
    }
    longs = longs.length < length ? new long[length] : longs;
    return longs;
  }
}
