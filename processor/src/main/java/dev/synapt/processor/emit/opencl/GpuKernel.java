package dev.synapt.processor.emit.opencl;

import static dev.synapt.processor.emit.opencl.Indices.loop;
import static dev.synapt.processor.emit.opencl.Indices.operand;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Plan.Rounds;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.tiling.DeviceLaunch;
import dev.synapt.processor.plan.tiling.DeviceStep;
import dev.synapt.processor.plan.tiling.DeviceTile;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToIntFunction;

/** A kernel of the GPU tiling, which hands its work-groups to the functions of a launch's steps. */
final class GpuKernel {
  private final DeviceLaunch launch;
  private final ToIntFunction<Buffer> slot;
  private final Lines lines = new Lines();
  private final Map<Integer, String> names = new LinkedHashMap<>();
  private final List<String> parameters = new ArrayList<>();
  private final Set<String> numbers = new TreeSet<>();

  /** The kernel for a launch whose steps are these routines, with these names. */
  GpuKernel(
      DeviceLaunch launch,
      List<Routine> routines,
      List<String> functions,
      ToIntFunction<Buffer> slot) {
    this.launch = launch;
    this.slot = slot;
    declare(routines);
    lines.open(")").add("int $group = get_group_id(0);");
    if (launch.kind() == DeviceLaunch.Kind.IN_TURN) {
      inTurn(routines, functions);
    } else {
      sideBySide(routines, functions);
    }
    lines.closeTo(0);
  }

  /** The slots of the arrays that it takes first. */
  List<Integer> slots() {
    return List.copyOf(names.keySet());
  }

  /** The names of the numbers that follow. Last come the ends of all its shares but one. */
  List<String> numbers() {
    return List.copyOf(numbers);
  }

  /** Its parameters and body. */
  String text() {
    List<String> all = new ArrayList<>(parameters);
    numbers.forEach(number -> all.add("int " + number));
    for (int share = 1; share < launch.shares().size(); share++) {
      all.add("int $end" + share);
    }
    return ClText.settle("(\n    " + String.join(",\n    ", all) + lines);
  }

  private void declare(List<Routine> routines) {
    Set<Integer> written = new HashSet<>();
    for (Routine routine : routines) {
      routine.step().kernel().written().forEach(buffer -> written.add(slot.applyAsInt(buffer)));
    }
    for (Routine routine : routines) {
      routine.arrays().forEach((buffer, name) -> declare(buffer, name, written));
    }
  }

  private void declare(Buffer buffer, String base, Set<Integer> written) {
    int array = slot.applyAsInt(buffer);
    String name = base;
    for (int i = 2; names.containsValue(name); i++) {
      name = base + "_" + i;
    }
    if (names.putIfAbsent(array, name) == null) {
      // A compiler may keep what is behind a restricted pointer in registers across a barrier.
      boolean apart = launch.kind() != DeviceLaunch.Kind.IN_TURN || !written.contains(array);
      parameters.add(Routine.pointer(buffer, written.contains(array), apart) + name);
    }
  }

  private void sideBySide(List<Routine> routines, List<String> functions) {
    List<DeviceTile> tiles =
        launch.steps().stream()
            .filter(step -> step.kernel() instanceof Contraction)
            .map(DeviceStep::tile)
            .toList();
    if (!tiles.isEmpty()) {
      int pitch = tiles.stream().mapToInt(GpuProduct::pitch).max().orElseThrow();
      int width = tiles.stream().mapToInt(DeviceTile::width).max().orElseThrow();
      lines.add("local int $rowAt[" + pitch + "];");
      lines.add(
          "local float $slabA[" + DeviceTile.DEPTH * pitch + "] __attribute__((aligned(16)));");
      lines.add("local float4 $slabB[" + DeviceTile.DEPTH * width / DeviceTile.ITEM_COLUMNS + "];");
    }
    for (int i = 0; i < routines.size(); i++) {
      String group = i == 0 ? "$group" : "$group - $end" + i;
      String first =
          routines.get(i).step().kernel() instanceof Contraction
              ? group + ", $rowAt, $slabA, $slabB"
              : operand(group) + " * " + launch.workers() + " + get_local_id(0)";
      String test = i + 1 < routines.size() ? "if ($group < $end" + (i + 1) + ") " : "";
      lines.add((i > 0 ? "else " : "") + test + call(routines.get(i), functions.get(i), first));
    }
  }

  private void inTurn(List<Routine> routines, List<String> functions) {
    lines.add("int $me = get_local_id(0);");
    List<Rounds> open = new ArrayList<>(launch.rounds());
    Set<String> counters = new HashSet<>();
    for (int i = 0; i < routines.size(); i++) {
      List<Rounds> rounds = routines.get(i).step().step().rounds();
      while (open.size() > rounds.size() || !rounds.subList(0, open.size()).equals(open)) {
        open.remove(open.size() - 1);
        lines.close();
      }
      for (Rounds next : rounds.subList(open.size(), rounds.size())) {
        String t = next.counter().name();
        lines.open(
            next.reverse()
                ? "for (int %1$s = %2$s; %1$s >= 0; %1$s--)"
                    .formatted(t, use(next.trips().plus(-1)))
                : loop(t, 0, use(next.trips()), 1));
        open.add(next);
        counters.add(t);
      }
      Size points = Range.volume(((Sweep) routines.get(i).step().kernel()).parallel());
      if (points.most() <= launch.workers()) {
        lines.add(call(routines.get(i), functions.get(i), "$me"));
      } else {
        lines.open(loop("$point", "$me", use(points), launch.workers()));
        lines.add(call(routines.get(i), functions.get(i), "$point")).close();
      }
      if (i + 1 < routines.size() || open.size() > launch.rounds().size()) {
        lines.add("barrier(CLK_GLOBAL_MEM_FENCE);");
      }
    }
    numbers.removeAll(counters);
  }

  private String call(Routine routine, String function, String first) {
    List<String> arguments = new ArrayList<>(List.of(first));
    for (Buffer buffer : routine.arrays().keySet()) {
      boolean ofSample = routine.ofOneSample() && buffer.perSample();
      arguments.add(
          names.get(slot.applyAsInt(buffer))
              + (ofSample ? " + " + Affine.of("$group").times(use(buffer.length())) : ""));
    }
    routine.numbers().forEach(symbol -> arguments.add(use(symbol.size()) + ""));
    return function + "(" + String.join(", ", arguments) + ");";
  }

  private Size use(Size size) {
    size.symbols().forEach(symbol -> numbers.add(symbol.name()));
    return size;
  }
}
