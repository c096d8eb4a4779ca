package dev.synapt.internal.opencl;

import dev.synapt.internal.DeviceSources;
import dev.synapt.opencl.Tiling;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** The plans and built kernels that all models of one network share. */
final class Builds {
  private final DeviceSources sources;
  private final Map<String, DevicePlan> plans = new HashMap<>();
  private final Map<String, Executable> built = new HashMap<>();

  private Builds(DeviceSources sources) {
    this.sources = sources;
  }

  static Builds of(DeviceSources sources) {
    return sources.shared(Builds.class, () -> new Builds(sources));
  }

  /** The plan for "prediction" or "training". */
  synchronized DevicePlan plan(String purpose, Tiling tiling) {
    return plans.computeIfAbsent(
        purpose + tiling,
        key -> DevicePlan.parse(sources.read(sources.resource(purpose + ".launches")), tiling));
  }

  /** That plan's kernels, built for a device. */
  synchronized Executable executable(String purpose, Context context, Tiling tiling) {
    String resource =
        sources.resource(purpose + "." + tiling.name().toLowerCase(Locale.ROOT) + ".cl");
    return built.computeIfAbsent(
        context.hardware().index() + " " + resource,
        key -> Executable.build(context, resource, sources.read(resource), tiling));
  }
}
