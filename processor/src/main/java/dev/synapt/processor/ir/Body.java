package dev.synapt.processor.ir;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Size;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Collects the statements of a sweep, and gives each variable a name of its own. */
public final class Body {
  private final Map<String, Integer> names = new HashMap<>();
  private List<Stmt> statements = new ArrayList<>();
  private Map<Expr, Expr> values = new HashMap<>();
  private Map<Stmt, Affine> indices = new HashMap<>();

  /** An empty body. */
  public Body() {}

  /** Names a value. Literals and variables are returned as they are. */
  public Expr let(String name, Expr value) {
    return value.isAtom() ? value : declare(name, value, false);
  }

  /** Names a value that no statement changes, unless it already has a name in this scope. */
  public Expr once(String name, Expr value) {
    return values.computeIfAbsent(value, key -> let(name, value));
  }

  /** Declares a variable for {@link #assign}. */
  public Expr.Var variable(String name, Expr initial) {
    return declare(name, initial, true);
  }

  /** Changes a variable. */
  public void assign(Expr.Var variable, Expr value) {
    add(new Stmt.Assign(variable.name(), value));
  }

  /** Adds to a variable. */
  public void increase(Expr.Var variable, Expr term) {
    assign(variable, variable.plus(term));
  }

  /** Writes a cell. */
  public void store(Expr.Load cell, Expr value) {
    add(new Stmt.Store(cell, value));
  }

  /**
   * {@code operand / divisor % modulus}, of an operand below {@code limit}. It takes statements
   * only where the loops do not already split the operand so.
   */
  public Affine digit(Affine operand, long limit, int divisor, int modulus) {
    if (modulus == 1) {
      return Affine.ZERO;
    }
    Affine quotient = divisor == 1 ? operand : divide(operand, divisor, false);
    return (long) divisor * modulus >= limit ? quotient : divide(quotient, modulus, true);
  }

  /** The index of the cell at a place in a row-major array of that shape. */
  public List<Affine> unflatten(Affine place, List<Integer> shape) {
    int size = Data.sizeOf(shape);
    return IntStream.range(0, shape.size())
        .mapToObj(
            axis ->
                size == 0
                    ? Affine.ZERO
                    : digit(
                        place,
                        size,
                        Data.sizeOf(shape.subList(axis + 1, shape.size())),
                        shape.get(axis)))
        .toList();
  }

  /** A long as an index into an axis of that size. */
  public Affine lookup(Expr value, Size size) {
    Size last = size.plus(-1).max(Size.ZERO);
    return index("pick", name -> new Stmt.Lookup(name, value, last));
  }

  /** Wraps what {@code inner} adds in loops, the first outermost. */
  public void loops(List<Range> ranges, Runnable inner) {
    statements.addAll(Stmt.nest(ranges, collect(inner)));
  }

  /** Calls {@code inner} for each value of the range, unrolled or as a loop. */
  public void repeat(Range range, boolean unrolled, Consumer<Affine> inner) {
    if (unrolled) {
      IntStream.range(0, range.count().literal()).mapToObj(Affine::of).forEach(inner);
    } else {
      loops(List.of(range), () -> inner.accept(range.index()));
    }
  }

  /** Wraps what {@code inner} adds in the test {@code index < limit}, where that may fail. */
  public void when(Affine index, Size limit, Runnable inner) {
    if (index.isBelow(limit.least())) {
      inner.run();
    } else if (!index.isConstant() || index.constant() < limit.most()) {
      List<Stmt> guarded = collect(inner);
      add(new Stmt.When(index, limit, guarded));
    }
  }

  /** Adds a statement. */
  public void add(Stmt statement) {
    statements.add(statement);
  }

  /** The statements so far. */
  public List<Stmt> statements() {
    return List.copyOf(statements);
  }

  private Affine divide(Affine operand, int divisor, boolean remainder) {
    if (operand.isBelow(divisor)) {
      return remainder ? operand : Affine.ZERO;
    }
    Affine multiples =
        new Affine(
            operand.terms().stream().filter(term -> term.factor().isMultipleOf(divisor)).toList(),
            operand.offset().over(divisor).times(divisor));
    Affine rest = operand.plus(multiples.times(-1));
    if (rest.isBelow(divisor)) {
      return remainder ? rest : multiples.withSizes(size -> size.over(divisor));
    }
    return index(
        remainder ? "within" : "part", name -> new Stmt.Divide(name, remainder, operand, divisor));
  }

  private Affine index(String name, Function<String, Stmt> declaration) {
    return indices.computeIfAbsent(
        declaration.apply(name),
        key -> {
          String unique = unique(name);
          add(declaration.apply(unique));
          return Affine.of(unique);
        });
  }

  private List<Stmt> collect(Runnable inner) {
    List<Stmt> outer = statements;
    Map<Expr, Expr> outerValues = new HashMap<>(values);
    Map<Stmt, Affine> outerIndices = new HashMap<>(indices);
    statements = new ArrayList<>();
    inner.run();
    List<Stmt> collected = statements();
    statements = outer;
    values = outerValues;
    indices = outerIndices;
    return collected;
  }

  private Expr.Var declare(String name, Expr value, boolean mutable) {
    String unique = unique(name);
    add(new Stmt.Let(unique, value, mutable));
    return new Expr.Var(unique, value.isWhole());
  }

  private String unique(String name) {
    int uses = names.merge(name, 1, Integer::sum);
    return uses == 1 ? name : name + "_" + uses;
  }
}
