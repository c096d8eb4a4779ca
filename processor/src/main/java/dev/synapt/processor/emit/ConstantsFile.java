package dev.synapt.processor.emit;

import dev.synapt.processor.graph.Data;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/**
 * The resource with the tensors that kernels read and that are no parameters, in the form that the
 * runtime's {@code Constants} describes.
 */
public record ConstantsFile(String name, long fingerprint, List<Data> constants) {
  private static final int BYTE_RANGE = 255;

  /** Writes it. */
  public void writeTo(OutputStream stream) throws IOException {
    DataOutputStream out = new DataOutputStream(new BufferedOutputStream(stream, 1 << 16));
    out.writeLong(fingerprint);
    for (Data data : constants) {
      write(data, out);
    }
    out.flush();
  }

  private static void write(Data data, DataOutputStream out) throws IOException {
    boolean whole = data.type().isInteger();
    int size = data.size();
    long least = Long.MAX_VALUE;
    long most = Long.MIN_VALUE;
    boolean narrow = size > 0;
    for (int i = 0; i < size && narrow; i++) {
      long value = whole ? data.integer(i) : (long) data.real(i);
      least = Math.min(least, value);
      most = Math.max(most, value);
      narrow =
          value == (short) value
              && most - least <= BYTE_RANGE
              && (whole || Double.compare((double) value, data.real(i)) == 0);
    }
    out.writeBoolean(whole);
    out.writeBoolean(narrow);
    out.writeInt(size);
    if (narrow) {
      out.writeLong(least);
    }
    for (int i = 0; i < size; i++) {
      if (narrow) {
        out.writeByte((int) ((whole ? data.integer(i) : (long) data.real(i)) - least));
      } else if (whole) {
        out.writeLong(data.integer(i));
      } else {
        out.writeFloat((float) data.real(i));
      }
    }
  }
}
