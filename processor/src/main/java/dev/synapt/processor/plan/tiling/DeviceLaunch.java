package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan.Need;
import dev.synapt.processor.ir.Plan.Rounds;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import java.util.List;

/**
 * One launch on a device.
 *
 * @param rounds the loops in which the host repeats it. Any further loops of its steps are the
 *     kernel's own.
 */
public record DeviceLaunch(Kind kind, List<DeviceStep> steps, List<Rounds> rounds) {
  /** The most work-items in a group on a GPU. */
  public static final int WORKERS = 256;

  /** How the work-groups share the steps. */
  public enum Kind {
    /** One step, in long tasks for a CPU. */
    TASKS,
    /** Steps that do not depend on each other, each with work-groups of its own. */
    SIDE_BY_SIDE,
    /** Sweeps through which each work-group takes one sample, with barriers between them. */
    IN_TURN
  }

  /** Some of a launch's work-groups, and when they are needed. */
  public record Share(Size groups, Need need) {}

  /** The work-items in a group. */
  public int workers() {
    if (kind == Kind.TASKS) {
      return 1;
    }
    return steps.stream()
        .filter(step -> step.kernel() instanceof Contraction)
        .mapToInt(step -> step.tile().workers())
        .findFirst()
        .orElse(WORKERS);
  }

  /** Its work-groups, in the order of their numbers. */
  public List<Share> shares() {
    if (kind == Kind.IN_TURN) {
      Need need = steps.stream().map(step -> step.step().need()).reduce(Need::or).orElseThrow();
      return List.of(new Share(Kernel.SAMPLES.size(), need));
    }
    return steps.stream().map(step -> new Share(groups(step), step.step().need())).toList();
  }

  private Size groups(DeviceStep step) {
    if (kind == Kind.TASKS) {
      return DeviceTasks.of(step).count();
    }
    return step.kernel() instanceof Sweep sweep
        ? Range.volume(sweep.parallel()).ceilOver(workers())
        : step.tile().count().times(step.parts().count());
  }
}
