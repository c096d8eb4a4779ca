package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import java.util.ArrayList;
import java.util.List;

/**
 * How a step is cut up for a device with few cores: there is a work-item for each point of {@code
 * outer} and each tile of {@code tiled}. A contraction's tiled range stands for all its rows,
 * numbered through.
 *
 * @param tile the values of {@code tiled} in a task
 * @param inner the ranges that a sweep's task walks whole
 */
public record DeviceTasks(List<Range> outer, Range tiled, int tile, List<Range> inner) {
  /** The rows whose addresses and sums fit a CPU's registers. */
  private static final int ROWS = 8;

  /** A task has about this many statements on single floats, which repays starting it. */
  private static final long TASK = 1 << 13;

  /** Work-items that each take a tile of vectors, or a long run of them. */
  public static DeviceTasks of(DeviceStep launch) {
    if (launch.kernel() instanceof Contraction product) {
      List<Range> outer = new ArrayList<>(product.parallel());
      outer.removeAll(product.rows());
      outer.add(0, launch.parts());
      outer.add(product.panel());
      return new DeviceTasks(
          outer, new Range("place", Range.volume(product.rows())), ROWS, List.of());
    }
    Sweep sweep = (Sweep) launch.kernel();
    List<Range> ranges = sweep.parallel();
    long room = TASK / Math.max(1, weight(sweep.body(), launch.samples()));
    for (int i = ranges.size() - 1; i >= 0; i--) {
      Range range = ranges.get(i);
      long count = Math.max(1, launch.typical(range.count()));
      if (count > room || (i == 0 && !range.isFixed())) {
        int grain = sweep.lanes() && i == ranges.size() - 1 ? Kernel.ALIGNMENT : 1;
        int tile = (int) Math.max(1, room / grain) * grain;
        return new DeviceTasks(
            ranges.subList(0, i), range, tile, ranges.subList(i + 1, ranges.size()));
      }
      room /= count;
    }
    return new DeviceTasks(List.of(), Range.of("none", 1), 1, ranges);
  }

  /** The number of tiles along the tiled range. */
  public Size tiles() {
    return tiled.count().ceilOver(tile);
  }

  /** The number of work-items. */
  public Size count() {
    return Range.volume(outer).times(tiles());
  }

  /** About how many statements a body runs. */
  static long weight(List<Stmt> body, int samples) {
    long weight = 0;
    for (Stmt statement : body) {
      long rounds =
          statement instanceof Stmt.Loop loop
              ? DeviceStep.typical(loop.range().count(), samples)
              : 1;
      weight += statement.body().isEmpty() ? 1 : rounds * weight(statement.body(), samples);
    }
    return weight;
  }
}
