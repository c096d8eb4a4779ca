package dev.synapt.internal.opencl;

import dev.synapt.internal.Accelerator;
import dev.synapt.internal.DeviceSources;
import dev.synapt.internal.engine.Engine;
import dev.synapt.internal.spec.NetSpec;

/** The service behind {@code Backend.OPENCL}. */
public final class PreferredDevice implements Accelerator {
  /** Loads no driver yet. */
  public PreferredDevice() {}

  @Override
  public Engine start(NetSpec net, DeviceSources sources) {
    Hardware device = Drivers.preferred();
    return new DeviceEngine(net, sources, device, Drivers.preferredTiling(device));
  }
}
