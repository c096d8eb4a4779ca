package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Stmt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Prints statements as plain Java, one value at a time. It never calls {@code Math.fma}. */
class ScalarPrinter extends StatementPrinter {
  private final Lines lines;
  private final Set<String> taken;

  /** The names of the places in scope, by the part of an index that they stand for. */
  private Map<String, String> places = new HashMap<>();

  ScalarPrinter(Map<Buffer, String> arrays, Lines lines) {
    this(arrays, lines, Set.of());
  }

  /** A printer whose own variables keep clear of the names that are {@code taken}. */
  ScalarPrinter(Map<Buffer, String> arrays, Lines lines, Set<String> taken) {
    super(arrays, lines);
    this.lines = lines;
    this.taken = taken;
  }

  /** Names each place from which the statements address several cells, before its first use. */
  @Override
  protected final void printBody(List<Stmt> body) {
    Map<String, String> outer = places;
    places = new HashMap<>(outer);
    Map<String, List<Buffer>> users = new HashMap<>();
    for (Stmt statement : body) {
      visitPlaces(
          statement,
          (buffer, place) -> users.computeIfAbsent(place, key -> new ArrayList<>()).add(buffer));
    }
    for (Stmt statement : body) {
      visitPlaces(statement, (buffer, place) -> name(place, users.getOrDefault(place, List.of())));
      print(statement);
    }
    places = outer;
  }

  private void name(String place, List<Buffer> users) {
    if (users.size() > 1 && !places.containsKey(place)) {
      Set<String> names = new HashSet<>(taken);
      names.addAll(places.values());
      String base = Set.copyOf(users).size() == 1 ? array(users.get(0)) + "Cell" : "cell";
      String name = Names.unique(base, names);
      lines.add("int " + name + " = " + place + ";");
      places.put(place, name);
    }
  }

  /** Visits the indices with several variables in a statement that holds no others. */
  private static void visitPlaces(Stmt statement, BiConsumer<Buffer, String> visitor) {
    if (statement.body().isEmpty()) {
      statement.rewrite(
          (buffer, index) -> {
            if (buffer != null && place(index).terms().size() > 1) {
              visitor.accept(buffer, place(index).toString());
            }
            return index;
          });
    }
  }

  /** The part of an index that loops and callers move. */
  private static Affine place(Affine index) {
    return new Affine(index.without(Dialect.LANE).without(Dialect.LANES).terms(), Size.ZERO);
  }

  @Override
  protected String index(Affine index) {
    Affine place = place(index);
    String name = places.get(place.toString());
    return (name == null ? index : Affine.of(name).plus(index.plus(place.times(-1)))).toString();
  }

  @Override
  protected String call(Expr.Function function, boolean whole, String operand) {
    return switch (function) {
      case NEG -> "-(" + operand + ")";
      case ABS -> "Math.abs(" + operand + ")";
      case EXP -> "Exponential.exp(" + operand + ")";
      case HALF_POWER -> "Exponential.halfPower(" + operand + ")";
      case TO_FLOAT -> "(float) (" + operand + ")";
      case TO_LONG -> "(long) (" + operand + ")";
      case SQRT, FLOOR, CEIL, RINT, LOG, SIN, COS, TAN, ASIN, ACOS, ATAN ->
          "(float) Math." + name(function) + "(" + operand + ")";
    };
  }

  @Override
  protected @Nullable String call(
      Expr.Operator operator, boolean whole, String left, String right) {
    String operands = "(" + left + ", " + right + ")";
    return switch (operator) {
      case POW -> (whole ? "(long)" : "(float)") + " Math.pow" + operands;
      case SHIFT_RIGHT -> "((" + left + ") >>> (" + right + "))";
      default -> null;
    };
  }

  static String name(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  @Override
  protected String special(float value) {
    return Float.isNaN(value)
        ? "Float.NaN"
        : value > 0 ? "Float.POSITIVE_INFINITY" : "Float.NEGATIVE_INFINITY";
  }

  @Override
  protected String clamped(String value, String last) {
    return "(int) Math.max(0, Math.min(" + value + ", " + last + "))";
  }

  @Override
  protected String random(String key, String index) {
    return "Noise.uniform(" + key + ", " + index + ")";
  }

  @Override
  protected String choice() {
    return "Choice.of";
  }
}
