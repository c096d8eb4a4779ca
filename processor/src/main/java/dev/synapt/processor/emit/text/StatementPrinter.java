package dev.synapt.processor.emit.text;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Prints statements and scalar expressions in the syntax that Java and C share. A subclass spells
 * the functions, and one with lanes overrides what it prints differently.
 */
public abstract class StatementPrinter {
  private static final int BITS = 0;
  private static final int SUM = 1;
  private static final int PRODUCT = 2;
  private static final int ATOM = 3;

  private final Map<Buffer, String> arrays;
  private final Lines lines;
  private int temporaries;

  /** A printer that adds to {@code lines} and calls buffers by those names. */
  protected StatementPrinter(Map<Buffer, String> arrays, Lines lines) {
    this.arrays = arrays;
    this.lines = lines;
  }

  /** A call of a function other than NEG, whose operand is a long if {@code whole}. */
  protected abstract String call(Expr.Function function, boolean whole, String operand);

  /** A call that stands for an operator, on longs if {@code whole}; or null to print its symbol. */
  protected abstract @Nullable String call(
      Expr.Operator operator, boolean whole, String left, String right);

  /** An infinity or NaN. */
  protected abstract String special(float value);

  /** A long, clamped to {@code [0, last]}, as an int. */
  protected abstract String clamped(String value, String last);

  /** {@link Expr.Random} for one index. */
  protected abstract String random(String key, String index);

  /** A multiply-add in one rounding; or null to print a product and a sum. */
  protected @Nullable String fused(Expr.Fma fma) {
    return null;
  }

  /** A literal long. */
  protected String whole(long value) {
    return value + "L";
  }

  /** The declaration of a variable. */
  protected String declare(String name, Expr value, boolean mutable) {
    return (value.isWhole() ? "long " : "float ") + name + " = " + value(value) + ";";
  }

  /** The text of a value that is assigned to a mutable variable. */
  protected String assigned(Expr value) {
    return value(value);
  }

  /** A store. */
  protected String store(Expr.Load cell, Expr value) {
    return value(cell) + " = " + value(value) + ";";
  }

  /** What a loop over that range adds to its variable. */
  protected String step(Range range) {
    return "1";
  }

  /**
   * Replaces what this language has no word for, in a value whose repeated parts have names. It may
   * print statements first.
   */
  protected Expr expand(Expr value) {
    return value;
  }

  /** A function of a condition and two values, for choices that depend on data; or empty for ?:. */
  protected String choice() {
    return "";
  }

  /** An index. */
  protected String index(Affine index) {
    return index.toString();
  }

  /** The name of a buffer's array. */
  protected final String array(Buffer buffer) {
    return Objects.requireNonNull(arrays.get(buffer));
  }

  /** The head of a loop over a range. */
  public static String loop(Range range, String step) {
    return loop(range.name(), "0", range.count().toString(), step);
  }

  /** The head of a loop. */
  public static String loop(String name, String start, String limit, String step) {
    return "for (int "
        + name
        + " = "
        + start
        + "; "
        + name
        + " < "
        + limit
        + "; "
        + name
        + (step.equals("1") ? "++" : " += " + step)
        + ")";
  }

  /** Prints the statements. */
  public final void print(List<Stmt> statements) {
    statements.forEach(this::print);
  }

  /** Prints a statement. */
  public final void print(Stmt statement) {
    if (statement instanceof Stmt.Let let) {
      lines.add(declare(let.name(), share(let.value()), let.mutable()));
    } else if (statement instanceof Stmt.Assign assign) {
      lines.add(assign.name() + " = " + assigned(share(assign.value())) + ";");
    } else if (statement instanceof Stmt.Store store) {
      lines.add(store(store.cell(), share(store.value())));
    } else if (statement instanceof Stmt.Divide divide) {
      lines.add(
          "int "
              + divide.name()
              + " = "
              + grouped(divide.operand())
              + (divide.remainder() ? " % " : " / ")
              + divide.divisor()
              + ";");
    } else if (statement instanceof Stmt.Lookup lookup) {
      lines.add(
          "int "
              + lookup.name()
              + " = "
              + clamped(value(share(lookup.value())), lookup.last().toString())
              + ";");
    } else if (statement instanceof Stmt.Fetch fetch) {
      Expr.Load cell = fetch.cell();
      lines.add("Hints.fetch(" + array(cell.buffer()) + ", " + index(cell.index()) + ");");
    } else if (statement instanceof Stmt.Fence) {
      lines.add("if (Hints.never) return; // keeps the sums in registers");
    } else if (statement instanceof Stmt.Loop loop) {
      printLoop(loop);
    } else if (statement instanceof Stmt.When when) {
      lines.open("if (" + index(when.index()) + " < " + when.limit() + ")");
      print(when.body());
      lines.close();
    }
  }

  /** Prints a loop and its body. */
  protected void printLoop(Stmt.Loop loop) {
    lines.open(loop(loop.range(), step(loop.range())));
    printBody(loop.body());
    lines.close();
  }

  /** Prints the statements of a loop. */
  protected void printBody(List<Stmt> body) {
    print(body);
  }

  /** A value that is the same in every lane. */
  public final String value(Expr value) {
    return scalar(value, 0);
  }

