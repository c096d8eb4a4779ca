package dev.synapt.processor.emit.opencl;

import static dev.synapt.processor.emit.opencl.Indices.along;
import static dev.synapt.processor.emit.opencl.Indices.apartFrom;
import static dev.synapt.processor.emit.opencl.Indices.decode;
import static dev.synapt.processor.emit.opencl.Indices.loop;
import static dev.synapt.processor.emit.opencl.Indices.unrolled;
import static dev.synapt.processor.plan.tiling.DeviceTile.DEPTH;
import static dev.synapt.processor.plan.tiling.DeviceTile.ITEM_COLUMNS;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.plan.tiling.DeviceStep;
import dev.synapt.processor.plan.tiling.DeviceTile;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Prints a contraction for the GPU tiling. A work-group copies a slab of each operand to local
 * memory, and then each work-item adds its products to a few rows of four columns. A tile that
 * hangs over an edge reads the last row or columns again and stores nothing for them.
 */
final class GpuProduct {
  private static final String BARRIER = "barrier(CLK_LOCAL_MEM_FENCE);";

  private final Contraction product;
  private final Range parts;
  private final DeviceTile tile;
  private final Map<Buffer, String> arrays;
  private final Lines lines;
  private final ClPrinter printer;
  private final Size rows;
  private final Size columns;
  private final Size terms;

  /** The work-items side by side in a tile. */
  private final int across;

  GpuProduct(DeviceStep step, Map<Buffer, String> arrays, Lines lines) {
    product = (Contraction) step.kernel();
    parts = step.parts();
    tile = step.tile();
    this.arrays = arrays;
    this.lines = lines;
    printer = new ClPrinter(arrays, lines, "4", product.columns().name());
    rows = Range.volume(tile.rows());
    columns = Range.volume(tile.columns());
    terms = Range.volume(product.sum());
    across = tile.width() / ITEM_COLUMNS;
  }

  /** The distance between two terms in the slab of scalars, which spreads them over the banks. */
  static int pitch(DeviceTile tile) {
    return tile.height() + 4;
  }

  /** Prints the work of a work-item in the group with that number. */
  void print(String group) {
    lines.add(
        String.format(
            Locale.ROOT,
            "// A tile of %d x %d cells of A * B, where A is %s and B is %s. Each work-item sums %d x %d.",
            tile.height(),
            tile.width(),
            arrays.get(product.scalar().buffer()),
            arrays.get(product.vector().buffer()),
            tile.itemRows(),
            ITEM_COLUMNS));
    lines.add("int $me = get_local_id(0);");
    List<Range> nest = new ArrayList<>(tile.nest());
    Affine top = nest.get(nest.size() - 2).index().times(tile.height());
    Affine left = nest.get(nest.size() - 1).index().times(tile.width());
    nest.add(0, parts);
    decode(lines, group, nest);
    lines.add("int $down = $me / " + across + ";").add("int $across = $me % " + across + ";");
    Affine column = left.plus(Affine.of("$across").times(ITEM_COLUMNS));
    boolean wide = !columns.isMultipleOf(tile.width());
    lines.add("int $column = " + (wide ? atMost(column, columns.plus(-4)) : column) + ";");
    decode(lines, "$column", tile.columns());
    findRows(top);
    lines.add("float4 $sums[" + tile.itemRows() + "] = {0.0f};");
    sum();
    lines.add("// Store this work-item's cells.");
    if (wide) {
      lines.open("if (" + column + " < " + columns + ")");
    }
    Affine r = unrolled(lines, "$r", tile.itemRows());
    lines.add("int $place = " + top.plus(Affine.of("$down").then(tile.itemRows(), r)) + ";");
    if (!rows.isMultipleOf(tile.height())) {
      lines.open("if ($place < " + rows + ")");
    }
    decode(lines, "$place", tile.rows());
    printer.finish(product, "$sums[" + r + "]");
  }

  private void findRows(Affine top) {
    lines.add("// Note where each of the tile's rows starts in A.");
    lines.open("if ($me < " + tile.height() + ")");
    Affine row = Affine.of("$me");
    lines.add("int $place = " + atMost(top.plus(row), rows.plus(-1)) + ";");
    decode(lines, "$place", tile.rows());
    lines.add("$rowAt[" + row + "] = " + apartFrom(product.scalar().index(), product.sum()) + ";");
    lines.close();
  }

