package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import java.util.ArrayList;
import java.util.List;

/**
 * How a launch is cut into tasks: there is one for each point of {@code outer} and each tile of
 * {@code tiled}. A contraction's tiled range stands for all its rows, numbered through.
 *
 * @param tile the values of {@code tiled} in a task
 * @param inner the ranges that a sweep's task walks whole
 * @param workers the work-items that share a task
 * @param group the work-items in a work-group
 */
public record DeviceTiling(
    List<Range> outer, Range tiled, int tile, List<Range> inner, int workers, int group) {
  /**
   * The work-items in a group on a GPU: whole warps and wavefronts, and within every GPU's limit.
   */
  public static final int GROUP = 64;

  /** The rows whose addresses and sums fit a CPU's registers. */
  private static final int CPU_ROWS = 8;

  /** A CPU's task has about this many statements on single floats, which repays starting it. */
  private static final long CPU_TASK = 1 << 13;

  private static final int TYPICAL_SAMPLES = 64;
  private static final Range NONE = Range.of("none", 1);

  /** Work-items that each take a tile of vectors, or a long run of them. */
  public static DeviceTiling forCpu(DeviceStep launch) {
    if (launch.step().kernel() instanceof Contraction product) {
      return new DeviceTiling(outer(launch, product), rows(product), CPU_ROWS, List.of(), 1, 1);
    }
    Sweep sweep = (Sweep) launch.step().kernel();
    List<Range> ranges = sweep.parallel();
    long room = CPU_TASK / Math.max(1, weight(sweep.body()));
    for (int i = ranges.size() - 1; i >= 0; i--) {
      Range range = ranges.get(i);
      if (range.per() != Range.Per.CALL || range.count() > room) {
        int grain = sweep.lanes() && i == ranges.size() - 1 ? Kernel.ALIGNMENT : 1;
        int tile = (int) Math.max(1, room / grain) * grain;
        return new DeviceTiling(
            ranges.subList(0, i), range, tile, ranges.subList(i + 1, ranges.size()), 1, 1);
      }
      room /= range.count();
    }
    return new DeviceTiling(List.of(), NONE, 1, ranges, 1, 1);
  }

  /** A work-group for each tile of a contraction, and a work-item for each point of a sweep. */
  public static DeviceTiling forGpu(DeviceStep launch) {
    if (launch.step().kernel() instanceof Contraction product) {
      Range rows = rows(product);
      int tile = 64;
      while (tile > 16 && rows.per() == Range.Per.CALL && rows.count() <= tile / 2) {
        tile /= 2;
      }
      return new DeviceTiling(outer(launch, product), rows, tile, List.of(), GROUP, GROUP);
    }
    return new DeviceTiling(
        ((Sweep) launch.step().kernel()).parallel(), NONE, 1, List.of(), 1, GROUP);
  }

  /**
   * The work-items for n samples are {@code fixed · ⌈perSample · n / tile⌉}, or else {@code fixed}.
   */
  public record Extent(long fixed, int perSample, int tile) {}

  /** How many work-items it takes. */
  public Extent extent() {
    Range ofOuter = merge(outer);
    if (tiled.per() != Range.Per.CALL) {
      return new Extent((long) workers * ofOuter.count(), tiled.count(), tile);
    }
    long fixed = (long) workers * Tensor.ceilDiv(tiled.count(), tile) * ofOuter.count();
    return new Extent(fixed, ofOuter.per() == Range.Per.CALL ? 0 : 1, 1);
  }

  /** The work-groups for that many samples, if each is a task. */
  long groups(int samples) {
    return volume(outer, samples) * ((volume(List.of(tiled), samples) + tile - 1) / tile);
  }

  /** One range with as many values as a nest of these has. */
  public static Range merge(List<Range> ranges) {
    List<Range.Per> factors =
        ranges.stream().map(Range::per).filter(per -> per != Range.Per.CALL).toList();
    if (!factors.isEmpty() && !factors.equals(List.of(Range.Per.SAMPLE))) {
      throw new IllegalArgumentException("a launch over " + ranges);
    }
    return new Range(
        "place",
        Math.toIntExact(volume(ranges, 1)),
        factors.isEmpty() ? Range.Per.CALL : Range.Per.SAMPLE);
  }

  static long volume(List<Range> ranges, int samples) {
    return ranges.stream()
        .mapToLong(range -> (long) range.count() * (range.per() == Range.Per.CALL ? 1 : samples))
        .reduce(1, Math::multiplyExact);
  }

  private static Range rows(Contraction product) {
    return merge(product.rows());
  }

  private static List<Range> outer(DeviceStep launch, Contraction product) {
    List<Range> outer = new ArrayList<>(product.parallel());
    outer.removeAll(product.rows());
    outer.add(0, launch.parts());
    outer.add(product.panel());
    return outer;
  }

  private static long weight(List<Stmt> body) {
    long weight = 0;
    for (Stmt statement : body) {
      if (statement instanceof Stmt.Loop loop) {
        weight += volume(List.of(loop.range()), TYPICAL_SAMPLES) * weight(loop.body());
      } else {
        weight += statement instanceof Stmt.When when ? weight(when.body()) : 1;
      }
    }
    return weight;
  }
}
