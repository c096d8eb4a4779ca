package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Use;
import java.util.Set;

/** A few samples on their way through a plan, with the arrays that are theirs alone. */
final class DeviceChunk {
  private static final Set<Use> OWN =
      Set.of(
          Use.CHUNK,
          Use.INPUT,
          Use.OUTPUT,
          Use.TARGET,
          Use.INPUT_GRADIENT,
          Use.ROW_WEIGHT,
          Use.COST,
          Use.KEY);

  final Slots slots;

  /** The number of samples. */
  int samples;

  /** The place of the first of them in the batch. */
  int first;

  /** The number of samples in the batch. */
  int batch;

  /** Whether the backward pass goes on to the network's input. */
  boolean wantsInputGradient;

  DeviceChunk(Slots shared, Memory memory, String purpose) {
    slots = new Slots(shared);
    slots.allocate(memory, purpose, OWN, 1);
  }

  /** The value of a kernel's int parameter. */
  int number(String name) {
    return switch (name) {
      case "n" -> samples;
      case "first" -> first;
      case "batch" -> batch;
      default -> throw new IllegalStateException("A kernel asks for the number " + name + ".");
    };
  }
}
