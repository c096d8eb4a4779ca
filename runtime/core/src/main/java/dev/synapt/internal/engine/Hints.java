package dev.synapt.internal.engine;

/** What a tile tells the JIT and the cache, in place of instructions that Java lacks. */
public final class Hints {
  /**
   * Always false. C2 puts all the loads of a tile's round before its multiply-adds, and then has
   * too few of 16 registers left for the sums. It moves neither across a test of this field.
   */
  public static volatile boolean never;

  /** A signalling NaN, which no arithmetic gives. */
  private static final int RARE = 0x7F812345;

  @SuppressWarnings("UnusedVariable") // It only keeps the JIT from dropping the read.
  private static boolean seen;

  private Hints() {}

  /** Reads a cell, so that it and its neighbours are in the cache when they are needed. */
  public static void fetch(float[] array, int cell) {
    if (Float.floatToRawIntBits(array[cell]) == RARE) {
      seen = true;
    }
  }
}
