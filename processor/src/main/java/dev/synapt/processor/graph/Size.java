package dev.synapt.processor.graph;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A whole number that may be known only at run time: a polynomial in bounded symbols, and in
 * quotients, minima and maxima of such sizes. Its form is canonical, so that most equal sizes are
 * {@code equals}; {@link #same} finds the rest.
 *
 * @param terms the factor, never 0, of each product of atoms; the empty product is the constant
 */
public record Size(Map<List<Atom>, Long> terms) {
  /** 0. */
  public static final Size ZERO = of(0);

  /** 1. */
  public static final Size ONE = of(1);

  private static final Comparator<Atom> ORDER = Comparator.comparing(Atom::toString);

  /** What a polynomial cannot take apart. */
  public sealed interface Atom permits Symbol, Compound {}

  /**
   * A length of an input, or the counter of a loop.
   *
   * @param name a Java identifier, which stands for it in generated code
   * @param loop 0 for a length; for a counter, a number that is larger in an inner loop
   */
  public record Symbol(String name, long least, long most, int loop) implements Atom {
    /** The symbol as a size. */
    public Size size() {
      return of(this);
    }

    @Override
    public String toString() {
      return name;
    }
  }

  /** The function that a {@link Compound} applies. The quotient rounds down. */
  public enum Kind {
    QUOTIENT,
    MIN,
    MAX
  }

  /** A function of two sizes. */
  public record Compound(Kind kind, Size left, Size right) implements Atom {
    @Override
    public String toString() {
      String function = kind == Kind.QUOTIENT ? "floorDiv" : kind == Kind.MIN ? "min" : "max";
      return function + "(" + left + ", " + right + ")";
    }
  }

  /** A literal. */
  public static Size of(long value) {
    return new Size(value == 0 ? Map.of() : Map.of(List.of(), value));
  }

  private static Size of(Atom atom) {
    return new Size(Map.of(List.of(atom), 1L));
  }

  /** Literals. */
  public static List<Size> list(int... values) {
    return IntStream.of(values).mapToObj(Size::of).toList();
  }

  /** Literals. */
  public static List<Size> list(List<? extends Number> values) {
    return values.stream().map(value -> of(value.longValue())).toList();
  }

  /** A length between two bounds, both included. */
  public static Size symbol(String name, long least, long most) {
    return new Symbol(name, least, most, 0).size();
  }

  /** The product of some sizes. */
  public static Size product(List<Size> sizes) {
    return sizes.stream().reduce(ONE, Size::times);
  }

  /** Whether it has no symbol. */
  public boolean isLiteral() {
    return terms.isEmpty() || (terms.size() == 1 && terms.containsKey(List.<Atom>of()));
  }

  /** Whether it is that literal. */
  public boolean is(long value) {
    return isLiteral() && constant() == value;
  }

  /** Whether a number divides each of its terms. */
  public boolean isMultipleOf(long divisor) {
    return terms.values().stream().allMatch(factor -> factor % divisor == 0);
  }

  /** The term without a symbol. */
  public long constant() {
    return terms.getOrDefault(List.<Atom>of(), 0L);
  }

  /** The value of a literal that an int holds. */
  public int literal() {
    Misfit.unless(isLiteral(), "it needs a fixed size where it gets %s", this);
    return bound();
  }

  /** The largest value, which an int must hold. */
  public int bound() {
    long most = most();
    Misfit.unless(most == (int) most, "the size %s is too large", this);
    return (int) most;
  }

  /** No value is less than this. */
  public long least() {
    return isLiteral() ? constant() : Extremes.of(this).least();
  }

  /** No value is greater than this. */
  public long most() {
    return isLiteral() ? constant() : Extremes.of(this).most();
  }

  /** Whether the two are equal for all values of their symbols. */
  public boolean same(Size other) {
    return equals(other) || (atMost(other) && other.atMost(this));
  }

  /** Whether this never exceeds the other. */
  public boolean atMost(Size other) {
    if (isLiteral() || other.isLiteral()) {
      return most() <= other.least();
    }
    return other.minus(this).least() >= 0;
  }

  /** The sum. */
  public Size plus(Size other) {
    if (terms.isEmpty() || other.terms.isEmpty()) {
      return terms.isEmpty() ? other : this;
    }
    if (isLiteral() && other.isLiteral()) {
      return of(Math.addExact(constant(), other.constant()));
    }
    Map<List<Atom>, Long> sum = new HashMap<>(terms);
    other.terms.forEach((atoms, factor) -> sum.merge(atoms, factor, Math::addExact));
    sum.values().removeIf(factor -> factor == 0);
    return new Size(Map.copyOf(sum));
  }

  /** The sum. */
  public Size plus(long other) {
    return plus(of(other));
  }

  /** The difference. */
  public Size minus(Size other) {
    return plus(other.times(-1));
  }

  /** The product. */
  public Size times(Size other) {
    if (terms.isEmpty() || other.is(1)) {
      return this;
    }
    if (other.terms.isEmpty() || is(1)) {
      return other;
    }
    if (isLiteral() && other.isLiteral()) {
      return of(Math.multiplyExact(constant(), other.constant()));
    }
    Map<List<Atom>, Long> product = new HashMap<>();
    terms.forEach(
        (left, a) ->
            other.terms.forEach(
                (right, b) ->
                    product.merge(
                        Stream.concat(left.stream(), right.stream()).sorted(ORDER).toList(),
                        Math.multiplyExact(a, b),
                        Math::addExact)));
    product.values().removeIf(factor -> factor == 0);
    return new Size(Map.copyOf(product));
  }

  /** The product. */
  public Size times(long other) {
    return times(of(other));
  }

  /** The quotient, rounded down. */
  public Size over(long divisor) {
    Misfit.unless(divisor != 0, "it divides a size by 0");
    if (isLiteral()) {
      return of(Math.floorDiv(constant(), divisor));
    }
    if (divisor < 0) {
      return times(-1).over(-divisor);
    }
    Map<List<Atom>, Long> whole = new HashMap<>();
    Map<List<Atom>, Long> rest = new HashMap<>();
    terms.forEach(
        (atoms, factor) ->
            (factor % divisor == 0 ? whole : rest)
                .put(atoms, factor % divisor == 0 ? factor / divisor : factor));
    Size left = new Size(Map.copyOf(rest));
    long carried = Math.floorDiv(left.constant(), divisor);
    return new Size(Map.copyOf(whole))
        .plus(carried)
        .plus(left.plus(-carried * divisor).quotient(divisor));
  }

  /** The quotient, rounded down. */
  public Size over(Size divisor) {
    if (divisor.isLiteral()) {
      return over(divisor.constant());
    }
    Size exact = exactlyOver(divisor);
    return exact != null ? exact : of(new Compound(Kind.QUOTIENT, this, divisor.max(ONE)));
  }

  /** The quotient, rounded up. */
  public Size ceilOver(long divisor) {
    return divisor < 0 ? times(-1).ceilOver(-divisor) : plus(divisor - 1).over(divisor);
  }

  /** The lesser. */
  public Size min(Size other) {
    return atMost(other)
        ? this
        : other.atMost(this) ? other : of(new Compound(Kind.MIN, this, other));
  }

  /** The greater. */
  public Size max(Size other) {
    return other.atMost(this)
        ? this
        : atMost(other) ? other : of(new Compound(Kind.MAX, this, other));
  }

  /** The symbols in it, by name. */
  public Set<Symbol> symbols() {
    Set<Symbol> symbols = new TreeSet<>(ORDER);
    for (List<Atom> atoms : terms.keySet()) {
      for (Atom atom : atoms) {
        if (atom instanceof Compound compound) {
          symbols.addAll(compound.left.symbols());
          symbols.addAll(compound.right.symbols());
        } else {
          symbols.add((Symbol) atom);
        }
      }
    }
    return symbols;
  }

  /** This size with another in place of each symbol. */
  public Size substitute(Function<Symbol, Size> values) {
    if (isLiteral()) {
      return this;
    }
    Size sum = ZERO;
    for (Map.Entry<List<Atom>, Long> term : terms.entrySet()) {
      sum =
          sum.plus(
              term.getKey().stream()
                  .map(atom -> substitute(atom, values))
                  .reduce(of(term.getValue()), Size::times));
    }
    return sum;
  }

  private static Size substitute(Atom atom, Function<Symbol, Size> values) {
    if (!(atom instanceof Compound compound)) {
      return values.apply((Symbol) atom);
    }
    Size left = compound.left.substitute(values);
    Size right = compound.right.substitute(values);
    return switch (compound.kind) {
      case QUOTIENT -> left.over(right);
      case MIN -> left.min(right);
      case MAX -> left.max(right);
    };
  }

  /** Its value for those of the symbols. */
  public long evaluate(ToLongFunction<Symbol> values) {
    long sum = 0;
    for (Map.Entry<List<Atom>, Long> term : terms.entrySet()) {
      long product = term.getValue();
      for (Atom atom : term.getKey()) {
        product *= evaluate(atom, values);
      }
      sum += product;
    }
    return sum;
  }

  private static long evaluate(Atom atom, ToLongFunction<Symbol> values) {
    if (!(atom instanceof Compound compound)) {
      return values.applyAsLong((Symbol) atom);
    }
    long left = compound.left.evaluate(values);
    long right = compound.right.evaluate(values);
    return switch (compound.kind) {
      case QUOTIENT -> Math.floorDiv(left, right);
      case MIN -> Math.min(left, right);
      case MAX -> Math.max(left, right);
    };
  }

  /** The products of atoms in a fixed order: the highest degree first, and so the constant last. */
  public List<List<Atom>> products() {
    return terms.keySet().stream()
        .sorted(
            Comparator.<List<Atom>>comparingInt(atoms -> -atoms.size())
                .thenComparing(Object::toString))
        .toList();
  }

  /** The factor of one of those products. */
  public long factor(List<Atom> product) {
    return terms.getOrDefault(product, 0L);
  }

  /** A quotient of a quotient becomes one, which keeps a chain of strided windows short. */
  private Size quotient(long divisor) {
    long least = Math.floorDiv(least(), divisor);
    if (least == Math.floorDiv(most(), divisor)) {
      return of(least);
    }
    List<Atom> first = products().get(0);
    if (first.size() == 1
        && first.get(0) instanceof Compound inner
        && inner.kind == Kind.QUOTIENT
        && inner.right.isLiteral()
        && minus(of(inner)).isLiteral()) {
      return inner.left.plus(inner.right.times(constant())).over(inner.right.constant() * divisor);
    }
    return of(new Compound(Kind.QUOTIENT, this, of(divisor)));
  }

  /** Long division of polynomials; null if something is left over. */
  private @Nullable Size exactlyOver(Size divisor) {
    List<Atom> lead = divisor.products().get(0);
    Size quotient = ZERO;
    Size rest = this;
    for (int round = 0; round < 64 && !rest.is(0); round++) {
      List<Atom> top = rest.products().get(0);
      List<Atom> atoms = new ArrayList<>(top);
      if (!lead.stream().allMatch(atoms::remove) || rest.factor(top) % divisor.factor(lead) != 0) {
        return null;
      }
      Size term = new Size(Map.of(List.copyOf(atoms), rest.factor(top) / divisor.factor(lead)));
      quotient = quotient.plus(term);
      rest = rest.minus(term.times(divisor));
    }
    return rest.is(0) ? quotient : null;
  }

  /** The size as Java and C write it, given the functions that {@link Compound} names. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    for (List<Atom> atoms : products()) {
      long factor = factor(atoms);
      text.append(text.length() == 0 ? (factor < 0 ? "-" : "") : factor < 0 ? " - " : " + ");
      StringJoiner product = new StringJoiner(" * ");
      atoms.forEach(atom -> product.add(atom.toString()));
      if (atoms.isEmpty() || Math.abs(factor) != 1) {
        product.add(Long.toUnsignedString(Math.abs(factor)));
      }
      text.append(product);
    }
    return text.length() == 0 ? "0" : text.toString();
  }
}
