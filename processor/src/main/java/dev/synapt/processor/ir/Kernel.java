package dev.synapt.processor.ir;

import dev.synapt.processor.graph.Size;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * A primitive: one loop nest over buffers. Beside its own loop variables, its indices may use the
 * four numbers named here, the lengths of the inputs, and the counters of the loops around it.
 */
public sealed interface Kernel permits Contraction, Sweep {
  /** The number of samples in this call. */
  Size.Symbol SAMPLES = new Size.Symbol("n", 1, 128, 0);

  /** The place of the call's first sample in its chunk. */
  Size.Symbol FROM = new Size.Symbol("from", 0, 127, 0);

  /** The place of the chunk's first sample in the batch. */
  Size.Symbol FIRST = new Size.Symbol("first", 0, 1 << 24, 0);

  /** The number of samples in the whole batch. */
  Size.Symbol BATCH = new Size.Symbol("batch", 1, 1 << 24, 0);

  /** Lanes are padded to a multiple of this, so that no vector of up to 512 bits needs a mask. */
  int ALIGNMENT = 16;

  /** This kernel with its indices, lengths and buffers replaced. */
  Kernel rewrite(Rewrite rewrite);

  /** The same work with as few loops as its strides allow. */
  Kernel coalesced();

  /** The buffers that it stores into. */
  Set<Buffer> written();

  /** The buffers that it touches, in order of appearance. */
  default List<Buffer> buffers() {
    Set<Buffer> buffers = new LinkedHashSet<>();
    rewrite(
        (buffer, index) -> {
          if (buffer != null) {
            buffers.add(buffer);
          }
          return index;
        });
    return List.copyOf(buffers);
  }

  /** Every index in it. */
  default List<Affine> indices() {
    List<Affine> indices = new ArrayList<>();
    rewrite(
        (buffer, index) -> {
          indices.add(index);
          return index;
        });
    return indices;
  }

  /** The run-time numbers that it needs, by name. */
  default List<Size.Symbol> arguments() {
    Set<Size.Symbol> symbols = new TreeSet<>(Comparator.comparing(Size.Symbol::name));
    rewrite(
        Rewrite.ofSizes(
            size -> {
              symbols.addAll(size.symbols());
              return size;
            }));
    return List.copyOf(symbols);
  }

  /** What a size is taken to be where a choice depends on it. */
  static long typical(Size size) {
    return size.evaluate(
        symbol ->
            symbol.equals(SAMPLES)
                ? 16
                : symbol.loop() > 0
                    ? symbol.most() / 2
                    : Math.max(symbol.least(), Math.min(symbol.most(), 128)));
  }

  /** A size rounded up to whole vectors. */
  static Size pad(Size size) {
    return size.ceilOver(ALIGNMENT).times(ALIGNMENT);
  }

  /**
   * Drops loops of one round, and merges each pair of neighbours that every index walks as one. A
   * merged loop keeps the inner one's name; the caller sets the {@code gone} variables to 0.
   */
  static List<Range> coalesce(List<Range> ranges, List<Affine> indices, Set<String> gone) {
    List<Range> result = new ArrayList<>();
    for (Range inner : ranges) {
      Range outer = result.isEmpty() ? null : result.get(result.size() - 1);
      if (inner.isUnit()) {
        gone.add(inner.name());
      } else if (outer != null
          && indices.stream()
              .allMatch(
                  index ->
                      index
                          .factor(outer.name())
                          .equals(index.factor(inner.name()).times(inner.count())))) {
        gone.add(outer.name());
        result.set(result.size() - 1, new Range(inner.name(), outer.count().times(inner.count())));
      } else {
        result.add(inner);
      }
    }
    return List.copyOf(result);
  }
}
