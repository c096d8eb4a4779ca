package dev.synapt.internal;

import dev.synapt.Backend;
import dev.synapt.Model;
import dev.synapt.internal.engine.CpuEngine;
import dev.synapt.internal.engine.Engine;
import dev.synapt.internal.engine.Gate;
import dev.synapt.internal.engine.Kernels;
import dev.synapt.internal.engine.Machine;
import dev.synapt.internal.spec.NetSpec;
import java.util.Locale;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** Chooses a back end and starts its engine. */
public final class Engines {
  private static final String PROPERTY = "synapt.backend";
  private static final String FLAG = "--add-modules jdk.incubator.vector";
  private static final AtomicBoolean NOTED = new AtomicBoolean();

  private Engines() {}

  /** Moves a model, with its weights, to that device. */
  public static void move(Model model, Accelerator device) {
    State state = (State) ModelState.of(model);
    state.moveTo(start(state.blueprint(), device));
  }

  /** The back end that the system property names, else the fastest on the CPU. */
  static Backend preferred(Blueprint blueprint) {
    String asked = System.getProperty(PROPERTY, "").strip();
    if (!asked.isEmpty()) {
      try {
        return Backend.valueOf(asked.toUpperCase(Locale.ROOT));
      } catch (IllegalArgumentException unknown) {
        throw new IllegalStateException(
            "-D" + PROPERTY + "=" + asked + " names no back end. Use portable, vector or opencl.",
            unknown);
      }
    }
    if (blueprint.kernels(Backend.VECTOR) == null) {
      return Backend.PORTABLE; // The processor has already said how to get the speed.
    }
    if (!Machine.hasVectorApi() && !NOTED.getAndSet(true)) {
      System.getLogger("dev.synapt")
          .log(
              System.Logger.Level.INFO,
              "Synapt is running portable code. Start java with "
                  + FLAG
                  + " for the faster vector code.");
    }
    return Machine.hasVectorApi() && Machine.runsVectorsFast() ? Backend.VECTOR : Backend.PORTABLE;
  }

  /**
   * An engine whose tensors are all zero, or an error that says why that back end is unavailable.
   */
  static Engine start(Blueprint blueprint, Backend backend, Gate gate) {
    if (backend == Backend.OPENCL) {
      return start(blueprint, openCl());
    }
    NetSpec net = blueprint.spec();
    Supplier<Kernels> kernels = blueprint.kernels(backend);
    if (kernels == null) {
      throw new IllegalStateException(
          "The vector back end is unavailable: "
              + net.name()
              + " was compiled without the Vector API. Pass "
              + FLAG
              + " to javac and to java.");
    }
    if (backend == Backend.VECTOR && !Machine.hasVectorApi()) {
      throw new IllegalStateException(
          "The vector back end is unavailable: this JVM does not have the Vector API. Start java with "
              + FLAG
              + ".");
    }
    return new CpuEngine(net, backend, kernels.get(), gate);
  }

  private static Engine start(Blueprint blueprint, Accelerator device) {
    return device.start(blueprint.spec(), blueprint.deviceSources());
  }

  private static Accelerator openCl() {
    return ServiceLoader.load(Accelerator.class, Engines.class.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "OpenCL is unavailable: it is no part of synapt-core. Add the artifact"
                        + " dev.synapt:synapt-runtime, and keep its META-INF/services if you"
                        + " repackage it."));
  }
}
