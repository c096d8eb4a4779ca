package dev.synapt.processor.ir;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** A float or a long. In a kernel with lanes it stands for one value in each lane. */
public sealed interface Expr {
  /** 0. */
  Expr ZERO = of(0);

  /** 1. */
  Expr ONE = of(1);

  /** A literal, possibly infinite. */
  record Const(float value) implements Expr {}

  /** A literal long. */
  record Whole(long value) implements Expr {}

  /** A local variable, which holds a long if {@code whole}. */
  record Var(String name, boolean whole) implements Expr {
    /** A variable that holds a float. */
    public Var(String name) {
      this(name, false);
    }
  }

  /** A cell of a buffer. Its index moves by 1 from lane to lane, or not at all. */
  record Load(Buffer buffer, Affine index) implements Expr {
    /** The cell that many places further on. */
    public Load plus(Affine offset) {
      return new Load(buffer, index.plus(offset));
    }

    @Override
    public Load rewrite(Rewrite rewrite) {
      return new Load(rewrite.buffer(buffer), rewrite.apply(buffer, index));
    }
  }

  /** An index as a float, or as a long if {@code whole}. */
  record FromIndex(Affine index, boolean whole) implements Expr {}

  /**
   * A uniform number in [0, 1), the same on every back end. With {@code h} = the bits of {@code
   * key} xor {@code index · 0x9E3779B1}, mixed by MurmurHash3's 32-bit finaliser, it is the float
   * whose bits are {@code h >>> 9 | 0x3F800000}, less 1.
   */
  record Random(Expr key, Affine index) implements Expr {}

  /** A function of one value. */
  record Unary(Function function, Expr operand) implements Expr {}

  /** Arithmetic on two values. */
  record Binary(Operator operator, Expr left, Expr right) implements Expr {}

  /** {@code left · right + addend}, in one rounding where the back end has the instruction. */
  record Fma(Expr left, Expr right, Expr addend) implements Expr {}

  /** {@code left comparison right ? then : otherwise}. */
  record Select(Comparison comparison, Expr left, Expr right, Expr then, Expr otherwise)
      implements Expr {}

  /** The functions of one value. */
  enum Function {
    NEG,
    ABS,
    SQRT,
    EXP,
    /** Two to the whole number in a float's low bits, less one. Printers build EXP from it. */
    HALF_POWER,
    LOG,
    FLOOR,
    CEIL,
    RINT,
    SIN,
    COS,
    TAN,
    ASIN,
    ACOS,
    ATAN,
    TO_FLOAT,
    TO_LONG;

    /** Whether vector code has it. */
    public boolean hasLanes() {
      return compareTo(HALF_POWER) <= 0;
    }
  }

  /** The operators. Those from AND on are for longs. */
  enum Operator {
    ADD,
    SUB,
    MUL,
    DIV,
    REM,
    POW,
    AND,
    OR,
    XOR,
    SHIFT_LEFT,
    SHIFT_RIGHT;

    /** Whether vector code has it. */
    public boolean hasLanes() {
      return compareTo(DIV) <= 0;
    }
  }

  /** The comparisons, each false for NaN. */
  enum Comparison {
    LT,
    LE,
    GT,
    EQ
  }

  /** {@code c₀ + c₁x + c₂x² + …} by Horner's rule. */
  static Expr polynomial(Expr x, double... coefficients) {
    Expr sum = of(coefficients[coefficients.length - 1]);
    for (int i = coefficients.length - 2; i >= 0; i--) {
      sum = new Fma(sum, x, of(coefficients[i]));
    }
    return sum;
  }

  /** Whether it is a literal or a variable. */
  default boolean isAtom() {
    return this instanceof Const || this instanceof Whole || this instanceof Var;
  }

  /** Whether it is a long. */
  default boolean isWhole() {
    if (this instanceof Unary e) {
      return e.function == Function.TO_LONG
          || (e.function != Function.TO_FLOAT && e.operand.isWhole());
    }
    return this instanceof Whole
        || (this instanceof Var variable && variable.whole)
        || (this instanceof Load load && load.buffer.whole())
        || (this instanceof FromIndex number && number.whole)
        || (this instanceof Binary binary && binary.left.isWhole())
        || (this instanceof Select select && select.then.isWhole());
  }

  /** The index that it has of its own, apart from those of its operands; or 0. */
  default Affine place() {
    return this instanceof Load load
        ? load.index
        : this instanceof FromIndex number
            ? number.index
            : this instanceof Random random ? random.index : Affine.ZERO;
  }

  /** A literal. */
  static Expr of(double value) {
    return new Const((float) value);
  }

