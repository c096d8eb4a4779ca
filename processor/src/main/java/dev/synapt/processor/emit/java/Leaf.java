package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Rewrite;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The innermost loops of a kernel, taken apart into a form and the numbers in it. Leaves of one
 * form become one method.
 */
final class Leaf {
  static final int FEW_ROUNDS = 8;

  private static final Pattern WORD = Pattern.compile("[A-Za-z_]\\w*");

  /** What a number in a leaf is for. */
  enum Kind {
    /** Where it starts in an array; the only kind that depends on the loops around it. */
    ORIGIN,
    /** The same for an index that addresses no array. */
    BASE,
    STRIDE,
    /** The distance of a cell from its origin. */
    OFFSET,
    /** The length of a loop, or a limit. */
    COUNT
  }

  /**
   * One number.
   *
   * @param array the place of its array among the leaf's, or −1
   * @param variable the loop that it belongs to, or empty
   */
  record Hole(Kind kind, int array, String variable, Affine value) {
    /** Whether it is a literal but for the width of a vector. */
    boolean isFixed() {
      return value.terms().isEmpty()
          && value.offset().symbols().stream()
              .allMatch(symbol -> symbol.name().equals(Dialect.LANES));
    }

    /** Whether it is how far apart two cells lie. */
    boolean isDistance() {
      return kind == Kind.STRIDE || kind == Kind.OFFSET;
    }

    /** Whether it is the length of a loop so short that the JIT unrolls it whole. */
    boolean isFewRounds() {
      return kind == Kind.COUNT && value.isConstant() && value.constant() <= FEW_ROUNDS;
    }
  }

  /** Gives what is to stand in place of each hole in turn. */
  private interface Filling {
    Affine fill(Hole hole);
  }

  /** What it does, as a Java identifier. */
  final String name;

  final Step step;

  /** Its step's formula in the names of its arrays. */
  final String formula;

  final @Nullable String lane;
  final List<Buffer> buffers;

  /** What its kernel calls those buffers. */
  final List<String> arrays;

  final List<Hole> holes = new ArrayList<>();

  /** The names that its statements declare. */
  final Set<String> variables;

  /** Equal for leaves that differ only in their names and their holes' values. */
  final String form;

  private final List<Stmt> body;
  private final BitSet literals = new BitSet();

  /**
   * Takes statements apart.
   *
   * @param lane the variable that runs across a vector, if any does
   * @param pinned tells the holes whose values, where literal, belong to the form
   */
  Leaf(
      String name,
      Step step,
      String formula,
      List<Stmt> body,
      @Nullable String lane,
      Map<Buffer, String> names,
      Predicate<Hole> pinned) {
    this.name = name;
    this.step = step;
    this.formula = formula;
    this.body = body;
    this.lane = lane;
    Sweep whole = new Sweep(List.of(), false, body);
    buffers = whole.buffers();
    arrays = buffers.stream().map(buffer -> Objects.requireNonNull(names.get(buffer))).toList();
    variables = new HashSet<>(Names.variables(whole));
    whole.arguments().forEach(symbol -> variables.remove(symbol.name()));
    variables.add(Dialect.LANE);
    List<Stmt> blank =
        fill(
            hole -> {
              holes.add(hole);
              boolean literal = hole.value.isConstant() && pinned.test(hole);
              literals.set(holes.size() - 1, literal);
              return literal ? hole.value : Affine.of(Size.symbol("@" + holes.size(), 0, 1));
            },
            true);
    Map<String, String> numbered = new HashMap<>();
    form =
        WORD.matcher(lane + " " + blank)
            .replaceAll(
                word ->
                    variables.contains(word.group())
                        ? numbered.computeIfAbsent(word.group(), key -> "#" + numbered.size())
                        : word.group());
  }

  /** Whether the value of the hole at that place belongs to the form. */
  boolean isPinned(int place) {
    return literals.get(place);
  }

  /** All of its statements, those within loops too. */
  List<Stmt> statements() {
    return Stmt.all(body).toList();
  }

  /**
   * Whether it is a tile of vectors. Its last statement then does the same work in scalar loops.
   */
  boolean isVectorTile() {
    return Dialect.LANE.equals(lane);
  }

  /** Roughly how many statements a call runs in scalar code. */
  double operations() {
    return operations(isVectorTile() ? body.subList(body.size() - 1, body.size()) : body);
  }

  private static double operations(List<Stmt> statements) {
    double sum = 0;
    for (Stmt statement : statements) {
      long rounds = statement instanceof Stmt.Loop loop ? Kernel.typical(loop.range().count()) : 1;
      sum += 1 + (double) rounds * operations(statement.body());
    }
    return sum;
  }

  /** Its statements with a value for each hole, by its place. */
  List<Stmt> filled(IntFunction<Affine> values) {
    int[] next = {0};
    return fill(hole -> values.apply(next[0]++), false);
  }

  /** Whether it stores into the array at that place. */
  boolean writes(int array) {
    return new Sweep(List.of(), false, body).written().contains(buffers.get(array));
  }

  private List<Stmt> fill(Filling filling, boolean anonymous) {
    Map<String, Origin> origins = new HashMap<>();
    return Stmt.rewrite(
        body,
        new Rewrite() {
          @Override
          public Affine apply(@Nullable Buffer buffer, Affine index) {
            return index(buffer == null ? -1 : buffers.indexOf(buffer), index, filling, origins);
          }

          @Override
          public Size count(String loop, Size count) {
            return filling.fill(new Hole(Kind.COUNT, -1, loop, Affine.of(count))).offset();
          }

          @Override
          public Buffer buffer(Buffer buffer) {
            return anonymous
                ? new Buffer(
                    "",
                    "",
                    Buffer.Use.CHUNK,
                    buffers.indexOf(buffer),
                    Size.ZERO,
                    false,
                    buffer.whole(),
                    "",
                    "")
                : buffer;
          }
        });
  }

  /** The first cell that a leaf names of those that move together, and what stands for it. */
  private record Origin(Size offset, Affine filled) {}

  private Affine index(int array, Affine index, Filling filling, Map<String, Origin> origins) {
    Affine outer =
        index.keep(variable -> !variables.contains(variable) && !variable.equals(Dialect.LANES));
    Origin origin = new Origin(Size.ZERO, Affine.ZERO);
    if (array >= 0 || !outer.terms().isEmpty()) {
      origin =
          origins.computeIfAbsent(
              array + " " + new Affine(outer.terms(), Size.ZERO),
              key ->
                  new Origin(
                      outer.offset(),
                      filling.fill(
                          new Hole(array < 0 ? Kind.BASE : Kind.ORIGIN, array, "", outer))));
    }
    Affine result = origin.filled;
    for (Affine.Term term : index.terms()) {
      Size factor = term.factor();
      if (variables.contains(term.variable()) && !factor.is(1)) {
        factor =
            filling.fill(new Hole(Kind.STRIDE, array, term.variable(), Affine.of(factor))).offset();
      }
      if (!outer.moves(term.variable())) {
        result = result.plus(Affine.of(term.variable()).times(factor));
      }
    }
    return result.plus(
        filling.fill(
            new Hole(Kind.OFFSET, array, "", Affine.of(index.offset().minus(origin.offset)))));
  }
}
