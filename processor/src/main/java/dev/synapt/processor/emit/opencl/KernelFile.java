package dev.synapt.processor.emit.opencl;

import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.emit.text.Wrapping;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.plan.tiling.DeviceLaunch;
import dev.synapt.processor.plan.tiling.DeviceStep;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/**
 * The source of some launches in one tiling. A function that prints the same as an earlier one is
 * that one, so repeated blocks are built once. It is named after its layer if it has just one.
 */
final class KernelFile {
  private final Names names;
  private final ToIntFunction<Buffer> slot;
  private final Map<String, Function> functions = new LinkedHashMap<>();
  private final Set<String> taken = new HashSet<>();
  private final Map<DeviceLaunch, Call> calls = new HashMap<>();
  private final StringBuilder text = new StringBuilder();

  /** A kernel, with the slots and the names of the numbers that it takes. */
  record Call(String kernel, List<Integer> slots, List<String> numbers) {}

  /** A function with all the steps that it serves. */
  private static final class Function {
    final List<Step> steps = new ArrayList<>();
    String name = "";
  }

  KernelFile(List<DeviceLaunch> launches, Names names, ToIntFunction<Buffer> slot) {
    this.names = names;
    this.slot = slot;
    List<List<Routine>> routines = launches.stream().map(this::routines).toList();
    routines.forEach(some -> some.forEach(routine -> note(routine.text(), routine.step())));
    List<GpuKernel> kernels = new ArrayList<>();
    for (int i = 0; i < launches.size(); i++) {
      DeviceLaunch launch = launches.get(i);
      List<Routine> own = routines.get(i);
      if (launch.kind() == DeviceLaunch.Kind.TASKS) {
        Routine routine = own.get(0);
        calls.put(
            launch,
            new Call(
                define(routine.text(), job(launch), routine.comment(), launch.workers()),
                routine.arrays().keySet().stream().map(slot::applyAsInt).toList(),
                routine.numbers().stream().map(Size.Symbol::name).toList()));
      } else {
        List<String> called =
            own.stream()
                .map(each -> define(each.text(), each.step().step().name(), each.comment(), 0))
                .toList();
        GpuKernel kernel = new GpuKernel(launch, own, called, slot);
        launch.steps().forEach(step -> note(kernel.text(), step));
        kernels.add(kernel);
      }
    }
    for (int i = 0; i < kernels.size(); i++) {
      GpuKernel kernel = kernels.get(i);
      DeviceLaunch launch = launches.get(i);
      String name = define(kernel.text(), job(launch), purpose(launch), launch.workers());
      calls.put(launch, new Call(name, kernel.slots(), kernel.numbers()));
    }
  }

  /** How the host starts a launch. */
  Call call(DeviceLaunch launch) {
    return Objects.requireNonNull(calls.get(launch));
  }

  /** The source. */
  String text() {
    return Preamble.of(text.toString()) + Wrapping.wrap(text.toString());
  }

  private List<Routine> routines(DeviceLaunch launch) {
    boolean cpu = launch.kind() == DeviceLaunch.Kind.TASKS;
    boolean inTurn = launch.kind() == DeviceLaunch.Kind.IN_TURN;
    return launch.steps().stream()
        .map(step -> cpu ? Routine.forCpu(step, slot) : Routine.forGpu(step, inTurn))
        .toList();
  }

  private void note(String body, DeviceStep step) {
    functions.computeIfAbsent(body, key -> new Function()).steps.add(step.step());
  }

  /** Prints a kernel for groups of that size or, for 0, a function; unless it has been printed. */
  private String define(String body, String job, String comment, int workers) {
    Function function = Objects.requireNonNull(functions.get(body));
    if (function.name.isEmpty()) {
      Set<String> layers =
          function.steps.stream()
              .map(Step::layer)
              .collect(Collectors.toCollection(LinkedHashSet::new));
      Step first = function.steps.get(0);
      boolean own = layers.size() == 1 && !first.layer().isEmpty();
      // The prefix keeps a layer's name from completing one of OpenCL's own.
      String base =
          (workers == 0 ? "do_" : "k_") + (own ? names.stem(first.layer()) + "_" : "") + job;
      function.name = base;
      for (int i = 2; !taken.add(function.name); i++) {
        function.name = base + "_" + i;
      }
      String users = layers.stream().map(Names::comment).collect(Collectors.joining(", "));
      text.append('\n').append(users.isEmpty() ? "" : ClText.comment("For " + users + "."));
      text.append(comment);
      if (workers > 0) {
        text.append("__attribute__((reqd_work_group_size(" + workers + ", 1, 1)))\nkernel ");
      }
      text.append("void ").append(function.name).append(body);
    }
    return function.name;
  }

  /** What a launch does, as an identifier: its one step, both of two, or its first and last. */
  private static String job(DeviceLaunch launch) {
    List<String> jobs = launch.steps().stream().map(step -> step.step().name()).distinct().toList();
    String link = jobs.size() == 2 ? "_and_" : "_to_";
    return jobs.get(0) + (jobs.size() == 1 ? "" : link + jobs.get(jobs.size() - 1));
  }

  private static String purpose(DeviceLaunch launch) {
    return ClText.comment(
        launch.kind() == DeviceLaunch.Kind.IN_TURN
            ? "Each work-group takes one sample through these steps."
            : launch.steps().size() > 1
                ? "These steps are independent, and each has work-groups of its own."
                : launch.steps().get(0).step().formula());
  }
}
