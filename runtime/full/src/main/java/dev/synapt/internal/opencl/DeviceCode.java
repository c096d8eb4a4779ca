package dev.synapt.internal.opencl;

import dev.synapt.internal.DeviceSources;

/** The name by which classes that were compiled with release 0.1.0 know {@link DeviceSources}. */
public abstract class DeviceCode extends DeviceSources {
  /** The resources whose names start with {@code name}, for the network with that fingerprint. */
  protected DeviceCode(String name, long fingerprint) {
    super(name, fingerprint);
  }
}
