package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Stmt;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The kinds of Java that kernels are printed in. */
enum Dialect {
  VECTOR,
  /** Plain Java with the bits of {@link #VECTOR}, which runs until the JIT has compiled that. */
  EXACT,
  PORTABLE;

  /** The name of the number of floats in a vector. */
  static final String LANES = "LANES";

  /** In a tile, the variable that runs across a vector. It has no loop in vector code. */
  static final String LANE = "lane";

  /** The values that one operation works on. */
  Affine lanes() {
    return this == VECTOR ? Affine.of(LANES) : Affine.of(1);
  }

  /** Prints statements in which the variable {@code lane}, if any, runs across those values. */
  Lines print(
      List<Stmt> body, Map<Buffer, String> arrays, Set<String> taken, @Nullable String lane) {
    Lines lines = new Lines();
    ScalarPrinter printer =
        lane == null || this == PORTABLE
            ? new ScalarPrinter(arrays, lines, taken)
            : this == VECTOR
                ? new VectorPrinter(arrays, lines, taken, lane, body)
                : new ExactPrinter(arrays, lines, taken, lane);
    printer.printBody(body);
    return lines;
  }
}
