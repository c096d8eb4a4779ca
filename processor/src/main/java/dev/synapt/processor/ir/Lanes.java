package dev.synapt.processor.ir;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Tells which values of a sweep differ from lane to lane, as its statements go by. */
public final class Lanes {
  private final String lane;
  private final Set<String> vectors = new HashSet<>();

  /** For statements in which that variable runs across a vector. */
  public Lanes(String lane) {
    this.lane = lane;
  }

  /** Whether vector instructions can do all of these statements. */
  public static boolean suit(List<Stmt> body, String lane) {
    Lanes lanes = new Lanes(lane);
    return Stmt.all(body).allMatch(lanes::suits);
  }

  /** Notes a variable, and returns whether it is a vector. */
  public boolean declare(String name, Expr value, boolean mutable) {
    boolean vector = mutable || varies(value);
    if (vector) {
      vectors.add(name);
    } else {
      vectors.remove(name);
    }
    return vector;
  }

  /** Whether a value may differ from lane to lane. */
  public boolean varies(Expr value) {
    return value.contains(
        part ->
            (part instanceof Expr.Var variable && vectors.contains(variable.name()))
                || part.place().moves(lane));
  }

  private boolean suits(Stmt statement) {
    if (statement instanceof Stmt.Let let) {
      return suits(let.value())
          && !(declare(let.name(), let.value(), let.mutable()) && let.value().isWhole());
    } else if (statement instanceof Stmt.Assign assign) {
      return suits(assign.value());
    } else if (statement instanceof Stmt.Store store) {
      return store.cell().index().moves(lane) && suits(store.cell()) && suits(store.value());
    } else if (statement instanceof Stmt.Divide divide) {
      return !divide.operand().moves(lane);
    } else if (statement instanceof Stmt.Lookup lookup) {
      return !varies(lookup.value());
    }
    return !(statement instanceof Stmt.When when && when.index().moves(lane));
  }

  private boolean suits(Expr value) {
    if (!varies(value)) {
      return true;
    }
    boolean known =
        !(value instanceof Expr.Unary unary && !unary.function().hasLanes())
            && !(value instanceof Expr.Binary binary && !binary.operator().hasLanes());
    return known
        && !value.isWhole()
        && (!value.place().moves(lane) || value.place().factor(lane).is(1))
        && value.operands().stream().allMatch(this::suits);
  }
}
