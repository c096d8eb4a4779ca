package dev.synapt.processor.plan.choice;

/** The kind of machine that a plan is for. */
public enum Target {
  /** Threads that each take a few samples at a time, to stay within a core's cache. */
  CPU,
  /** Threads in plain Java, which is vectorised only along rows of many samples. */
  PORTABLE,
  /** An OpenCL device, which needs many samples in each launch. */
  DEVICE
}
