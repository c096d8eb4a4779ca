package dev.synapt.internal.opencl;

import org.jocl.Pointer;
import org.jocl.cl_mem;

/**
 * Floats on a device. A long takes the room of two.
 *
 * @param argument the handle as a kernel's argument
 */
record DeviceArray(cl_mem handle, Pointer argument, long length) {
  /** The size of the buffer behind that many floats. OpenCL has no empty buffers. */
  static long bytes(long length) {
    return Math.max(1, length) * Float.BYTES;
  }
}