  /** An index as a float. */
  static Expr of(Affine index) {
    return index.isConstant() ? of(index.constant()) : new FromIndex(index, false);
  }

  /** The sum. A product among the operands becomes a fused multiply-add. */
  default Expr plus(Expr other) {
    if (equals(ZERO) || other.equals(ZERO)) {
      return equals(ZERO) ? other : this;
    }
    if (other instanceof Binary product && product.operator == Operator.MUL) {
      return new Fma(product.left, product.right, this);
    }
    if (this instanceof Binary product && product.operator == Operator.MUL) {
      return new Fma(product.left, product.right, other);
    }
    return new Binary(Operator.ADD, this, other);
  }

  /** The difference. */
  default Expr minus(Expr other) {
    return other.equals(ZERO) ? this : new Binary(Operator.SUB, this, other);
  }

  /** The product. */
  default Expr times(Expr other) {
    if (equals(ONE) || other.equals(ONE)) {
      return equals(ONE) ? other : this;
    }
    if (this instanceof Const left && other instanceof Const right) {
      return of(left.value * right.value);
    }
    return new Binary(Operator.MUL, this, other);
  }

  /** The product with a literal. */
  default Expr times(double factor) {
    return times(of(factor));
  }

  /** The quotient. */
  default Expr over(Expr other) {
    if (this instanceof Const left && other instanceof Const right) {
      return of(left.value / right.value);
    }
    return new Binary(Operator.DIV, this, other);
  }

  /** A function of this value. */
  default Expr apply(Function function) {
    return new Unary(function, this);
  }

  /** {@code this < bound ? then : otherwise}. */
  default Expr ifBelow(Expr bound, Expr then, Expr otherwise) {
    return new Select(Comparison.LT, this, bound, then, otherwise);
  }

  /** {@code this > bound ? then : otherwise}. */
  default Expr ifAbove(Expr bound, Expr then, Expr otherwise) {
    return new Select(Comparison.GT, this, bound, then, otherwise);
  }

  /** {@code this == other ? then : otherwise}. */
  default Expr ifEqual(Expr other, Expr then, Expr otherwise) {
    return new Select(Comparison.EQ, this, other, then, otherwise);
  }

  /** The direct operands. */
  default List<Expr> operands() {
    List<Expr> operands = new ArrayList<>();
    mapOperands(
        operand -> {
          operands.add(operand);
          return operand;
        });
    return operands;
  }

  /** This expression with each direct operand replaced. */
  default Expr mapOperands(UnaryOperator<Expr> map) {
    if (this instanceof Unary e) {
      return new Unary(e.function, map.apply(e.operand));
    }
    if (this instanceof Binary e) {
      return new Binary(e.operator, map.apply(e.left), map.apply(e.right));
    }
    if (this instanceof Fma e) {
      return new Fma(map.apply(e.left), map.apply(e.right), map.apply(e.addend));
    }
    if (this instanceof Select e) {
      return new Select(
          e.comparison,
          map.apply(e.left),
          map.apply(e.right),
          map.apply(e.then),
          map.apply(e.otherwise));
    }
    return this instanceof Random e ? new Random(map.apply(e.key), e.index) : this;
  }

  /** This expression with {@code replacement} wherever {@code target} stands. */
  default Expr replace(Expr target, Expr replacement) {
    return equals(target)
        ? replacement
        : mapOperands(operand -> operand.replace(target, replacement));
  }

  /** Roughly its instructions, with each repeated part counted once. */
  default int operations() {
    Set<Expr> parts = new HashSet<>();
    Deque<Expr> open = new ArrayDeque<>(List.of(this));
    int count = 0;
    while (!open.isEmpty()) {
      Expr part = open.pop();
      if (!part.isAtom() && parts.add(part)) {
        open.addAll(part.operands());
        boolean lengthy =
            part instanceof Random
                || (part instanceof Unary unary && unary.function == Function.EXP);
        count += lengthy ? 14 : 1;
      }
    }
    return count;
  }

  /** Whether this expression, or any within it, passes the test. */
  default boolean contains(Predicate<Expr> test) {
    return test.test(this) || operands().stream().anyMatch(operand -> operand.contains(test));
  }

  /** This expression with each index replaced. */
  default Expr rewrite(Rewrite rewrite) {
    if (this instanceof FromIndex e) {
      return new FromIndex(rewrite.apply(null, e.index), e.whole);
    }
    if (this instanceof Random e) {
      return new Random(e.key.rewrite(rewrite), rewrite.apply(null, e.index));
    }
    return mapOperands(operand -> operand.rewrite(rewrite));
  }
}
