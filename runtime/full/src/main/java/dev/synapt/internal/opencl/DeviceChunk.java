package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Use;
import dev.synapt.internal.spec.Ports;
import java.util.Set;

/** A few samples on their way through a plan, with the arrays that are theirs alone. */
final class DeviceChunk {
  /** The uses of those arrays. */
  static final Set<Use> OWN =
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

  /** The values of the names in the plan's formulas. */
  final int[] numbers;

  /** Whether each tensor's gradient is wanted, by index. */
  boolean[] learns = {};

  /** The first tensor whose gradient is wanted, or −1 if that of the network's input is. */
  int firstLearning = Integer.MAX_VALUE - 1;

  private final Ports ports;
  private final int n;

  /** A chunk whose arrays are still to {@link Slots#fit}. */
  DeviceChunk(Ports ports, DevicePlan plan, Slots shared) {
    this.ports = ports;
    slots = new Slots(shared);
    numbers = plan.numbers();
    n = plan.lengths();
  }

  /** Takes the inputs' lengths, and {@code count} samples of a batch from {@code first} on. */
  void take(int[] lengths, int first, int count, int batch) {
    System.arraycopy(lengths, 0, numbers, 0, n);
    numbers[n] = count;
    numbers[n + 1] = first;
    numbers[n + 2] = batch;
  }

  int samples() {
    return numbers[n];
  }

  /** The place of the first sample in the batch. */
  int first() {
    return numbers[n + 1];
  }

  /** Whether these work-groups serve a gradient that is wanted. */
  boolean needs(DevicePlan.Share share) {
    int tensor = share.tensor();
    return firstLearning <= tensor && (!share.alone() || tensor < 0 || learns[tensor]);
  }

  /** With ids that are filled up, clears what no kernel will write. */
  void clearFilling(Queue queue) {
    if (ports.filled() && n > 0 && numbers[0] < ports.lengths().get(0).most()) {
      for (Use use : new Use[] {Use.OUTPUT, Use.INPUT_GRADIENT}) {
        if (slots.has(use, 0)) {
          queue.fill(slots.port(use), 0);
        }
      }
    }
  }

  /** Throws if a guard found an index out of range in the forward pass. */
  void checkGuards(Queue queue) {
    for (int guard = 0; guard < ports.guards().size(); guard++) {
      int port = ports.outputs().size() + guard;
      if (slots.has(Use.OUTPUT, port)) {
        long[] offenders = new long[samples()];
        queue.read(slots.port(Use.OUTPUT, port), offenders.length).into(offenders, 0);
        ports.check(guard, offenders, offenders.length, numbers);
      }
    }
  }
}
