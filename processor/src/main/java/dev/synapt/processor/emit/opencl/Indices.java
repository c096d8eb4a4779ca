package dev.synapt.processor.emit.opencl;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Range;
import java.util.List;

/** Prints the arithmetic that turns one number into the variables of a loop nest. */
final class Indices {
  private Indices() {}

  /** Declares the variables of the nest's point with that number. */
  static void decode(Lines lines, String number, List<Range> nest) {
    List<Range> ranges = nest.stream().filter(range -> !range.isUnit()).toList();
    for (int i = 0; i < ranges.size(); i++) {
      Size inner = Range.volume(ranges.subList(i + 1, ranges.size()));
      lines.add(
          "int "
              + ranges.get(i).name()
              + " = "
              + number
              + (inner.is(1) ? "" : " / " + operand(inner))
              + (i == 0 ? "" : " % " + operand(ranges.get(i).count()))
              + ";");
    }
  }

  /** Declares where the terms of one part of a sum start and end. */
  static void slice(Lines lines, Range parts, Size each, Size terms) {
    lines.add("int $sliceLength = " + each + ";");
    lines.add("int $sliceStart = " + parts.index() + " * $sliceLength;");
    lines.add("int $sliceEnd = min($sliceStart + $sliceLength, " + terms + ");");
  }

  /** The terms of an index that move with these ranges. */
  static Affine along(Affine index, List<Range> ranges) {
    return new Affine(
        index.keep(name -> ranges.stream().anyMatch(range -> range.name().equals(name))).terms(),
        Size.ZERO);
  }

  /** The rest of that index. */
  static Affine apartFrom(Affine index, List<Range> ranges) {
    return index.plus(along(index, ranges).times(-1));
  }

  /** A size or an index, in brackets unless it is one word. */
  static String operand(Object number) {
    String text = number.toString();
    return text.matches("[\\w$]+") ? text : "(" + text + ")";
  }

  /** The head of a loop. */
  static String loop(String name, Object start, Object limit, Object step) {
    return StatementPrinter.loop(name, start.toString(), limit.toString(), step.toString());
  }

  /** Opens an unrolled loop, unless it has one round, and returns its counter. */
  static Affine unrolled(Lines lines, String name, Object rounds) {
    if (rounds.equals(1)) {
      return Affine.ZERO;
    }
    lines.add("#pragma unroll").open(loop(name, 0, rounds, 1));
    return Affine.of(name);
  }
}
