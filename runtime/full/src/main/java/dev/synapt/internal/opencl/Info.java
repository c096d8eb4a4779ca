package dev.synapt.internal.opencl;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import org.jocl.Pointer;
import org.jocl.Sizeof;
import org.jspecify.annotations.Nullable;

/** One of OpenCL's {@code clGet…Info} calls, which are made once for the size and once to read. */
@FunctionalInterface
interface Info {
  int ask(long size, @Nullable Pointer into, long @Nullable [] needed);

  static ByteBuffer bytes(Info query) {
    long[] size = new long[1];
    Status.check(query.ask(0, null, size), "answer a query");
    // JOCL drops an answer that the JVM has it write to a copy of an array, as -Xcheck:jni does.
    ByteBuffer answer = ByteBuffer.allocateDirect(Math.toIntExact(size[0]));
    if (size[0] > 0) {
      Status.check(query.ask(size[0], Pointer.to(answer), null), "answer a query");
    }
    return answer.order(ByteOrder.nativeOrder());
  }

  static String text(Info query) {
    return StandardCharsets.UTF_8.decode(bytes(query)).toString().trim();
  }

  /** The first {@code size_t} of the answer. */
  static long size(Info query) {
    ByteBuffer answer = bytes(query);
    return Sizeof.size_t == Long.BYTES ? answer.getLong() : answer.getInt();
  }
}
