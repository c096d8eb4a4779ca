package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Stmt;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells whether the rounds of a loop can be shared out. */
final class DeviceLoop {
  private DeviceLoop() {}

  /** The variables that a loop adds to; or none, if it has any other effect or reads them. */
  static Set<String> sums(Stmt.Loop loop) {
    List<Stmt> all = Stmt.all(loop.body()).toList();
    Set<String> own = new HashSet<>();
    Set<String> sums = new LinkedHashSet<>();
    for (Stmt statement : all) {
      if (statement instanceof Stmt.Let let) {
        own.add(let.name());
      } else if (statement instanceof Stmt.Assign assign && !own.contains(assign.name())) {
        sums.add(assign.name());
      }
    }
    for (Stmt statement : all) {
      Expr read =
          statement instanceof Stmt.Assign assign && sums.contains(assign.name())
              ? term(assign)
              : value(statement);
      if (statement instanceof Stmt.Store
          || read == null
          || read.contains(part -> part instanceof Expr.Var v && sums.contains(v.name()))) {
        return Set.of();
      }
    }
    return sums;
  }

  /** What an assignment adds to its float, or null if it does something else. */
  private static @Nullable Expr term(Stmt.Assign assign) {
    Expr total = new Expr.Var(assign.name());
    if (assign.value() instanceof Expr.Fma fma && fma.addend().equals(total)) {
      return fma.left().times(fma.right());
    }
    return assign.value() instanceof Expr.Binary sum
            && sum.operator() == Expr.Operator.ADD
            && sum.left().equals(total)
        ? sum.right()
        : null;
  }

  private static Expr value(Stmt statement) {
    if (statement instanceof Stmt.Let let) {
      return let.value();
    } else if (statement instanceof Stmt.Assign assign) {
      return assign.value();
    } else if (statement instanceof Stmt.Store store) {
      return store.value();
    }
    return statement instanceof Stmt.Lookup lookup ? lookup.value() : Expr.ZERO;
  }
}
