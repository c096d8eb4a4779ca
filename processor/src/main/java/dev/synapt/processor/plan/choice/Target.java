package dev.synapt.processor.plan.choice;

/** The kind of machine that a plan is for. */
public enum Target {
  /** Threads that each take a few samples at a time, to stay within a core's cache. */
  CPU,
  /** Threads in plain Java, which is vectorised only along rows of many samples. */
  PORTABLE,
  /** An OpenCL device that is a CPU, and needs many samples in each launch. */
  DEVICE,
  /** A GPU, which needs as many, and has more arithmetic than its memory can feed. */
  GPU;

  /** Whether its kernels are OpenCL's. */
  public boolean isDevice() {
    return this == DEVICE || this == GPU;
  }
}
