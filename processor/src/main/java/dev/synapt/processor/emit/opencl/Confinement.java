package dev.synapt.processor.emit.opencl;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Rewrite;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a sweep over one sample within that sample's cells. Lanes that nobody uses may read past
 * them, where another work-group is writing.
 */
final class Confinement implements Rewrite {
  private final Map<String, Long> counts = new HashMap<>();
  private final Set<Size.Symbol> numbers = new TreeSet<>(Comparator.comparing(Size.Symbol::name));

  Confinement(Sweep sweep) {
    numbers.addAll(sweep.arguments());
    sweep.parallel().forEach(this::note);
    for (Stmt statement : Stmt.all(sweep.body()).toList()) {
      if (statement instanceof Stmt.Loop loop) {
        note(loop.range());
      }
    }
  }

  /** The run-time numbers that the sweep needs, once it has been rewritten. */
  List<Size.Symbol> numbers() {
    return List.copyOf(numbers);
  }

  @Override
  public Affine apply(@Nullable Buffer buffer, Affine index) {
    long most = index.offset().most();
    for (Affine.Term term : index.terms()) {
      most += Math.max(0, term.factor().most()) * (counts.getOrDefault(term.variable(), 1L) - 1);
    }
    // The index into a whole batch's rows also counts the chunks before this one.
    boolean own = buffer != null && buffer.perSample() && buffer.use() != Buffer.Use.BATCH;
    if (buffer == null || !own || most < buffer.length().most()) {
      return index;
    }
    numbers.addAll(buffer.length().symbols());
    return Affine.of("min(" + index + ", " + buffer.length().plus(-1) + ")");
  }

  private void note(Range range) {
    counts.merge(range.name(), range.count().most(), Math::min);
  }
}
