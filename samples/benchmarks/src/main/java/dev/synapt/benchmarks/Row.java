package dev.synapt.benchmarks;

/**
 * One line of the table, before it is measured.
 *
 * @param name what patterns pick it by
 */
record Row(String name, String work, Measure<Figures> measure) {}
