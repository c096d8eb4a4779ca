package dev.synapt.processor.emit.opencl;

import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.emit.text.Wrapping;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Need;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Plan.Rounds;
import dev.synapt.processor.plan.tiling.DeviceLaunch;
import dev.synapt.processor.plan.tiling.DeviceSchedule;
import dev.synapt.processor.plan.tiling.DeviceStep;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Writes a plan as the lines that the runtime's {@code DevicePlan} reads. They are a resource
 * rather than Java, so that a deep network costs javac nothing and meets no limit of a class file.
 */
final class LaunchList {
  static final String LEGEND =
      """
      //
      // chunk SAMPLES LENGTH...                   the most samples n in a launch, and the lengths that vary
      // counters NAME...                          those of the loops
      // array USE NUMBER TYPE LENGTH              each takes the next slot, and may serve several buffers in turn
      // view SLOT STRIDE OFFSET (SIZE STRIDE)...  where a layer's output lies
      // launch KERNEL WORK_ITEMS SLOT... NUMBER...
      //   groups COUNT [if|from TENSOR]           one line for each share of the launch's work-groups. "if": only when that
      //                                           tensor learns; "from": or an earlier one. The input counts as -1.
      """;

  private final Plan plan;
  private final Names names;
  private final String source;
  private final StringBuilder text = new StringBuilder();
  private final List<Rounds> open = new ArrayList<>();

  /** One tiling's arrays and launches, for inputs with those lengths. */
  LaunchList(Plan plan, boolean gpu, List<Size.Symbol> lengths, Names names) {
    this.plan = plan;
    this.names = names;
    text.append('\n');
    line("tiling", gpu ? "GPU" : "CPU");
    line("chunk", plan.chunk(), lengths);
    line(
        "counters",
        plan.steps().stream()
            .flatMap(step -> step.rounds().stream())
            .map(rounds -> rounds.counter().name())
            .distinct()
            .toList());
    for (int slot = 0; slot < plan.slots().size(); slot++) {
      array(plan.slots().get(slot), slot);
    }
    plan.views().forEach(this::view);
    source = launches(gpu);
  }

  /** The source of the kernels that it launches. */
  String kernels() {
    return source;
  }

  private String launches(boolean gpu) {
    DeviceSchedule schedule = new DeviceSchedule(plan, gpu);
    Map<Pass, List<List<DeviceLaunch>>> passes = new EnumMap<>(Pass.class);
    for (Pass pass : Pass.values()) {
      List<List<Plan.Step>> stages =
          plan.passes().getOrDefault(pass, List.of()).stream().map(Plan.Stage::steps).toList();
      if (pass == Pass.PREPARE && !stages.isEmpty()) {
        stages = List.of(stages.stream().flatMap(List::stream).toList());
      }
      passes.put(pass, stages.stream().map(schedule::launches).toList());
    }
    KernelFile kernels =
        new KernelFile(
            passes.values().stream().flatMap(List::stream).flatMap(List::stream).toList(),
            names,
            schedule::slot);
    int slot = plan.slots().size();
    for (long length : schedule.partials()) {
      line("array WORKER 0 float", length, "//", slot++ + ":", "PARTS_OF_SUMS");
    }
    passes.forEach((pass, stages) -> stages.forEach(stage -> stage(pass, stage, kernels)));
    return kernels.text();
  }

  @Override
  public String toString() {
    return text.toString();
  }

  private void array(Plan.Slot slot, int place) {
    Buffer owner = slot.owner();
    int slack =
        switch (slot.use()) {
          case INPUT, OUTPUT, TARGET, INPUT_GRADIENT, CONSTANT -> Buffer.SLACK;
          default -> 0;
        };
    Size length = slot.lengths().stream().reduce(Size::max).orElseThrow().plus(slack);
    line(
        "array",
        slot.use(),
        owner.number(),
        owner.whole() ? "long" : "float",
        length,
        List.of("//", place + ":", names.constant(owner)));
  }

  private void view(Plan.View view) {
    List<Size> axes = new ArrayList<>();
    for (int axis = 0; axis < view.shape().size(); axis++) {
      axes.addAll(List.of(view.shape().get(axis), view.strides().get(axis)));
    }
    Buffer buffer = view.buffer();
    Integer slot = Objects.requireNonNull(plan.slotOf().get(buffer));
    line("view", slot, buffer.perSample() ? buffer.length() : Size.ZERO, view.offset(), axes);
  }

  private void stage(Pass pass, List<DeviceLaunch> launches, KernelFile kernels) {
    line("stage", pass);
    for (DeviceLaunch launch : launches) {
      enter(launch.rounds());
      Wrapping.wrap(ClText.comment(describe(launch))).lines().forEach(this::line);
      KernelFile.Call call = kernels.call(launch);
      line("launch", call.kernel(), launch.workers(), call.slots(), call.numbers());
      for (DeviceLaunch.Share share : launch.shares()) {
        Need need = share.need();
        // What is derived for one set of learning tensors must serve all that start as late.
        String when = need.alone() && pass != Pass.PREPARE ? "if" : "from";
        line(
            "  groups",
            share.groups(),
            need.equals(Need.ALWAYS) ? List.of() : List.of(when, need.tensor()));
      }
    }
    enter(List.of());
  }

  /** A launch's layers, each with its steps. */
  private static String describe(DeviceLaunch launch) {
    Map<String, Set<String>> jobs = new LinkedHashMap<>();
    for (DeviceStep each : launch.steps()) {
      jobs.computeIfAbsent(each.step().layer(), key -> new LinkedHashSet<>())
          .add(each.step().name());
    }
    return jobs.entrySet().stream()
        .map(
            layer ->
                (layer.getKey().isEmpty() ? "" : Names.comment(layer.getKey()) + ": ")
                    + String.join(", ", layer.getValue()))
        .collect(Collectors.joining("; "));
  }

  /** Ends and begins loops until exactly these are open. */
  private void enter(List<Rounds> rounds) {
    while (open.size() > rounds.size() || !rounds.subList(0, open.size()).equals(open)) {
      open.remove(open.size() - 1);
      line("end");
    }
    for (Rounds next : rounds.subList(open.size(), rounds.size())) {
      line("loop", next.counter(), next.trips(), next.reverse() ? "down" : "up");
      open.add(next);
    }
  }

  private void line(String first, Object... rest) {
    text.append("  ".repeat(open.size())).append(first);
    for (Object words : rest) {
      for (Object word : words instanceof Collection<?> several ? several : List.of(words)) {
        text.append(' ').append(word.toString().replace(" ", ""));
      }
    }
    text.append('\n');
  }
}
