package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Pass;
import dev.synapt.internal.engine.Use;
import dev.synapt.opencl.Tiling;
import dev.synapt.tests.opencl.Oclgrind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Walks through a training step of the GPU tiling, and has the simulator run the first work-group
 * of each step in each launch. It prints what {@link Counts} reads.
 */
final class Census {
  private final Queue queue;
  private final Executable executable;
  private final List<DeviceArray> arrays;
  private final int[] numbers;
  private final Set<String> simulated = new HashSet<>();

  private Census(DevicePlan plan, String source, int[] numbers) {
    this.numbers = numbers;
    queue = new Queue(Context.of(Drivers.preferred()));
    executable = Executable.build(queue.context(), "the kernels", source, Tiling.GPU);
    // The simulator's memory starts as zeros, so it need not run the whole of each fill.
    Oclgrind.set("QUICK", "1");
    int batch = numbers[plan.lengths() + 2];
    long[] lengths =
        plan.arrays().stream()
            .mapToLong(
                slot ->
                    slot.length().evaluate(numbers)
                        * (slot.whole() ? 2 : 1)
                        * (slot.use() == Use.BATCH ? batch : 1))
            .toArray();
    arrays = queue.memory().allocate("counting", lengths);
  }

  /** Takes the start of the training resources' paths, the batch's size, and any lengths. */
  public static void main(String[] arguments) throws IOException {
    Oclgrind.load();
    Oclgrind.set("INST_COUNTS", "1");
    Oclgrind.set("GLOBAL_MEM_SIZE", "4000000000");
    // It charges a kernel with the local memory of all those whose names start with its own.
    Oclgrind.set("LOCAL_MEM_SIZE", "1048576");
    DevicePlan plan =
        DevicePlan.parse(Files.readString(Path.of(arguments[0] + ".launches")), Tiling.GPU);
    int batch = Integer.parseInt(arguments[1]);
    int n = plan.lengths();
    int[] numbers = plan.numbers();
    for (int i = 0; i < n; i++) {
      numbers[i] = Integer.parseInt(arguments[2 + i]);
    }
    numbers[n + 2] = batch;
    Census census = new Census(plan, Files.readString(Path.of(arguments[0] + ".gpu.cl")), numbers);
    for (Pass pass : Pass.values()) {
      boolean once = pass == Pass.PREPARE || pass == Pass.FINISH || pass == Pass.COMMIT;
      for (int first = 0; pass != Pass.SEED && first < (once ? 1 : batch); first += plan.chunk()) {
        numbers[n] = Math.min(plan.chunk(), batch - first);
        numbers[n + 1] = first;
        for (int stage = 0; stage < plan.stagesOf(pass); stage++) {
          census.walk(plan.commands(pass, stage));
        }
      }
    }
  }

  private void walk(List<DevicePlan.Command> commands) {
    for (DevicePlan.Command command : commands) {
      if (command instanceof DevicePlan.Loop loop) {
        for (long trip = loop.trips().evaluate(numbers); trip > 0; trip--) {
          walk(loop.body());
        }
      } else {
        count((DevicePlan.Launch) command);
      }
    }
  }

  private void count(DevicePlan.Launch launch) {
    System.out.println("launch " + launch.kernel());
    for (int i = 0; i < launch.shares().size(); i++) {
      DevicePlan.Share share = launch.shares().get(i);
      if (share.tensor() >= 0) {
        String name = launch.kernel() + "#" + i;
        System.out.println("share " + name + " " + share.groups().evaluate(numbers));
        if (simulated.add(name)) {
          simulate(launch, i);
        }
      }
    }
  }

  /** Launches one work-group, and gives the shares before this one none. */
  private void simulate(DevicePlan.Launch launch, int share) {
    DeviceKernel kernel = queue.kernel(executable, launch.kernel());
    launch.slots().forEach(slot -> kernel.with(arrays.get(slot)));
    launch.numbers().forEach(place -> kernel.with(numbers[place]));
    for (int i = 0; i < launch.shares().size() - 1; i++) {
      kernel.with(i < share ? 0 : 1);
    }
    kernel.launch(launch.workers(), launch.workers());
    queue.finish();
  }
}
