package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Batch;
import dev.synapt.internal.engine.Chunk;
import dev.synapt.internal.engine.Use;
import dev.synapt.internal.spec.NetSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes rows of a batch to a chunk on the device, and its results back. The arrays that it fills
 * exist twice, so that the next rows go up while kernels still read the last ones.
 */
final class Feed {
  private static final float[][] NONE = {};

  final DeviceChunk chunk;

  private final Queue queue;
  private final Chunk host;
  private final int inputSize;
  private final int outputSize;
  private final List<Use> ports;
  private final List<DeviceArray> spares;

  /** Whether every command that used the spare arrays is known to have ended. */
  private boolean sparesIdle = true;

  private Queue.@Nullable Reading outputs;
  private Queue.@Nullable Reading costs;

  Feed(NetSpec net, DevicePlan plan, Queue queue, Memory memory, Slots shared) {
    this.queue = queue;
    String purpose = "training " + net.name();
    chunk = new DeviceChunk(net.ports(), plan, shared);
    chunk.slots.fit(memory, purpose, DeviceChunk.OWN, net.ports().bounds(plan.chunk()), 1);
    host = new Chunk(net, plan, NONE, NONE, true);
    inputSize = net.inputSize();
    outputSize = net.outputSize();
    ports =
        Stream.of(Use.INPUT, Use.TARGET, Use.ROW_WEIGHT, Use.KEY)
            .filter(use -> chunk.slots.has(use, 0))
            .toList();
    long[] lengths = ports.stream().mapToLong(use -> chunk.slots.port(use).length()).toArray();
    spares = new ArrayList<>(memory.allocate(purpose, lengths));
  }

  /** Sends {@code count} rows, starting at {@code from}. */
  void send(Batch rows, int from, int count) {
    host.fill(rows, from, count);
    if (!sparesIdle) {
      queue.finish();
    }
    sparesIdle = false;
    for (int i = 0; i < ports.size(); i++) {
      Use use = ports.get(i);
      DeviceArray next = spares.get(i);
      switch (use) {
        case INPUT -> queue.upload(next, host.input, count * inputSize);
        case TARGET -> queue.upload(next, host.target, count * outputSize);
        case ROW_WEIGHT -> queue.upload(next, host.rowWeight, count);
        default -> queue.upload(next, host.key, count);
      }
      spares.set(i, chunk.slots.port(use));
      chunk.slots.bindPort(use, next);
    }
    queue.endUploads();
    chunk.take(host.sizes, from, count, rows.size());
    chunk.clearFilling(queue);
  }

  /** Sends its rows of the gradient of the batch's outputs. */
  void sendOutputGradient(float[] ofBatch) {
    if (!chunk.slots.has(Use.TARGET, 0)) {
      return;
    }
    queue.write(
        chunk.slots.port(Use.TARGET),
        ofBatch,
        chunk.first() * outputSize,
        chunk.samples() * outputSize);
  }

  /** Asks for the outputs. {@link #receiveOutputs} must follow. */
  void requestOutputs() {
    outputs = queue.read(chunk.slots.port(Use.OUTPUT), chunk.samples() * outputSize);
  }

  /** Asks for the costs. {@link #receiveLoss} must follow. */
  void requestCosts() {
    costs = queue.read(chunk.slots.port(Use.COST), chunk.samples());
  }

  /** Writes its rows of the batch's outputs. */
  void receiveOutputs(float[] ofBatch) {
    receive(outputs, ofBatch, chunk.first() * outputSize);
  }

  /** The sum of the rows' weighted costs. It does not wait for later commands. */
  double receiveLoss() {
    receive(costs, host.cost, 0);
    return host.loss();
  }

  /** Writes its rows of the gradient of the batch's inputs. */
  void receiveInputGradient(float[] ofBatch) {
    if (!chunk.slots.has(Use.INPUT_GRADIENT, 0)) {
      int start = chunk.first() * inputSize;
      Arrays.fill(ofBatch, start, start + chunk.samples() * inputSize, 0);
      return;
    }
    queue
        .read(chunk.slots.port(Use.INPUT_GRADIENT), chunk.samples() * inputSize)
        .into(ofBatch, chunk.first() * inputSize);
  }

  /** Commands run in order, so once a result is here, all that came before the rows has ended. */
  private void receive(Queue.@Nullable Reading reading, float[] values, int to) {
    Objects.requireNonNull(reading).into(values, to);
    sparesIdle = true;
  }
}
