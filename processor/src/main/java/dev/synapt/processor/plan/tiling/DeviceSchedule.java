package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Rounds;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.plan.tiling.DeviceLaunch.Kind;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Turns a plan's steps into launches. A launch costs a GPU some microseconds and few steps fill one
 * alone, so there each step joins the earliest launch that its data allows.
 */
public final class DeviceSchedule {
  /** Apple's drivers bind at most 31 buffers to a kernel. */
  private static final int MOST_ARRAYS = 28;

  private static final int MOST_STEPS = 8;

  /** The sums whose parts may be under way at once on a GPU. */
  private static final int ARRAYS_OF_PARTS = 4;

  private final Plan plan;
  private final boolean gpu;
  private final TreeMap<Integer, Long> partials = new TreeMap<>();
  private int splits;

  /** A schedule for the GPU tiling, or else for the CPU's. */
  public DeviceSchedule(Plan plan, boolean gpu) {
    this.plan = plan;
    this.gpu = gpu;
  }

  /** The place of a buffer's array. Those for the parts of sums follow the plan's own. */
  public int slot(Buffer buffer) {
    return buffer.role().equals(DeviceSums.PARTIALS)
        ? plan.slots().size() + buffer.number()
        : Objects.requireNonNull(plan.slotOf().get(buffer));
  }

  /** The lengths of the arrays for the parts of sums, in the launches so far. */
  public List<Long> partials() {
    return List.copyOf(partials.values());
  }

  /** The launches that do these steps. */
  public List<DeviceLaunch> launches(List<Step> steps) {
    List<DeviceLaunch> launches = new ArrayList<>();
    for (int at = 0; at < steps.size(); ) {
      Step step = steps.get(at);
      int chain = gpu ? DeviceChain.length(steps, at, this::slot, MOST_ARRAYS) : 0;
      if (chain > 0) {
        launches.add(DeviceChain.launch(steps, at, chain));
      } else {
        split(step).forEach(piece -> place(piece, launches));
      }
      at += Math.max(1, chain);
    }
    return launches;
  }

  private List<DeviceStep> split(Step step) {
    int array = gpu ? splits % ARRAYS_OF_PARTS : 0;
    List<DeviceStep> pieces = DeviceSums.split(step, plan.chunk(), gpu, array);
    if (pieces.size() > 1) {
      splits++;
      for (Buffer parts : pieces.get(0).kernel().written()) {
        partials.merge(array, parts.length().most(), Math::max);
      }
    }
    return pieces;
  }

  private void place(DeviceStep step, List<DeviceLaunch> launches) {
    List<Rounds> rounds = step.step().rounds();
    int host = -1;
    for (int i = launches.size() - 1; gpu && i >= 0; i--) {
      DeviceLaunch earlier = launches.get(i);
      if (!earlier.rounds().equals(rounds)
          || earlier.steps().stream().anyMatch(other -> depends(step, other))) {
        break;
      }
      host = takes(earlier, step) ? i : host;
    }
    if (host < 0) {
      launches.add(new DeviceLaunch(gpu ? Kind.SIDE_BY_SIDE : Kind.TASKS, List.of(step), rounds));
    } else {
      launches.set(
          host, new DeviceLaunch(Kind.SIDE_BY_SIDE, with(launches.get(host), step), rounds));
    }
  }

  private boolean takes(DeviceLaunch launch, DeviceStep step) {
    List<DeviceStep> all = with(launch, step);
    Set<Integer> arrays = new HashSet<>();
    all.forEach(each -> arrays.addAll(slots(each.kernel().buffers())));
    return launch.kind() == Kind.SIDE_BY_SIDE
        && all.size() <= MOST_STEPS
        && arrays.size() <= MOST_ARRAYS
        && all.stream()
                .filter(each -> each.kernel() instanceof Contraction)
                .map(each -> each.tile().workers())
                .distinct()
                .count()
            <= 1;
  }

  /** Whether either writes an array that the other touches. */
  private boolean depends(DeviceStep one, DeviceStep other) {
    return !Collections.disjoint(slots(one.kernel().written()), slots(other.kernel().buffers()))
        || !Collections.disjoint(slots(one.kernel().buffers()), slots(other.kernel().written()));
  }

  private Set<Integer> slots(Collection<Buffer> buffers) {
    return buffers.stream().map(this::slot).collect(Collectors.toSet());
  }

  private static List<DeviceStep> with(DeviceLaunch launch, DeviceStep step) {
    List<DeviceStep> steps = new ArrayList<>(launch.steps());
    steps.add(step);
    return steps;
  }
}
