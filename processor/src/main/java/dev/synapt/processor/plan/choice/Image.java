package dev.synapt.processor.plan.choice;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Kernel;

/** The sizes of {@code [images, channels, height, width]}. */
public record Image(Size images, Size channels, Size height, Size width) {
  /** The sizes of a value with four axes. */
  public static Image of(Value value) {
    return new Image(value.size(0), value.size(1), value.size(2), value.size(3));
  }

  /** Roughly the number of positions. */
  public long pixels() {
    return Kernel.typical(images) * Kernel.typical(height) * Kernel.typical(width);
  }
}
