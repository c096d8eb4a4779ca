package dev.synapt.processor.graph;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.LongBinaryOperator;

/** Bounds on a size: exact where its symbols have few values, and safe elsewhere. */
record Extremes(long least, long most) {
  private static final int MOST_TRIED = 1 << 13;

  static Extremes of(Size size) {
    if (rises(size)) {
      return byIntervals(size);
    }
    List<Size.Symbol> symbols = List.copyOf(size.symbols());
    double cases =
        symbols.stream().mapToDouble(s -> s.most() - s.least() + 1.0).reduce(1, (a, b) -> a * b);
    boolean plain = size.terms().size() == (size.constant() == 0 ? 1 : 2) && symbols.size() == 1;
    boolean linear =
        size.terms().keySet().stream()
            .allMatch(
                atoms ->
                    atoms.isEmpty() || (atoms.size() == 1 && atoms.get(0) instanceof Size.Symbol));
    if (linear || plain || cases > MOST_TRIED) {
      return byIntervals(size);
    }
    long[] at = symbols.stream().mapToLong(Size.Symbol::least).toArray();
    long least = Long.MAX_VALUE;
    long most = Long.MIN_VALUE;
    for (int i = 0; i < cases; i++) {
      long value = size.evaluate(symbol -> at[symbols.indexOf(symbol)]);
      least = Math.min(least, value);
      most = Math.max(most, value);
      for (int s = 0; s < at.length && ++at[s] > symbols.get(s).most(); s++) {
        at[s] = symbols.get(s).least();
      }
    }
    return new Extremes(least, most);
  }

  /** Whether no symbol makes it fall, so that all its terms have their extremes together. */
  private static boolean rises(Size size) {
    for (Map.Entry<List<Size.Atom>, Long> term : size.terms().entrySet()) {
      for (Size.Atom atom : term.getKey()) {
        boolean turnsOthers = term.getKey().size() > 1 && ofAtom(atom).least < 0;
        if (term.getValue() < 0 || turnsOthers || !rises(atom)) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean rises(Size.Atom atom) {
    return !(atom instanceof Size.Compound compound)
        || (rises(compound.left())
            && (compound.kind() == Size.Kind.QUOTIENT
                ? compound.right().isLiteral()
                : rises(compound.right())));
  }

  /** Sums are taken in double, which saturates where a long would wrap. */
  private static Extremes byIntervals(Size size) {
    double least = 0;
    double most = 0;
    for (Map.Entry<List<Size.Atom>, Long> term : size.terms().entrySet()) {
      Extremes product = new Extremes(term.getValue(), term.getValue());
      for (Size.Atom atom : term.getKey()) {
        product = product.corners(ofAtom(atom), (a, b) -> (long) ((double) a * b));
      }
      least += (double) product.least;
      most += (double) product.most;
    }
    return new Extremes((long) least, (long) most);
  }

  private static Extremes ofAtom(Size.Atom atom) {
    if (atom instanceof Size.Symbol symbol) {
      return new Extremes(symbol.least(), symbol.most());
    }
    Size.Compound compound = (Size.Compound) atom;
    Extremes left = of(compound.left());
    Extremes right = of(compound.right());
    return switch (compound.kind()) {
      case QUOTIENT -> left.corners(right, (a, b) -> Math.floorDiv(a, Math.max(1, b)));
      case MIN -> left.corners(right, Math::min);
      case MAX -> left.corners(right, Math::max);
    };
  }

  private Extremes corners(Extremes other, LongBinaryOperator f) {
    long[] values = {
      f.applyAsLong(least, other.least),
      f.applyAsLong(least, other.most),
      f.applyAsLong(most, other.least),
      f.applyAsLong(most, other.most)
    };
    Arrays.sort(values);
    return new Extremes(values[0], values[3]);
  }
}
