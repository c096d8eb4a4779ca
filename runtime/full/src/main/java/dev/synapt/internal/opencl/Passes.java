package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Pass;
import dev.synapt.internal.engine.Use;
import dev.synapt.opencl.Tiling;
import java.util.List;
import java.util.Set;

/** One plan for one model: it launches the passes, and owns what they derive from the weights. */
final class Passes {
  private final DevicePlan plan;
  private final Queue queue;
  private final Executable executable;
  private final Tiling tiling;
  private final Slots slots;
  private boolean prepared;
  private boolean preparedForInput;

  Passes(
      DevicePlan plan,
      Queue queue,
      Executable executable,
      Tiling tiling,
      Memory memory,
      List<DeviceArray> parameters) {
    this.plan = plan;
    this.queue = queue;
    this.executable = executable;
    this.tiling = tiling;
    slots = new Slots(plan);
    slots.bind(Use.PARAMETER, parameters);
    slots.allocate(memory, "transforming the weights", Set.of(Use.DERIVED), 1);
  }

  DevicePlan plan() {
    return plan;
  }

  /** A new set of slots, with only the parameters and what is derived from them. */
  Slots slots() {
    return new Slots(slots);
  }

  /** Notes that the parameters have changed. */
  void invalidate() {
    prepared = false;
    preparedForInput = false;
  }

  /** Brings the derived arrays up to date for what that chunk wants. */
  void prepare(DeviceChunk chunk) {
    if (!(chunk.wantsInputGradient ? preparedForInput : prepared)) {
      run(Pass.PREPARE, chunk);
      prepared = true;
      preparedForInput = chunk.wantsInputGradient;
    }
  }

  /** Enqueues every stage of a pass. */
  void run(Pass pass, DeviceChunk chunk) {
    for (int stage = 0; stage < plan.stagesOf(pass); stage++) {
      run(pass, stage, chunk);
    }
  }

  /** Enqueues one stage. */
  void run(Pass pass, int stage, DeviceChunk chunk) {
    for (DevicePlan.Launch launch : plan.launches(pass, stage)) {
      if (!launch.optional() || chunk.wantsInputGradient) {
        DeviceKernel kernel = queue.kernel(executable, launch.kernel());
        launch.slots().forEach(slot -> kernel.with(chunk.slots.get(slot)));
        launch.numbers().forEach(name -> kernel.with(chunk.number(name)));
        DevicePlan.Size size = launch.size(tiling);
        kernel.launch(size.items(chunk.samples), size.group());
      }
    }
  }
}
