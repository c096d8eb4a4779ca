package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Pass;
import dev.synapt.internal.engine.Program;
import dev.synapt.internal.engine.Use;
import dev.synapt.internal.spec.NetSpec;
import java.lang.reflect.Array;
import java.util.List;
import java.util.Set;

/**
 * One plan for one model: it launches the passes, and owns their constants and what they derive
 * from the weights.
 */
final class Passes {
  private static final int STALE = Integer.MAX_VALUE;

  private final DevicePlan plan;
  private final Queue queue;
  private final Executable executable;
  private final Slots slots;

  /** The derived arrays serve every pass whose first learning tensor is this one or a later one. */
  private int readiness = STALE;

  Passes(
      NetSpec net,
      DevicePlan plan,
      Queue queue,
      Executable executable,
      Memory memory,
      List<DeviceArray> parameters) {
    this.plan = plan;
    this.queue = queue;
    this.executable = executable;
    List<Integer> constants =
        plan.arrays().stream()
            .filter(slot -> slot.use() == Use.CONSTANT)
            .map(Program.Slot::number)
            .toList();
    Object[] values = net.constants().load(constants);
    slots = new Slots(plan);
    slots.bind(Use.PARAMETER, parameters);
    int[] bounds = net.ports().bounds(plan.chunk());
    slots.fit(memory, "transforming the weights", Set.of(Use.DERIVED, Use.CONSTANT), bounds, 1);
    for (int i = 0; i < values.length; i++) {
      DeviceArray array = slots.port(Use.CONSTANT, constants.get(i));
      long room = array.length() / (values[i] instanceof long[] ? 2 : 1);
      queue.write(array, values[i], 0, (int) Math.min(room, Array.getLength(values[i])));
    }
  }

  DevicePlan plan() {
    return plan;
  }

  /** A new set of slots, with only the constants, the parameters and what is derived from them. */
  Slots slots() {
    return new Slots(slots);
  }

  /** Notes that the parameters have changed. */
  void invalidate() {
    readiness = STALE;
  }

  /** Brings the derived arrays up to date for what that chunk wants. */
  void prepare(DeviceChunk chunk) {
    if (chunk.firstLearning < readiness) {
      run(Pass.PREPARE, chunk);
      readiness = chunk.firstLearning;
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
    run(plan.commands(pass, stage), chunk);
  }

  private void run(List<DevicePlan.Command> commands, DeviceChunk chunk) {
    for (DevicePlan.Command command : commands) {
      if (command instanceof DevicePlan.Loop loop) {
        int trips = (int) loop.trips().evaluate(chunk.numbers);
        for (int trip = 0; trip < trips; trip++) {
          chunk.numbers[loop.counter()] = loop.down() ? trips - 1 - trip : trip;
          run(loop.body(), chunk);
        }
      } else {
        launch((DevicePlan.Launch) command, chunk);
      }
    }
  }

  private void launch(DevicePlan.Launch launch, DeviceChunk chunk) {
    int[] ends = new int[launch.shares().size()];
    long groups = 0;
    for (int i = 0; i < ends.length; i++) {
      DevicePlan.Share share = launch.shares().get(i);
      groups += chunk.needs(share) ? Math.max(0, share.groups().evaluate(chunk.numbers)) : 0;
      ends[i] = Math.toIntExact(groups);
    }
    if (groups > 0) {
      DeviceKernel kernel = queue.kernel(executable, launch.kernel());
      launch.slots().forEach(slot -> kernel.with(chunk.slots.get(slot)));
      launch.numbers().forEach(place -> kernel.with(chunk.numbers[place]));
      for (int i = 0; i < ends.length - 1; i++) {
        kernel.with(ends[i]);
      }
      kernel.launch(groups * launch.workers(), launch.workers());
    }
  }
}
