package dev.synapt.internal.opencl;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jocl.CL;
import org.jocl.Pointer;
import org.jocl.cl_mem;

/** Device arrays that are freed together: when this closes, or its queue does. */
final class Memory {
  private final Queue queue;
  private final Set<DeviceArray> arrays = new HashSet<>();
  private boolean closed;

  /** Use {@link Queue#memory}. */
  Memory(Queue queue) {
    this.queue = queue;
  }

  /** Arrays of zeros with these lengths: all of them, or an error that says what they need. */
  List<DeviceArray> allocate(String purpose, long... lengths) {
    Ledger ledger = queue.context().ledger();
    long bytes = Arrays.stream(lengths).map(DeviceArray::bytes).sum();
    ledger.book(purpose, bytes, Arrays.stream(lengths).map(DeviceArray::bytes).max().orElse(0));
    List<DeviceArray> made = new ArrayList<>();
    try {
      int[] status = new int[1];
      for (int i = 0; i < lengths.length && status[0] == CL.CL_SUCCESS; i++) {
        long size = DeviceArray.bytes(lengths[i]);
        cl_mem handle =
            CL.clCreateBuffer(queue.context().handle(), CL.CL_MEM_READ_WRITE, size, null, status);
        if (status[0] == CL.CL_SUCCESS) {
          made.add(new DeviceArray(handle, Pointer.to(handle), lengths[i]));
          status[0] = queue.tryFill(made.get(i), 0);
        }
      }
      // Drivers find the memory only when it is first written.
      int outcome = status[0] == CL.CL_SUCCESS ? queue.tryFinish() : status[0];
      if (Status.isShortage(outcome)) {
        throw ledger.shortage(
            purpose, bytes, "the driver answered " + CL.stringFor_errorCode(outcome));
      }
      Status.check(outcome, "allocate " + bytes + " bytes for " + purpose);
    } catch (RuntimeException | Error failure) {
      made.forEach(array -> CL.clReleaseMemObject(array.handle()));
      ledger.release(bytes);
      throw failure;
    }
    arrays.addAll(made);
    return made;
  }

  /** Frees some arrays early. Commands that are under way keep them until they end. */
  void free(Collection<DeviceArray> some) {
    for (DeviceArray array : some) {
      if (arrays.remove(array)) {
        CL.clReleaseMemObject(array.handle());
        queue.context().ledger().release(DeviceArray.bytes(array.length()));
      }
    }
  }

  boolean isClosed() {
    return closed;
  }

  /** Waits for the device and frees every array. Any thread may call this, and again. */
  void close() {
    synchronized (queue) {
      if (!closed) {
        closed = true;
        queue.tryFinish();
        free(List.copyOf(arrays));
        queue.forget(this);
      }
    }
  }
}
