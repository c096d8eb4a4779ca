package dev.synapt.benchmarks;

import java.io.IOException;

/** Something to find out during a run. */
interface Measure<T> {
  T in(Lab lab) throws IOException;
}
