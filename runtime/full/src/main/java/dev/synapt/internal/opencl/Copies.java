package dev.synapt.internal.opencl;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jocl.CL;
import org.jocl.Pointer;
import org.jocl.cl_command_queue;

/**
 * Copies values to and from the start of a device's array, through buffers that all models share.
 *
 * <p>The buffers are direct, since JOCL holds up the garbage collector while a driver has a Java
 * array. The copies block, since JOCL starts a thread to wait for each one that does not.
 */
final class Copies {
  private static final int PIECE_BYTES = 1 << 21;
  private static final Deque<ByteBuffer> IDLE = new ConcurrentLinkedDeque<>();

  private Copies() {}

  /** Copies from a {@code float[]} or a {@code long[]}. */
  static void write(cl_command_queue queue, DeviceArray to, Object values, int from, int count) {
    ByteBuffer buffer = take();
    int width = values instanceof long[] ? Long.BYTES : Float.BYTES;
    for (int done = 0; done < count; done += PIECE_BYTES / width) {
      int length = Math.min(PIECE_BYTES / width, count - done);
      if (values instanceof long[] longs) {
        buffer.asLongBuffer().put(0, longs, from + done, length);
      } else {
        buffer.asFloatBuffer().put(0, (float[]) values, from + done, length);
      }
      long start = (long) done * width;
      long size = (long) length * width;
      Pointer host = Pointer.to(buffer);
      Status.check(
          CL.clEnqueueWriteBuffer(queue, to.handle(), true, start, size, host, 0, null, null),
          "copy to the device");
    }
    IDLE.push(buffer);
  }

  /** Copies to a {@code float[]} or a {@code long[]}. */
  static void read(cl_command_queue queue, DeviceArray from, Object values, int to, int count) {
    ByteBuffer buffer = take();
    int width = values instanceof long[] ? Long.BYTES : Float.BYTES;
    for (int done = 0; done < count; done += PIECE_BYTES / width) {
      int length = Math.min(PIECE_BYTES / width, count - done);
      long start = (long) done * width;
      long size = (long) length * width;
      Pointer host = Pointer.to(buffer);
      Status.check(
          CL.clEnqueueReadBuffer(queue, from.handle(), true, start, size, host, 0, null, null),
          "copy from the device");
      if (values instanceof long[] longs) {
        buffer.asLongBuffer().get(0, longs, to + done, length);
      } else {
        buffer.asFloatBuffer().get(0, (float[]) values, to + done, length);
      }
    }
    IDLE.push(buffer);
  }

  private static ByteBuffer take() {
    ByteBuffer idle = IDLE.poll();
    return idle != null
        ? idle
        : ByteBuffer.allocateDirect(PIECE_BYTES).order(ByteOrder.nativeOrder());
  }
}
