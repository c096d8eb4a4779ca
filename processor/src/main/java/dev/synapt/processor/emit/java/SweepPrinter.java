package dev.synapt.processor.emit.java;

import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import java.util.List;

/**
 * Prints a sweep as nested loops. The innermost are a leaf, which is called often enough for the
 * JIT to compile it early, and only once.
 */
final class SweepPrinter {
  private static final int INNER_LOOPS = 2;

  private SweepPrinter() {}

  static void print(Sweep sweep, Nest nest) {
    List<Range> ranges = sweep.parallel().stream().filter(range -> !range.isUnit()).toList();
    int outer = Math.max(0, ranges.size() - INNER_LOOPS);
    nest.loops(ranges.subList(0, outer), true);
    nest.call(
        nest.step.name(),
        Stmt.nest(ranges.subList(outer, ranges.size()), sweep.body()),
        sweep.lanes() ? sweep.lane().name() : null,
        hole -> hole.isDistance() || hole.isFewRounds());
    nest.lines.closeTo(0);
  }
}
