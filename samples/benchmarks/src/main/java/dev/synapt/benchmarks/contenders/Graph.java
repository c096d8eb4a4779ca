package dev.synapt.benchmarks.contenders;

import java.util.Map;

/** One library, set up to run a model with any ports on the same inputs again and again. */
public interface Graph extends Steps {
  /** Makes the call that is timed, and returns each output by name. Integers become floats. */
  Map<String, float[]> results();
}
