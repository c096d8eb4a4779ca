package dev.synapt.internal.opencl;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jocl.CL;
import org.jocl.Pointer;
import org.jocl.cl_command_queue;

/**
 * Copies floats to and from the start of a device's array, through buffers that all models share.
 *
 * <p>The buffers are direct, since JOCL holds up the garbage collector while a driver has a Java
 * array. The copies block, since JOCL starts a thread to wait for each one that does not.
 */
final class Copies {
  private static final int PIECE = 1 << 19;
  private static final Deque<FloatBuffer> IDLE = new ConcurrentLinkedDeque<>();

  private Copies() {}

  static void write(cl_command_queue queue, DeviceArray to, float[] values, int from, int count) {
    FloatBuffer buffer = take();
    for (int done = 0; done < count; done += PIECE) {
      int length = Math.min(PIECE, count - done);
      buffer.put(0, values, from + done, length);
      long start = (long) done * Float.BYTES;
      long size = (long) length * Float.BYTES;
      Pointer host = Pointer.to(buffer);
      Status.check(
          CL.clEnqueueWriteBuffer(queue, to.handle(), true, start, size, host, 0, null, null),
          "copy to the device");
    }
    IDLE.push(buffer);
  }

  static void read(cl_command_queue queue, DeviceArray from, float[] values, int to, int count) {
    FloatBuffer buffer = take();
    for (int done = 0; done < count; done += PIECE) {
      int length = Math.min(PIECE, count - done);
      long start = (long) done * Float.BYTES;
      long size = (long) length * Float.BYTES;
      Pointer host = Pointer.to(buffer);
      Status.check(
          CL.clEnqueueReadBuffer(queue, from.handle(), true, start, size, host, 0, null, null),
          "copy from the device");
      buffer.get(0, values, to + done, length);
    }
    IDLE.push(buffer);
  }

  private static FloatBuffer take() {
    FloatBuffer idle = IDLE.poll();
    return idle != null
        ? idle
        : ByteBuffer.allocateDirect(PIECE * Float.BYTES)
            .order(ByteOrder.nativeOrder())
            .asFloatBuffer();
  }
}
