package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.java.Leaf.Hole;
import dev.synapt.processor.emit.java.Leaf.Kind;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Stmt;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The method for the leaves of one form. A number on which they all agree stays a literal, and the
 * others are passed, as few as their relations allow.
 */
final class LeafMethod {
  private static final int GREATEST_MULTIPLE = 16;

  /** Enough for C2 to take a loop within a thousand calls. More would only cost time. */
  private static final int ROUNDS_IN_A_REHEARSAL = 24;

  private static final int USUAL_LANES = 8;

  /** A parameter, and the place of the hole whose value it takes. */
  record Number(String name, Kind kind, int hole, boolean positive) {}

  final String owner;
  final String name;
  final Leaf first;
  final List<Number> numbers = new ArrayList<>();
  final List<String> arrays = new ArrayList<>();

  private final List<Leaf> leaves;
  private final Set<String> taken;
  private final List<Stmt> body;
  private final boolean rehearsed;

  /** If it is {@code rehearsed}, the lengths of its long loops are passed, to be cut short. */
  LeafMethod(String owner, String name, List<Leaf> leaves, boolean rehearsed) {
    this.owner = owner;
    this.name = name;
    this.leaves = leaves;
    this.rehearsed = rehearsed;
    first = leaves.get(0);
    taken = new HashSet<>(first.variables);
    for (int i = 0; i < first.arrays.size(); i++) {
      arrays.add(Names.unique(arrayName(i), taken));
    }
    body = first.filled(this::resolve);
  }

  /**
   * A twin has its loops whatever their lengths. Here those of one round give way to their bodies.
   */
  private static List<Stmt> withoutSingleRounds(List<Stmt> statements) {
    if (statements.size() != 1 || !(statements.get(0) instanceof Stmt.Loop loop)) {
      return statements;
    }
    List<Stmt> inner = withoutSingleRounds(loop.body());
    return loop.range().isUnit()
        ? Stmt.rewrite(inner, (buffer, index) -> index.without(loop.range().name()))
        : List.of(new Stmt.Loop(loop.range(), inner));
  }

  String qualifiedName() {
    return owner + "." + name;
  }

  /** The method that steps call: itself, or the one that chooses between it and its twin. */
  String entry() {
    return rehearsed ? Twins.chooser(this) + "." + name : qualifiedName();
  }

  Routine print(Dialect dialect) {
    return withBody(
        dialect.print(withoutSingleRounds(own()), names(), taken, first.lane).toString());
  }

  /** A method with the same parameters. */
  Routine withBody(String text) {
    return Routine.of(names(), numbers.stream().map(Number::name).toList(), text);
  }

  /** The same work for scalar code, as a leaf whose numbers are in terms of this method's. */
  Leaf twin() {
    if (!first.isVectorTile()) {
      return new Leaf(
          Wording.verb(leaves),
          first.step,
          first.formula,
          body,
          first.lane,
          names(),
          hole -> false);
    }
    List<Stmt> rolled = body.subList(own().size(), body.size());
    return new Leaf(
        "tile",
        first.step,
        first.formula,
        rolled,
        TilePrinter.columnsOf(rolled),
        names(),
        hole -> false);
  }

  /** Roughly how many statements a call of its twin runs. */
  int operations() {
    return (int) Math.max(1, leaves.stream().mapToDouble(Leaf::operations).average().orElseThrow());
  }

  /** The most that a rehearsal passes for a number that is the length of a loop; else empty. */
  String rehearsalLimit(Number number) {
    int limit = ROUNDS_IN_A_REHEARSAL;
    while (limit > 2 && rounds(own(), limit) > ROUNDS_IN_A_REHEARSAL) {
      limit--;
    }
    for (Stmt statement : Stmt.all(own()).toList()) {
      if (statement instanceof Stmt.Loop loop && loop.range().count().equals(size(number))) {
        return loop.range().name().equals(first.lane) ? limit + " * " + Dialect.LANES : "" + limit;
      }
    }
    return "";
  }

  private double rounds(List<Stmt> statements, int limit) {
    double sum = 0;
    for (Stmt statement : statements) {
      double inner = rounds(statement.body(), limit);
      if (statement instanceof Stmt.Loop loop) {
        Size count = loop.range().count();
        double lanes = loop.range().name().equals(first.lane) ? USUAL_LANES : 1;
        inner =
            (1 + inner)
                * (count.most() < Integer.MAX_VALUE ? (double) count.most() / lanes : limit);
      }
      sum += inner;
    }
    return sum;
  }

  /** Its statements, without those that are only for its twin. */
  private List<Stmt> own() {
    return first.isVectorTile() ? body.subList(0, body.size() - 1) : body;
  }

  private Map<Buffer, String> names() {
    Map<Buffer, String> names = new LinkedHashMap<>();
    IntStream.range(0, arrays.size()).forEach(i -> names.put(first.buffers.get(i), arrays.get(i)));
    return names;
  }

