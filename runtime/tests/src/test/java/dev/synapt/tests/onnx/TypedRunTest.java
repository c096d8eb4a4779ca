package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.FLOAT;
import static dev.synapt.tests.onnx.Sketch.INT64;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.tests.support.Compiled;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The forms of {@code run} that have a parameter for each port, as a user's code calls them. */
class TypedRunTest {
  private static final String PROGRAM =
      """
      import com.sun.management.ThreadMXBean;
      import dev.synapt.*;
      import dev.synapt.annotation.*;
      import java.lang.management.ManagementFactory;
      import java.util.*;

      public class Program {
        @FromOnnx(value = "m.onnx", ports = @Port(name = "input_ids", max = 8))
        interface Net extends Model {}

        public static List<String> lines() {
          Net net = Program_NetImpl.pretrained();
          net.use(Backend.PORTABLE);
          long[] ids = {2, 0, 1, 1};
          float[] gains = {1, 10};
          Tensor result = Program_NetImpl.run(net, 2, 2, ids, gains).v1();

          ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
          float[] into = new float[5];
          long bytes = 1;
          for (int stretch = 0; stretch < 100 && bytes > 0; stretch++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int length = 1; length <= 2; length++) {
              Program_NetImpl.run(net, 2, length, ids, gains, into);
            }
            bytes = threads.getCurrentThreadAllocatedBytes() - before;
          }

          String error = "";
          try {
            Program_NetImpl.run(net, 2, 3, ids, gains, into);
          } catch (IllegalArgumentException e) {
            error = e.getMessage();
          }
          return List.of(
              result + " " + Arrays.toString(result.floats()),
              Arrays.toString(into),
              bytes + " bytes",
              error);
        }
      }
      """;

  @Test
  void theyGiveTheOutputsAndOneAllocatesNothing(@TempDir Path folder)
      throws ReflectiveOperationException {
    Sketch s = new Sketch(17);
    String picked =
        s.op(
            "Gather",
            s.floats(List.of(3), 5, 6, 7),
            s.input("input_ids", INT64, "batch", "length"));
    s.op("Mul", picked, s.input("gain", FLOAT, "batch", 1));
    s.write(folder.resolve("m.onnx"));
    Compiled compiled = Compiled.of("Program", PROGRAM, "-Asynapt.modelDir=" + folder);

    List<?> lines =
        (List<?>) compiled.loader().loadClass("Program").getMethod("lines").invoke(null);
    assertThat(lines.subList(0, 3))
        .isEqualTo(
            List.of(
                "float[2, 2] [7.0, 5.0, 60.0, 60.0]", "[7.0, 5.0, 60.0, 60.0, 0.0]", "0 bytes"));
    assertThat(lines.get(3)).asString().contains("input_ids", "4", "6");
  }
}
