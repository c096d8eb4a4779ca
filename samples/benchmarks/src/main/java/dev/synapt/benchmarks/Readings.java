package dev.synapt.benchmarks;

import java.util.Arrays;

/** The named figures in the output of a program that measures itself. */
record Readings(String output) {
  /** Prints the median of some values, for {@link #get} in another JVM. */
  static void print(String name, double... values) {
    System.out.println(name + "=" + Arrays.stream(values).sorted().toArray()[values.length / 2]);
  }

  double get(String name) {
    return output
        .lines()
        .filter(line -> line.startsWith(name + "="))
        .mapToDouble(line -> Double.parseDouble(line.substring(name.length() + 1)))
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("the program printed no " + name));
  }
}
