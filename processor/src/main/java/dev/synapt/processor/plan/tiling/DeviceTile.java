package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Range;
import java.util.ArrayList;
import java.util.List;

/**
 * How a contraction is cut up for a GPU. It is a stack of matrix products, and a work-group takes a
 * tile of one of them. A tile's columns may span several panels.
 *
 * @param stack the ranges that both operands depend on
 * @param rows the ranges that only the scalar depends on
 * @param columns the ranges that only the vector depends on, the last of which has neighbouring
 *     cells
 * @param height the rows in a tile
 * @param width the columns in a tile
 */
public record DeviceTile(
    List<Range> stack, List<Range> rows, List<Range> columns, int height, int width) {
  /** The terms of the sum that a work-group holds in local memory at once. */
  public static final int DEPTH = 16;

  /** The neighbouring columns that one work-item sums. */
  public static final int ITEM_COLUMNS = 4;

  /** With this many work-groups, every unit of a large GPU has a few to switch between. */
  static final int GROUPS = 256;

  /** Heights and widths, in falling order of the operations for each byte that is read. */
  private static final int[][] SHAPES = {
    {128, 64}, {64, 128}, {64, 64}, {128, 32}, {32, 128}, {64, 32}, {32, 64}, {128, 16}, {16, 128},
    {32, 32}, {64, 16}, {16, 64}, {32, 16}, {16, 32}, {16, 16}
  };

  /** Tiles below this area read so much that more of them do not help. */
  private static final int SMALLEST_AREA = 32 * 32;

  /**
   * The largest tile that is not mostly empty and still gives enough work-groups.
   *
   * @param parts into how many parts the sum may be cut
   */
  static DeviceTile of(Contraction product, int samples, long parts) {
    List<Range> stack = new ArrayList<>();
    List<Range> columns = new ArrayList<>();
    for (Range range : product.parallel()) {
      if (product.vector().index().moves(range.name())) {
        (product.scalar().index().moves(range.name()) ? stack : columns).add(range);
      }
    }
    columns.addAll(List.of(product.panel(), product.columns()));
    long down = DeviceStep.typical(Range.volume(product.rows()), samples);
    long across = DeviceStep.typical(Range.volume(columns), samples);
    DeviceTile best = null;
    for (int[] shape : SHAPES) {
      if (!suits(shape[0], down) || !suits(shape[1], across)) {
        continue;
      }
      DeviceTile tile = new DeviceTile(stack, product.rows(), columns, shape[0], shape[1]);
      if (best == null || (tile.area() < best.area() && tile.area() >= SMALLEST_AREA)) {
        best = tile;
      }
      if (DeviceStep.typical(best.count(), samples) * parts >= GROUPS) {
        break;
      }
    }
    return best != null ? best : new DeviceTile(stack, product.rows(), columns, 16, 16);
  }

  /** The rows that one work-item sums. */
  public int itemRows() {
    return area() / (ITEM_COLUMNS * workers());
  }

  /** The work-items in a group: 64, 128 or 256. */
  public int workers() {
    return Math.min(DeviceLaunch.WORKERS, area() / ITEM_COLUMNS);
  }

  /** The tiles of the stack, as a nest in which neighbours share their rows. */
  public List<Range> nest() {
    List<Range> nest = new ArrayList<>(stack);
    nest.add(new Range("$tileRow", Range.volume(rows).ceilOver(height)));
    nest.add(new Range("$tileColumn", Range.volume(columns).ceilOver(width)));
    return nest;
  }

  /** The number of tiles. */
  public Size count() {
    return Range.volume(nest());
  }

  private int area() {
    return height * width;
  }

  /** Whether tiles with that side would be at least three quarters full. */
  private static boolean suits(int side, long length) {
    return side == 16 || 4 * length >= 3 * ((length + side - 1) / side * side);
  }
}
