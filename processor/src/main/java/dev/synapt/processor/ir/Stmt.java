package dev.synapt.processor.ir;

import dev.synapt.processor.graph.Size;
import java.util.List;
import java.util.stream.Stream;

/** A statement in the body of a {@link Sweep}. Statements run in order. */
public sealed interface Stmt {
  /** This statement with its indices, lengths and buffers replaced. */
  Stmt rewrite(Rewrite rewrite);

  /** The same for several. */
  static List<Stmt> rewrite(List<Stmt> body, Rewrite rewrite) {
    return body.stream().map(statement -> statement.rewrite(rewrite)).toList();
  }

  /** The statements directly within it. */
  default List<Stmt> body() {
    return List.of();
  }

  /** Those statements and all within them, in order. */
  static Stream<Stmt> all(List<Stmt> body) {
    return body.stream()
        .flatMap(statement -> Stream.concat(Stream.of(statement), all(statement.body())));
  }

  /** A body within loops, the first outermost. */
  static List<Stmt> nest(List<Range> ranges, List<Stmt> body) {
    List<Stmt> nest = body;
    for (int i = ranges.size() - 1; i >= 0; i--) {
      if (!ranges.get(i).isUnit()) {
        nest = List.of(new Loop(ranges.get(i), nest));
      }
    }
    return nest;
  }

  /**
   * Declares a variable. Only a {@code mutable} one may be assigned later, and it has all the
   * lanes.
   */
  record Let(String name, Expr value, boolean mutable) implements Stmt {
    @Override
    public Stmt rewrite(Rewrite rewrite) {
      return new Let(name, value.rewrite(rewrite), mutable);
    }
  }

  /** Changes a variable. */
  record Assign(String name, Expr value) implements Stmt {
    @Override
    public Stmt rewrite(Rewrite rewrite) {
      return new Assign(name, value.rewrite(rewrite));
    }
  }

  /** Writes a cell. */
  record Store(Expr.Load cell, Expr value) implements Stmt {
    @Override
    public Store rewrite(Rewrite rewrite) {
      Expr rewritten = value.rewrite(rewrite);
      return new Store(cell.rewrite(rewrite), rewritten);
    }
  }

  /**
   * Declares an index variable, the same in every lane: the quotient or remainder of an operand
   * that is not negative.
   */
  record Divide(String name, boolean remainder, Affine operand, int divisor) implements Stmt {
    @Override
    public Stmt rewrite(Rewrite rewrite) {
      return new Divide(name, remainder, rewrite.apply(null, operand), divisor);
    }
  }

  /** Declares an index variable, the same in every lane: a long, clamped to {@code [0, last]}. */
  record Lookup(String name, Expr value, Size last) implements Stmt {
    @Override
    public Stmt rewrite(Rewrite rewrite) {
      return new Lookup(name, value.rewrite(rewrite), rewrite.count(name, last));
    }
  }

  /** Brings a cell into the cache, and changes nothing. Only a CPU's tiles have these. */
  record Fetch(Expr.Load cell) implements Stmt {
    @Override
    public Stmt rewrite(Rewrite rewrite) {
      return new Fetch(cell.rewrite(rewrite));
    }
  }

  /**
   * Keeps the JIT from moving later loads before earlier arithmetic. Only a CPU's tiles have these.
   */
  record Fence() implements Stmt {
    @Override
    public Stmt rewrite(Rewrite rewrite) {
      return this;
    }
  }

  /** A loop whose rounds run in order. */
  record Loop(Range range, List<Stmt> body) implements Stmt {
    @Override
    public Stmt rewrite(Rewrite rewrite) {
      return new Loop(range.rewrite(rewrite), Stmt.rewrite(body, rewrite));
    }
  }

  /** Runs the body if {@code index < limit}. The index is the same in every lane. */
  record When(Affine index, Size limit, List<Stmt> body) implements Stmt {
    @Override
    public Stmt rewrite(Rewrite rewrite) {
      return new When(
          rewrite.apply(null, index), rewrite.count("cell", limit), Stmt.rewrite(body, rewrite));
    }
  }
}
