package dev.synapt.internal.opencl;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jocl.CL;
import org.jocl.cl_command_queue;
import org.jocl.cl_event;

/**
 * One model's commands, which run in order, and the owner of all that the model holds in the
 * driver. Callers hold its monitor.
 */
final class Queue {
  private final Context context;
  private final cl_command_queue commands;

  /** A second queue, whose copies overlap the first one's kernels. */
  private final cl_command_queue copies;

  private final Map<Executable, Map<String, DeviceKernel>> kernels = new HashMap<>();
  private final Set<Memory> memories = new HashSet<>();
  private boolean closed;

  Queue(Context context) {
    this.context = context;
    commands = open(context);
    try {
      copies = open(context);
    } catch (RuntimeException failure) {
      CL.clReleaseCommandQueue(commands);
      throw failure;
    }
  }

  Context context() {
    return context;
  }

  /** A new group of arrays. */
  Memory memory() {
    Memory memory = new Memory(this);
    memories.add(memory);
    return memory;
  }

  void forget(Memory memory) {
    memories.remove(memory);
  }

  /** This queue's instance of a kernel. Instances hold their arguments, and so are not shared. */
  DeviceKernel kernel(Executable executable, String name) {
    return kernels
        .computeIfAbsent(executable, key -> new HashMap<>())
        .computeIfAbsent(
            name, key -> new DeviceKernel(name, executable, context.hardware(), commands));
  }

  void fill(DeviceArray array, float value) {
    Status.check(tryFill(array, value), "fill an array");
  }

  int tryFill(DeviceArray array, float value) {
    return kernel(context.host(), "fill")
        .with(array)
        .withLong(array.length())
        .with(value)
        .tryLaunch(Math.max(1, array.length()));
  }

  /** Replaces the start of an array, after the commands so far. */
  void write(DeviceArray array, Object values, int from, int count) {
    Copies.write(commands, array, values, from, count);
  }

  /** Replaces the start of an array that no command is using. {@link #endUploads} must follow. */
  void upload(DeviceArray array, float[] values, int count) {
    Copies.write(copies, array, values, 0, count);
  }

  void endUploads() {
    Status.check(CL.clFinish(copies), "copy to the device");
  }

  /** Asks for the start of an array, which later commands must leave alone until it has arrived. */
  Reading read(DeviceArray array, int count) {
    cl_event ready = new cl_event();
    Status.check(CL.clEnqueueMarkerWithWaitList(commands, 0, null, ready), "mark its queue");
    return (values, to) -> {
      await(ready);
      Copies.read(copies, array, values, to, count);
    };
  }

  /** Values on their way from the device. */
  @FunctionalInterface
  interface Reading {
    /**
     * Waits for them and copies them to a {@code float[]} or {@code long[]}. It must be called
     * exactly once.
     */
    void into(Object values, int to);
  }

  /** Waits for an event, and releases it. */
  private void await(cl_event event) {
    try {
      flush();
      Status.check(CL.clWaitForEvents(1, new cl_event[] {event}), "finish its kernels");
    } finally {
      CL.clReleaseEvent(event);
    }
  }

  /** Starts the commands so far, and does not wait. */
  void flush() {
    Status.check(CL.clFlush(commands), "start its kernels");
  }

  /** Waits for the commands so far. */
  void finish() {
    Status.check(tryFinish(), "finish its kernels");
  }

  int tryFinish() {
    return CL.clFinish(commands);
  }

  /** Frees everything. Any thread may call this, and again. */
  synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    List.copyOf(memories).forEach(Memory::close);
    kernels.values().forEach(named -> named.values().forEach(DeviceKernel::release));
    kernels.clear();
    CL.clReleaseCommandQueue(copies);
    CL.clReleaseCommandQueue(commands);
  }

  @SuppressWarnings("deprecation") // Its successor is not in OpenCL 1.2.
  private static cl_command_queue open(Context context) {
    int[] status = new int[1];
    cl_command_queue queue =
        CL.clCreateCommandQueue(context.handle(), context.hardware().id(), 0, status);
    Status.check(status[0], "open a queue on " + context.hardware().name());
    return queue;
  }
}
