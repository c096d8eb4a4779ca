package dev.synapt.processor.emit.opencl;

import static dev.synapt.processor.emit.opencl.Indices.along;
import static dev.synapt.processor.emit.opencl.Indices.apartFrom;
import static dev.synapt.processor.emit.opencl.Indices.decode;
import static dev.synapt.processor.emit.opencl.Indices.loop;
import static dev.synapt.processor.emit.opencl.Indices.operand;
import static dev.synapt.processor.emit.opencl.Indices.unrolled;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.tiling.DeviceStep;
import dev.synapt.processor.plan.tiling.DeviceTasks;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Prints a step for the CPU tiling, in which a work-item is a long task on vectors. */
final class CpuKernel {
  private final DeviceTasks tasks;
  private final Range parts;
  private final Map<Buffer, String> arrays;
  private final Lines lines;

  private CpuKernel(DeviceStep step, Map<Buffer, String> arrays, Lines lines) {
    tasks = DeviceTasks.of(step);
    parts = step.parts();
    this.arrays = arrays;
    this.lines = lines;
  }

  /** Prints the task with that number. */
  static void print(DeviceStep step, String task, Map<Buffer, String> arrays, Lines lines) {
    CpuKernel kernel = new CpuKernel(step, arrays, lines);
    if (step.kernel() instanceof Contraction product) {
      kernel.product(product, task);
    } else {
      kernel.sweep((Sweep) step.kernel(), task);
    }
  }

  private void sweep(Sweep sweep, String task) {
    String lane = sweep.lanes() ? sweep.lane().name() : "";
    Range tiled = tasks.tiled();
    if (tasks.tile() == 1) {
      List<Range> nest = new ArrayList<>(tasks.outer());
      nest.add(tiled);
      decode(lines, task, nest);
    } else {
      tile(task);
      lines.open(loop(tiled.name(), "$tileStart", "$tileEnd", step(tiled, lane)));
    }
    for (Range range : tasks.inner()) {
      if (!range.isUnit()) {
        lines.open(loop(range.name(), 0, range.count(), step(range, lane)));
      }
    }
    new ClPrinter(arrays, lines, sweep.lanes() ? "N" : "", lane).point(sweep);
  }

  /**
   * A work-item keeps ROWS rows of one or two vectors in registers. A tile that hangs over the last
   * row reads that row again and stores nothing for it, so the loops that sum have no branch.
   */
  private void product(Contraction product, String task) {
    String column = product.columns().name();
    ClPrinter printer = new ClPrinter(arrays, lines, "N", column);
    int vectors = product.width() / Kernel.ALIGNMENT;
    Affine scalar = product.scalar().index();
    tile(task);
    if (!parts.isUnit()) {
      Size terms = product.sum().get(0).count();
      Size slice = terms.ceilOver(parts.count().literal());
      Indices.slice(lines, parts, slice, terms);
    }
    lines.open(loop("$top", "$tileStart", "$tileEnd", "ROWS"));
    lines.add("global const float *$rowAt[ROWS];");
    unrolled(lines, "$r", "ROWS");
    lines.add("int $place = min($top + $r, $tileEnd - 1);");
    decode(lines, "$place", product.rows());
    String source = arrays.get(product.scalar().buffer());
    lines.add("$rowAt[$r] = " + source + " + " + operand(apartFrom(scalar, product.sum())) + ";");
    lines.close();
    lines.open(loop("$left", 0, product.width(), vectors == 1 ? "LANES" : vectors + " * LANES"));
    lines.add("floatN $sums[ROWS][" + vectors + "] = {{0.0f}};");
    int depth = lines.depth();
    for (Range range : product.sum()) {
      if (!parts.isUnit() && range.equals(product.sum().get(0))) {
        lines.open(loop(range.name(), "$sliceStart", "$sliceEnd", 1));
      } else if (!range.isUnit()) {
        lines.open(loop(range.name(), 0, range.count(), 1));
      }
    }
    if (lines.depth() == depth) {
      lines.open("/* The sum has one term. */");
    }
    String sum = vector(column, vectors);
    lines.add("floatN $b = " + printer.lanes(product.vector()) + ";");
    unrolled(lines, "$r", "ROWS");
    lines.add(sum + " += $rowAt[$r][" + along(scalar, product.sum()) + "] * $b;").closeTo(depth);
    unrolled(lines, "$r", "ROWS");
    lines.add("int $place = $top + $r;").open("if ($place < $tileEnd)");
    decode(lines, "$place", product.rows());
    printer.finish(product, vector(column, vectors));
  }

  /** Goes through a row's vectors, and returns the sum that belongs to each. */
  private String vector(String column, int vectors) {
    Affine v = unrolled(lines, "$v", vectors);
    lines.add("int " + column + " = $left" + (vectors == 1 ? "" : " + $v * LANES") + ";");
    return "$sums[$r][" + v + "]";
  }

  /** Declares the outer variables of a task, and the ends of its tile. */
  private void tile(String task) {
    Range tile = new Range("$tile", tasks.tiles());
    List<Range> nest = new ArrayList<>(tasks.outer());
    nest.add(tile);
    decode(lines, task, nest);
    lines.add("int $tileStart = " + tile.index().times(tasks.tile()) + ";");
    lines.add(
        "int $tileEnd = min($tileStart + " + tasks.tile() + ", " + tasks.tiled().count() + ");");
  }

  private static String step(Range range, String lane) {
    return range.name().equals(lane) ? "LANES" : "1";
  }
}