  private void sum() {
    int depth = lines.depth();
    Affine start = Affine.ZERO;
    String end = terms.toString();
    if (!parts.isUnit()) {
      Size slice = terms.ceilOver((long) DEPTH * parts.count().literal()).times(DEPTH);
      Indices.slice(lines, parts, slice, terms);
      start = Affine.of("$sliceStart");
      end = "$sliceEnd";
    }
    Affine slab = Affine.ZERO;
    if (terms.most() > DEPTH) {
      slab = Affine.of("$slab");
      lines.open(loop("$slab", start, end, DEPTH));
    }
    lines.add(BARRIER);
    copyScalars(slab);
    copyVectors(slab);
    lines.add(BARRIER).add("// Add the product of the slabs.");
    Affine d = unrolled(lines, "$d", (int) Math.max(1, Math.min(DEPTH, terms.most())));
    lines.add("float4 $b = $slabB[" + d.then(across, Affine.of("$across")) + "];");
    Affine r = unrolled(lines, "$r", tile.itemRows());
    Affine row = Affine.of("$down").then(tile.itemRows(), r);
    lines.add("$sums[" + r + "] += $slabA[" + d.then(pitch(tile), row) + "] * $b;").closeTo(depth);
  }

  /** Neighbouring work-items take neighbouring rows or terms, whichever lie closer in memory. */
  private void copyScalars(Affine slab) {
    Affine index = product.scalar().index();
    boolean byRow = stride(index, tile.rows()) < stride(index, product.sum());
    int side = byRow ? tile.height() : DEPTH;
    int depth = lines.depth();
    lines.add("// Copy a slab of A. Neighbours take neighbouring " + (byRow ? "rows." : "terms."));
    Affine near = Affine.of("$me % " + side);
    Affine far = Affine.of("$me / " + side);
    int step = tile.workers() / side;
    Affine d = byRow ? spread("$i", DEPTH, step, far) : near;
    if (lines.depth() == depth) {
      lines.open("/* One term each. */");
    }
    lines.add("int $d = " + d + ";");
    term(slab);
    Affine row = byRow ? near : spread("$j", tile.height(), step, far);
    Expr cell =
        product
            .scalar()
            .buffer()
            .at(Affine.of("$rowAt[" + row + "]").plus(along(index, product.sum())));
    lines
        .add(
            "$slabA[$d * "
                + pitch(tile)
                + " + "
                + row
                + "] = "
                + orZero(printer.value(cell), "0.0f")
                + ";")
        .closeTo(depth);
  }

  private void copyVectors(Affine slab) {
    int depth = lines.depth();
    int step = tile.workers() / across;
    lines.add("// Copy a slab of B, four columns each.");
    Affine d = spread("$i", DEPTH, step, Affine.of("$down"));
    if (lines.depth() == depth) {
      lines.open(step > DEPTH ? "if ($down < " + DEPTH + ")" : "/* One copy each. */");
    }
    lines.add("int $d = " + d + ";");
    term(slab);
    String vector = orZero(printer.lanes(product.vector()), "(float4)(0.0f)");
    lines.add("$slabB[$d * " + across + " + $across] = " + vector + ";").closeTo(depth);
  }

  /** Goes from {@code first} up to {@code count} in steps. */
  private Affine spread(String counter, int count, int step, Affine first) {
    return unrolled(lines, counter, Math.max(1, count / step)).then(step, first);
  }

  private void term(Affine slab) {
    lines.add("int $term = " + slab.plus(Affine.of("$d")) + ";");
    decode(lines, "$term", product.sum());
  }

  /** Both operands are zero past the sum's end, so that no infinity there makes a NaN. */
  private String orZero(String value, String zero) {
    boolean even = terms.isMultipleOf(DEPTH) && terms.least() > 0;
    return even ? value : "$term < " + terms + " ? " + value + " : " + zero;
  }

  private static long stride(Affine index, List<Range> ranges) {
    for (int i = ranges.size() - 1; i >= 0; i--) {
      if (index.moves(ranges.get(i).name())) {
        return Math.abs(index.factor(ranges.get(i).name()).most());
      }
    }
    return Long.MAX_VALUE;
  }

  private static String atMost(Affine index, Size limit) {
    return "min(" + index + ", " + limit + ")";
  }
}
