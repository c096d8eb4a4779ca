package dev.synapt.processor.ir;

import dev.synapt.processor.graph.Size;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * An index: an offset plus multiples of loop variables. Offset and factors may vary with a call's
 * sizes.
 */
public record Affine(List<Term> terms, Size offset) {
  /** The index 0. */
  public static final Affine ZERO = of(0);

  /**
   * A variable and its factor, which is never 0.
   *
   * @param most the variable's largest value, as far as it is known
   */
  public record Term(String variable, Size factor, long most) {
    /** The same variable with another factor. */
    public Term with(Size other) {
      return new Term(variable, other, most);
    }
  }

  /** A constant. */
  public static Affine of(int constant) {
    return of(Size.of(constant));
  }

  /** An index without variables. */
  public static Affine of(Size offset) {
    return new Affine(List.of(), offset);
  }

  /** A variable. */
  public static Affine of(String variable) {
    return of(variable, Integer.MAX_VALUE);
  }

  static Affine of(String variable, long most) {
    return new Affine(List.of(new Term(variable, Size.ONE, most)), Size.ZERO);
  }

  /** The place of a cell in a row-major array of that shape. */
  public static Affine flat(List<Affine> index, List<Size> shape) {
    Affine place = ZERO;
    for (int axis = 0; axis < index.size(); axis++) {
      place = place.then(shape.get(axis), index.get(axis));
    }
    return place;
  }

  /** The sum with a constant. */
  public Affine plus(int more) {
    return plus(Size.of(more));
  }

  /** The sum with a size. */
  public Affine plus(Size more) {
    return new Affine(terms, offset.plus(more));
  }

  /** The sum. Variables keep the order in which they first appear. */
  public Affine plus(Affine other) {
    List<Term> sum = new ArrayList<>();
    terms.forEach(term -> sum.add(term.with(term.factor.plus(other.factor(term.variable)))));
    other.terms.stream().filter(term -> !moves(term.variable)).forEach(sum::add);
    sum.removeIf(term -> term.factor.is(0));
    return new Affine(List.copyOf(sum), offset.plus(other.offset));
  }

  /** The product with a constant. */
  public Affine times(int factor) {
    return times(Size.of(factor));
  }

  /** The product with a size. */
  public Affine times(Size factor) {
    return withSizes(size -> size.times(factor));
  }

  /** One more dimension of a row-major array: {@code this · size + inner}. */
  public Affine then(Size size, Affine inner) {
    return times(size).plus(inner);
  }

  /** The same for a literal size. */
  public Affine then(int size, Affine inner) {
    return then(Size.of(size), inner);
  }

  /** One more dimension, which a loop walks. */
  public Affine then(Range inner) {
    return then(inner.count(), inner.index());
  }

  /** This index with its offset and each factor replaced. */
  public Affine withSizes(UnaryOperator<Size> map) {
    return new Affine(
        terms.stream()
            .map(term -> term.with(map.apply(term.factor)))
            .filter(term -> !term.factor.is(0))
            .toList(),
        map.apply(offset));
  }

  /** The factor of a variable, or 0. */
  public Size factor(String variable) {
    for (Term term : terms) {
      if (term.variable.equals(variable)) {
        return term.factor;
      }
    }
    return Size.ZERO;
  }

  /** Whether it depends on a variable. */
  public boolean moves(String variable) {
    return !factor(variable).is(0);
  }

  /** The offset and the terms whose variables pass the test. */
  public Affine keep(Predicate<String> variables) {
    return new Affine(
        terms.stream().filter(term -> variables.test(term.variable)).toList(), offset);
  }

  /** This index with a variable set to 0. */
  public Affine without(String variable) {
    return keep(name -> !name.equals(variable));
  }

  /** This index with another in place of a variable. */
  public Affine with(String variable, Affine value) {
    return without(variable).plus(value.times(factor(variable)));
  }

  /** Whether it is a literal. */
  public boolean isConstant() {
    return terms.isEmpty() && offset.isLiteral();
  }

  /** The literal part of the offset. */
  public int constant() {
    return Math.toIntExact(offset.constant());
  }

  /** Whether it always lies in {@code [0, limit)}. */
  public boolean isBelow(long limit) {
    double least = (double) offset.least();
    double most = (double) offset.most();
    for (Term term : terms) {
      least += Math.min(0.0, (double) term.factor.least()) * (double) term.most;
      most += Math.max(0.0, (double) term.factor.most()) * (double) term.most;
    }
    return least >= 0 && most < (double) limit;
  }

  /** The index as Java and C write it. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    for (Term term : terms) {
      String factor = term.factor.toString();
      boolean single = term.factor.products().size() == 1;
      boolean negative = single && factor.startsWith("-");
      String size = single ? factor.substring(negative ? 1 : 0) : "(" + factor + ")";
      append(text, negative, size.equals("1") ? term.variable : term.variable + " * " + size);
    }
    if (!offset.is(0) || terms.isEmpty()) {
      String rest = offset.toString();
      append(text, rest.startsWith("-"), rest.substring(rest.startsWith("-") ? 1 : 0));
    }
    return text.toString();
  }

  private static void append(StringBuilder text, boolean negative, String term) {
    text.append(text.length() > 0 ? (negative ? " - " : " + ") : negative ? "-" : "").append(term);
  }
}