  /** The symbol of an operator, with its spaces. */
  protected static String symbol(Expr.Operator operator) {
    return switch (operator) {
      case ADD -> " + ";
      case SUB -> " - ";
      case MUL -> " * ";
      case DIV -> " / ";
      case REM -> " % ";
      case AND -> " & ";
      case OR -> " | ";
      case XOR -> " ^ ";
      case SHIFT_LEFT -> " << ";
      case SHIFT_RIGHT -> " >> ";
      case POW -> throw new IllegalArgumentException("a power has no symbol");
    };
  }

  /** The symbol of a comparison, with its spaces. */
  protected static String symbol(Expr.Comparison comparison) {
    return switch (comparison) {
      case LT -> " < ";
      case LE -> " <= ";
      case GT -> " > ";
      case EQ -> " == ";
    };
  }

  private String scalar(Expr value, int context) {
    if (value instanceof Expr.Const constant) {
      float number = constant.value();
      return wrap(
          Float.isFinite(number)
              ? (Float.compare(number, -0f) == 0 ? "-0.0f" : Literals.of(number))
              : special(number),
          Math.copySign(1, number) < 0 ? PRODUCT : ATOM,
          context);
    } else if (value instanceof Expr.Whole constant) {
      return wrap(whole(constant.value()), constant.value() < 0 ? PRODUCT : ATOM, context);
    } else if (value instanceof Expr.Var variable) {
      return variable.name();
    } else if (value instanceof Expr.Load load) {
      return array(load.buffer()) + "[" + index(load.index()) + "]";
    } else if (value instanceof Expr.FromIndex number) {
      return (number.whole() ? "(long) " : "(float) ") + grouped(number.index());
    } else if (value instanceof Expr.Random random) {
      return random(value(random.key()), index(random.index()));
    } else if (value instanceof Expr.Unary unary) {
      return unary.function() == Expr.Function.NEG
          ? wrap("-" + scalar(unary.operand(), ATOM), PRODUCT, context)
          : call(unary.function(), unary.operand().isWhole(), value(unary.operand()));
    } else if (value instanceof Expr.Binary binary) {
      return binary(binary, context);
    } else if (value instanceof Expr.Fma fma) {
      String fused = fma.left().isWhole() ? null : fused(fma);
      if (fused != null) {
        return fused;
      }
      return wrap(
          scalar(fma.addend(), SUM)
              + " + "
              + scalar(fma.left(), PRODUCT)
              + " * "
              + scalar(fma.right(), ATOM),
          SUM,
          context);
    }
    Expr.Select select = (Expr.Select) value;
    String call = select.left() instanceof Expr.FromIndex || select.isWhole() ? "" : choice();
    if (!call.isEmpty()) {
      return call
          + "("
          + condition(select)
          + ", "
          + value(select.then())
          + ", "
          + value(select.otherwise())
          + ")";
    }
    return wrap(
        condition(select)
            + " ? "
            + scalar(select.then(), SUM)
            + " : "
            + scalar(select.otherwise(), SUM),
        0,
        context);
  }

  private String binary(Expr.Binary binary, int context) {
    Expr.Operator operator = binary.operator();
    boolean plain =
        operator == Expr.Operator.ADD
            || operator == Expr.Operator.SUB
            || operator == Expr.Operator.MUL
            || (operator == Expr.Operator.DIV && !binary.isWhole());
    String call =
        plain
            ? null
            : call(operator, binary.isWhole(), value(binary.left()), value(binary.right()));
    if (call != null) {
      return call;
    }
    int own =
        switch (operator) {
          case ADD, SUB -> SUM;
          case MUL, DIV, REM -> PRODUCT;
          default -> BITS;
        };
    return wrap(
        scalar(binary.left(), own == BITS ? ATOM : own)
            + symbol(operator)
            + scalar(binary.right(), own == BITS ? ATOM : own + 1),
        own,
        context);
  }

  private String condition(Expr.Select select) {
    if (select.left() instanceof Expr.FromIndex number
        && (select.right().equals(Expr.ZERO) || select.right().equals(new Expr.Whole(0)))) {
      Affine index = number.index();
      return index(index.plus(-index.constant())) + symbol(select.comparison()) + -index.constant();
    }
    return scalar(select.left(), SUM) + symbol(select.comparison()) + scalar(select.right(), SUM);
  }

  private static String wrap(String text, int own, int context) {
    return own < context ? "(" + text + ")" : text;
  }

  private String grouped(Affine index) {
    String text = index(index);
    return text.matches("\\w+") ? text : "(" + text + ")";
  }

  /** Declares each part that a value uses more than once, and returns the value in their terms. */
  private Expr share(Expr value) {
    Map<Expr, Integer> uses = new HashMap<>();
    count(value, uses);
    return expand(hoist(value, uses, new HashMap<>()));
  }

  private static void count(Expr value, Map<Expr, Integer> uses) {
    if (uses.merge(value, 1, Integer::sum) == 1) {
      value.operands().forEach(operand -> count(operand, uses));
    }
  }

  private Expr hoist(Expr value, Map<Expr, Integer> uses, Map<Expr, Expr> named) {
    if (value.isAtom()) {
      return value;
    }
    Expr result = named.get(value);
    if (result == null) {
      result = value.mapOperands(operand -> hoist(operand, uses, named));
      if (uses.getOrDefault(value, 0) > 1) {
        String name = "tmp" + temporaries++;
        lines.add(declare(name, expand(result), false));
        result = new Expr.Var(name, result.isWhole());
        named.put(value, result);
      }
    }
    return result;
  }
}
