package dev.synapt.internal;

import dev.synapt.internal.engine.Engine;
import dev.synapt.internal.spec.NetSpec;

/** A device that runs generated kernels. synapt-runtime provides one as a service. */
public interface Accelerator {
  /** An engine whose tensors are all zero, or an error that says why there can be none. */
  Engine start(NetSpec net, DeviceSources sources);
}
