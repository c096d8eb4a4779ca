package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Range;

/**
 * A step as a device runs it.
 *
 * @param parts for a contraction, the equal slices of its sum, each summed on its own
 * @param samples the number of samples that its tiles are chosen for
 */
public record DeviceStep(Step step, Range parts, int samples) {
  /** A step whose sum is not cut. */
  static DeviceStep whole(Step step, int samples) {
    return new DeviceStep(step, Range.of("$part", 1), samples);
  }

  /** What it computes. */
  public Kernel kernel() {
    return step.kernel();
  }

  /** A GPU's tile, if the step is a contraction. */
  public DeviceTile tile() {
    return DeviceTile.of((Contraction) step.kernel(), samples, parts.count().literal());
  }

  /** What a size is taken to be where a choice depends on it. */
  long typical(Size size) {
    return typical(size, samples);
  }

  static long typical(Size size, int samples) {
    return size.evaluate(
        symbol ->
            symbol.name().equals(Kernel.SAMPLES.name()) || symbol.equals(Kernel.BATCH)
                ? samples
                : Kernel.typical(symbol.size()));
  }
}
