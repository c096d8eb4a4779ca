package dev.synapt.processor.emit.opencl;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.tiling.DeviceStep;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;

/**
 * One step as OpenCL C: a kernel for the CPU tiling, or a function that a GPU's kernels call.
 *
 * @param arrays the name of each of its buffers, in the order of its parameters
 * @param numbers the parameters that follow those
 * @param ofOneSample whether it is given one sample's cells of each buffer
 * @param text its parameters and body
 */
record Routine(
    DeviceStep step,
    Map<Buffer, String> arrays,
    List<Size.Symbol> numbers,
    boolean ofOneSample,
    String text) {
  /** A kernel that takes the step's buffers and then its numbers. */
  static Routine forCpu(DeviceStep step, ToIntFunction<Buffer> slot) {
    Map<Buffer, String> arrays = arrays(step);
    List<Size.Symbol> numbers = step.kernel().arguments();
    boolean apart = arrays.keySet().stream().mapToInt(slot).distinct().count() == arrays.size();
    Lines lines = open(List.of(), step.kernel(), arrays, numbers, apart);
    lines.add("int $task = get_global_id(0);");
    CpuKernel.print(step, "$task", arrays, lines);
    return new Routine(step, arrays, numbers, false, close(lines));
  }

  /**
   * A function. Before the buffers and numbers, a sweep's takes the number of a point, and a
   * contraction's that of a tile and the local memory.
   */
  static Routine forGpu(DeviceStep step, boolean ofOneSample) {
    Map<Buffer, String> arrays = arrays(step);
    List<Size.Symbol> numbers = step.kernel().arguments();
    if (step.kernel() instanceof Contraction) {
      List<String> first =
          List.of("int $tile", "local int *$rowAt", "local float *$slabA", "local float4 *$slabB");
      Lines lines = open(first, step.kernel(), arrays, numbers, false);
      new GpuProduct(step, arrays, lines).print("$tile");
      return new Routine(step, arrays, numbers, false, close(lines));
    }
    Sweep sweep = (Sweep) step.kernel();
    if (ofOneSample && sweep.lanes()) {
      Confinement confinement = new Confinement(sweep);
      sweep = sweep.rewrite(confinement);
      numbers = confinement.numbers();
    }
    Lines lines = open(List.of("int $point"), sweep, arrays, numbers, false);
    lines.add("if ($point >= " + Range.volume(sweep.parallel()) + ") return;");
    Indices.decode(lines, "$point", sweep.parallel());
    new ClPrinter(arrays, lines, "", "").point(sweep);
    return new Routine(step, arrays, numbers, ofOneSample, close(lines));
  }

  /** What it computes, and how each array is laid out. */
  String comment() {
    StringBuilder comment = new StringBuilder(ClText.comment(step.step().formula()));
    arrays.forEach(
        (buffer, name) -> {
          if (!buffer.layout().isEmpty()) {
            String samples = buffer.perSample() && !ofOneSample ? "[n]" : "";
            String line = ClText.comment(name + ": " + samples + buffer.layout());
            comment.append(line.replaceFirst(" ", "   "));
          }
        });
    return comment.toString();
  }

  /** The type of a pointer to a buffer, which may promise to be {@code apart} from all others. */
  static String pointer(Buffer buffer, boolean written, boolean apart) {
    String type = (written ? "" : "const ") + (buffer.whole() ? "long" : "float");
    return "global " + type + (apart ? " *restrict " : " *");
  }

  private static Map<Buffer, String> arrays(DeviceStep step) {
    Map<Buffer, String> arrays = Names.parameters(step.step().layer(), step.kernel());
    arrays.replaceAll((buffer, name) -> name.replace("$", ""));
    return arrays;
  }

  private static Lines open(
      List<String> first,
      Kernel kernel,
      Map<Buffer, String> arrays,
      List<Size.Symbol> numbers,
      boolean apart) {
    List<String> parameters = new ArrayList<>(first);
    arrays.forEach(
        (buffer, name) ->
            parameters.add(pointer(buffer, kernel.written().contains(buffer), apart) + name));
    numbers.forEach(number -> parameters.add("int " + number));
    return new Lines().open("(\n    " + String.join(",\n    ", parameters) + ")");
  }

  private static String close(Lines lines) {
    return ClText.settle(lines.closeTo(0).toString());
  }
}
