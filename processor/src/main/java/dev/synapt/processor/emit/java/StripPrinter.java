package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.plan.tiling.Strips;
import dev.synapt.processor.plan.tiling.Strips.Strip;
import java.util.List;

/** Prints a portable contraction as the loops that feed the runtime's {@code Rows}. */
final class StripPrinter {
  /** The name of the parameter, of type {@code Rows}, that these loops use. */
  static final String ROWS = "rows";

  private final Nest nest;
  private final Lines lines;
  private final ScalarPrinter printer;

  private StripPrinter(Nest nest) {
    this.nest = nest;
    lines = nest.lines;
    printer = new ScalarPrinter(nest.arrays, lines);
  }

  static void print(Contraction product, Strips strips, Nest nest) {
    new StripPrinter(nest).print(product, strips);
  }

  private void print(Contraction product, Strips strips) {
    int depth = lines.depth();
    for (Range range : strips.outer()) {
      nest.loops(List.of(range), !strips.along().isCut() && !strips.across().isCut());
    }
    String length = cut(strips.along());
    String count = cut(strips.across());
    nest.once(() -> multiply(product, strips, count, length));
    lines.closeTo(depth);
  }

  private void multiply(Contraction product, Strips strips, String count, String length) {
    lines.add("rows.start(" + count + ", " + length + ");");
    int inStrip = lines.depth();
    open(product.sum());
    gather(
        "row",
        "inRow",
        strips.along(),
        strips.alongColumns() ? product.vector() : product.scalar());
    gather(
        "factors",
        "inFactors",
        strips.across(),
        strips.alongColumns() ? product.scalar() : product.vector());
    lines
        .add("rows.add();")
        .closeTo(inStrip)
        .add("float[][] sums = rows.finish();")
        .add("int nextSum = 0;");
    walk(strips.across());
    lines.add("float[] totals = sums[nextSum++];").add("int next = 0;");
    walk(strips.along());
    printer.print(
        new Stmt.Let(
            Contraction.SUM.name(), product.initial().plus(new Expr.Var("totals[next++]")), false));
    printer.print(product.result());
    lines.closeTo(inStrip);
  }

  private void gather(String array, String place, Strip strip, Expr.Load operand) {
    int depth = lines.depth();
    lines.add("float[] " + array + " = rows." + array + "();").add("int " + place + " = 0;");
    walk(strip);
    lines.add(array + "[" + place + "++] = " + printer.value(operand) + ";").closeTo(depth);
  }

  /** Opens the loop over a range's strips, and returns the number of values in one. */
  private String cut(Strip strip) {
    Range range = strip.ranges().get(0);
    if (!strip.isCut()) {
      return range.count().times(strip.inner()).toString();
    }
    String start = range.name() + "Start";
    String end = range.name() + "End";
    nest.loop(start, Size.ZERO, range.count(), strip.step(), true);
    lines.add(
        "int " + end + " = Math.min(" + start + " + " + strip.step() + ", " + range.count() + ");");
    return strip.inner() == 1
        ? end + " - " + start
        : "(" + end + " - " + start + ") * " + strip.inner();
  }

  private void walk(Strip strip) {
    List<Range> ranges = strip.ranges();
    if (strip.isCut()) {
      String name = ranges.get(0).name();
      lines.open(StatementPrinter.loop(name, name + "Start", name + "End", "1"));
    }
    open(ranges.subList(strip.isCut() ? 1 : 0, ranges.size()));
  }

  private void open(List<Range> ranges) {
    ranges.stream()
        .filter(range -> !range.isUnit())
        .forEach(range -> lines.open(StatementPrinter.loop(range, "1")));
  }
}
