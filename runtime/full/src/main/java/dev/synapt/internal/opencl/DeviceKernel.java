package dev.synapt.internal.opencl;

import org.jocl.CL;
import org.jocl.Pointer;
import org.jocl.Sizeof;
import org.jocl.cl_command_queue;
import org.jocl.cl_kernel;

/** A kernel on one queue. A caller gives each argument in turn, and then launches it. */
final class DeviceKernel {
  /** The work-items in a group of a kernel that takes any number. */
  private static final int USUAL_GROUP = 256;

  private final String name;
  private final cl_kernel handle;
  private final cl_command_queue queue;
  private final int largestGroup;
  private final int[] word = new int[1];
  private final Pointer toWord = Pointer.to(word);
  private final long[] global = new long[1];
  private final long[] local = new long[1];
  private int next;

  DeviceKernel(String name, Executable executable, Hardware hardware, cl_command_queue queue) {
    this.name = name;
    this.queue = queue;
    handle = executable.instantiate(name);
    long ownLimit =
        Info.size(
            (size, into, needed) ->
                CL.clGetKernelWorkGroupInfo(
                    handle, hardware.id(), CL.CL_KERNEL_WORK_GROUP_SIZE, size, into, needed));
    largestGroup = (int) Math.min(ownLimit, hardware.largestGroup());
  }

  /** The most work-items that a group of this kernel may have. */
  int largestGroup() {
    return largestGroup;
  }

  DeviceKernel with(DeviceArray array) {
    return with(Sizeof.cl_mem, array.argument());
  }

  DeviceKernel with(int number) {
    word[0] = number;
    return with(Sizeof.cl_int, toWord);
  }

  DeviceKernel with(float number) {
    return with(Float.floatToRawIntBits(number));
  }

  DeviceKernel withLong(long number) {
    return with(Sizeof.cl_long, Pointer.to(new long[] {number}));
  }

  /** Enqueues at least that many work-items in groups of any size, and returns the status. */
  int tryLaunch(long items) {
    return enqueue(items, Integer.highestOneBit(Math.min(USUAL_GROUP, largestGroup)));
  }

  /** Enqueues at least that many work-items, since OpenCL 1.2 takes only whole groups. */
  void launch(long items, int group) {
    check(enqueue(items, group));
  }

  private int enqueue(long items, int group) {
    next = 0;
    if (group > largestGroup) {
      throw new IllegalStateException(
          "The kernel "
              + name
              + " needs work-groups of "
              + group
              + ", but the driver allows it "
              + largestGroup
              + ". Use the CPU tiling: -Dsynapt.opencl.tiling=cpu.");
    }
    global[0] = (items + group - 1) / group * group;
    local[0] = group;
    return CL.clEnqueueNDRangeKernel(queue, handle, 1, null, global, local, 0, null, null);
  }

  void release() {
    CL.clReleaseKernel(handle);
  }

  private DeviceKernel with(long size, Pointer value) {
    check(CL.clSetKernelArg(handle, next++, size, value));
    return this;
  }

  private void check(int status) {
    if (status != CL.CL_SUCCESS) {
      next = 0;
      Status.check(status, "launch the kernel " + name);
    }
  }
}
