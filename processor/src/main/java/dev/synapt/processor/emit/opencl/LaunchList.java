package dev.synapt.processor.emit.opencl;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.plan.DeviceStep;
import dev.synapt.processor.plan.DeviceTiling;
import dev.synapt.processor.plan.Plan;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Writes a plan as the lines that the runtime's {@code DevicePlan} reads. They are a resource
 * rather than Java, so that a deep network costs javac nothing and meets no limit of a class file.
 */
final class LaunchList {
  private final Plan plan;
  private final KernelFiles kernels;
  private final Lines launches = new Lines();
  private int partials;

  private LaunchList(Plan plan, KernelFiles kernels) {
    this.plan = plan;
    this.kernels = kernels;
  }

  /** The text. Each kernel that it launches is added to {@code kernels}. */
  static String write(Graph graph, Plan plan, Names names, KernelFiles kernels) {
    LaunchList list = new LaunchList(plan, kernels);
    plan.passes().forEach((pass, stages) -> stages.forEach(stage -> list.stage(pass, stage)));
    return "chunk " + plan.chunk() + "\n" + list.arrays(graph, names) + list.launches;
  }

  private Lines arrays(Graph graph, Names names) {
    Map<String, Integer> layers = new HashMap<>();
    graph.layers().forEach(node -> layers.put(node.name(), layers.size()));
    Lines lines = new Lines();
    for (int i = 0; i < plan.slots().size(); i++) {
      Plan.Slot slot = plan.slots().get(i);
      Buffer owner = slot.owner();
      String head = " " + i + " " + slot.use() + " ";
      lines.add(
          switch (slot.use()) {
            case PARAMETER, GRADIENT, MODE ->
                "bind" + head + layers.get(owner.layer()) + " " + owner.role();
            default -> "array" + head + slot.length() + " " + names.constant(owner);
          });
    }
    if (partials > 0) {
      lines.add("array " + plan.slots().size() + " WORKER " + partials + " THE_PARTIALS");
    }
    for (Plan.View view : plan.views().values()) {
      lines.add(
          words(
              "view",
              slot(view.buffer()),
              view.offset(),
              view.rowStride(),
              view.pitch(),
              view.buffer().length()));
    }
    return lines;
  }

  private void stage(Plan.Pass pass, Plan.Stage stage) {
    launches.add("stage " + pass);
    stage.groups().stream()
        .flatMap(group -> group.steps().stream())
        .flatMap(step -> DeviceStep.of(step, plan.chunk()).stream())
        .forEach(this::launch);
  }

  private void launch(DeviceStep launch) {
    Plan.Step step = launch.step();
    DeviceTiling cpu = DeviceTiling.forCpu(launch);
    DeviceTiling gpu = DeviceTiling.forGpu(launch);
    StringBuilder line =
        new StringBuilder(
            words(
                step.optional() ? "optional" : "launch",
                kernels.kernel(launch, cpu, gpu),
                size(cpu),
                size(gpu)));
    step.kernel().buffers().forEach(buffer -> line.append(' ').append(slot(buffer)));
    step.kernel().arguments().forEach(argument -> line.append(' ').append(argument));
    launches.add(line.toString());
  }

  private int slot(Buffer buffer) {
    if (DeviceStep.isPartials(buffer)) {
      partials = Math.max(partials, buffer.length());
      return plan.slots().size();
    }
    return Objects.requireNonNull(plan.slotOf().get(buffer));
  }

  private static String size(DeviceTiling tiling) {
    DeviceTiling.Extent extent = tiling.extent();
    return extent.fixed() + "," + extent.perSample() + "," + extent.tile() + "," + tiling.group();
  }

  private static String words(String first, Object... rest) {
    StringBuilder line = new StringBuilder(first);
    for (Object word : rest) {
      line.append(' ').append(word);
    }
    return line.toString();
  }
}