  /** What its callers compute with it. */
  String comment() {
    return Wording.comment(leaves);
  }

  private String arrayName(int array) {
    List<String> names = leaves.stream().map(leaf -> leaf.arrays.get(array)).distinct().toList();
    if (names.size() == 1) {
      return names.get(0);
    }
    boolean learnt =
        leaves.stream()
            .map(leaf -> leaf.buffers.get(array).use())
            .allMatch(use -> use == Buffer.Use.PARAMETER || use == Buffer.Use.DERIVED);
    return first.writes(array) ? "out" : learnt ? "weights" : "in";
  }

  private Affine resolve(int place) {
    Hole hole = first.holes.get(place);
    boolean isLane = hole.variable().equals(first.lane);
    if (hole.isFixed()
        && leaves.stream().allMatch(leaf -> leaf.holes.get(place).value().equals(hole.value()))
        && !(rehearsed
            && hole.kind() == Kind.COUNT
            && !first.isPinned(place)
            && hole.value().constant() > Leaf.FEW_ROUNDS * (isLane ? Kernel.ALIGNMENT : 1))) {
      return hole.value();
    }
    if (hole.kind() == Kind.ORIGIN || hole.kind() == Kind.BASE) {
      String name = hole.array() < 0 ? "position" : arrays.get(hole.array()) + "At";
      boolean fetched = hole.value().equals(Affine.of(TilePrinter.AHEAD));
      return Affine.of(pass(place, fetched ? TilePrinter.AHEAD : name).name);
    }
    Size known = hole.kind() == Kind.COUNT ? sameCount(place) : combination(place);
    if (known != null) {
      return Affine.of(known);
    }
    String array = hole.array() < 0 ? "index" : arrays.get(hole.array());
    String base =
        switch (hole.kind()) {
          case COUNT -> hole.variable() + "Count";
          case STRIDE -> array + "Per" + Names.capitalised(hole.variable());
          default -> array + "Step";
        };
    return Affine.of(size(pass(place, base)));
  }

  private Number pass(int place, String base) {
    Kind kind = first.holes.get(place).kind();
    boolean positive =
        kind == Kind.COUNT && leaves.stream().allMatch(leaf -> value(leaf, place).least() > 0);
    Number number = new Number(Names.unique(base, taken), kind, place, positive);
    numbers.add(number);
    return number;
  }

  private @Nullable Size sameCount(int place) {
    for (Number number : numbers) {
      if (number.kind == Kind.COUNT
          && first.holes.get(number.hole).variable().equals(first.holes.get(place).variable())
          && holds(place, number, 1, number, 0, 0)) {
        return size(number);
      }
    }
    return null;
  }

  /** A hole as a multiple of a passed distance and a few cells, or as multiples of two. */
  private @Nullable Size combination(int place) {
    List<Number> steps =
        numbers.stream()
            .filter(number -> number.kind == Kind.STRIDE || number.kind == Kind.OFFSET)
            .toList();
    for (Number step : steps) {
      for (int times = 1; times <= GREATEST_MULTIPLE; times++) {
        Size rest = value(first, place).minus(value(first, step.hole).times(times));
        boolean own = first.holes.get(step.hole).array() == first.holes.get(place).array();
        if ((rest.is(0) || (own && rest.isLiteral() && rest.constant() > 0 && rest.constant() < 4))
            && holds(place, step, times, step, 0, rest.constant())) {
          return size(step).times(times).plus(rest);
        }
      }
    }
    List<Number> own =
        steps.stream()
            .filter(step -> first.holes.get(step.hole).array() == first.holes.get(place).array())
            .toList();
    for (int i = 0; i < own.size() && own.size() <= 4; i++) {
      for (int j = 0; j < i; j++) {
        for (int both = 0; both < Leaf.FEW_ROUNDS * Leaf.FEW_ROUNDS; both++) {
          int a = both / Leaf.FEW_ROUNDS + 1;
          int b = both % Leaf.FEW_ROUNDS + 1;
          if (holds(place, own.get(i), a, own.get(j), b, 0)) {
            return size(own.get(i)).times(a).plus(size(own.get(j)).times(b));
          }
        }
      }
    }
    return null;
  }

  /** Whether a hole is {@code a · x + b · y + c} in every leaf. */
  private boolean holds(int place, Number x, int a, Number y, int b, long c) {
    return leaves.stream()
        .allMatch(
            leaf ->
                value(leaf, place)
                    .equals(
                        value(leaf, x.hole).times(a).plus(value(leaf, y.hole).times(b)).plus(c)));
  }

  private static Size value(Leaf leaf, int place) {
    return leaf.holes.get(place).value().offset();
  }

  private static Size size(Number number) {
    return Size.symbol(number.name, number.positive ? 1 : 0, Integer.MAX_VALUE);
  }
}
