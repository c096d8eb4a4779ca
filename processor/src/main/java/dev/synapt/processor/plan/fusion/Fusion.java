package dev.synapt.processor.plan.fusion;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.layout.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Which values are stored, each by a kernel of its own. Views always become strides. A map joins
 * the kernel that reads it if there is just one, and it would compute each cell once. A product or
 * window that is read so is left to its reader too, which may become its store.
 */
public final class Fusion {
  /** The most that one kernel computes for each cell, so that the JIT inlines all of it. */
  private static final int MOST_WORK = 24;

  private static final int COSTLY = 8;
  private static final Set<Fn> CHEAP =
      EnumSet.of(
          Fn.NEG,
          Fn.ABS,
          Fn.RELU,
          Fn.STOP,
          Fn.CAST,
          Fn.ADD,
          Fn.SUB,
          Fn.MUL,
          Fn.DIV,
          Fn.MIN,
          Fn.MAX,
          Fn.AND,
          Fn.OR,
          Fn.XOR,
          Fn.LESS,
          Fn.LESS_EQUAL,
          Fn.EQUAL,
          Fn.FMA,
          Fn.SELECT);

  private final Function<Value, Object> passes;
  private final Set<Value> stored;
  private final Map<Value, Set<Use>> uses = new HashMap<>();
  private final Map<Value, List<Value>> readers = new HashMap<>();
  private final Map<Object, Integer> work = new HashMap<>();

  /**
   * One way that a kernel reaches a value.
   *
   * @param time when the kernel runs
   * @param path the views on the way
   * @param repeats whether it may reach a cell more than once
   */
  private record Use(Object kernel, Object time, List<Value> path, boolean repeats) {}

  /**
   * Decides for some values, each after its operands.
   *
   * @param kept those that must be stored
   * @param passes the pass that computes each
   */
  public Fusion(List<Value> values, Set<Value> kept, Function<Value, Object> passes) {
    this.passes = passes;
    stored = new HashSet<>(kept);
    values.forEach(
        value ->
            value
                .inputs()
                .forEach(
                    input -> readers.computeIfAbsent(input, key -> new ArrayList<>()).add(value)));
    for (int i = values.size() - 1; i >= 0; i--) {
      Value value = values.get(i);
      Set<Use> own = uses.getOrDefault(value, Set.of());
      if (stored.contains(value) || !joins(value, own)) {
        stored.add(value);
        work.put(List.of(value, 0), cost(value));
        offerOperands(value);
      } else if (isProduct(value)) {
        offerOperands(value);
      } else {
        own.forEach(use -> work.merge(use.kernel, cost(value), Integer::sum));
        own.forEach(use -> value.inputs().forEach(input -> reach(input, value, use)));
      }
    }
  }

  /** Whether a value has a kernel of its own, or is in a buffer from the start. */
  public boolean isStored(Value value) {
    return stored.contains(value);
  }

  /** The values that have this one as an operand, once for each time. */
  public List<Value> readers(Value value) {
    return readers.getOrDefault(value, List.of());
  }

  /** Whether it is a contraction, a convolution or a pool. */
  public static boolean isProduct(Value value) {
    return value.op() instanceof Op.Contract
        || value.op() instanceof Op.Conv
        || value.op() instanceof Op.Pool;
  }

  /** Whether a value takes so few instructions that each cell of a tile can repeat them. */
  public static boolean isCheap(Value value) {
    return value.op() instanceof Op.Map map
        ? CHEAP.contains(map.fn()) || (map.fn() == Fn.POW && value.input(1).isConstant())
        : !(value.op() instanceof Op.Noise);
  }

  private boolean joins(Value value, Set<Use> own) {
    boolean once = own.stream().allMatch(use -> !use.repeats && use.time.equals(time(value)));
    return switch (value.op().kind()) {
      case SAVED, VIEW, IOTA, NOISE, AMBIENT -> true;
      case CONSTANT, SIZES -> value.count().is(1);
      case RESHAPE -> Regrouping.onlySplits(value) || isWeights(value);
      case MAP ->
          (once
                  && own.size() == 1
                  && own.stream()
                      .allMatch(use -> work.getOrDefault(use.kernel, 0) + cost(value) <= MOST_WORK))
              || isRecomputed(value, own)
              || (value.count().is(1)
                  && value.scope() != Value.Scope.SAMPLE
                  && isCheap(value)
                  && value.inputs().stream().allMatch(input -> input.inputs().isEmpty()));
      case CONTRACT, CONV, POOL -> once && own.size() == 1;
      default -> false;
    };
  }

  /** A comparison, or one step of a normalisation, is cheaper to repeat than to store and load. */
  private static boolean isRecomputed(Value value, Set<Use> own) {
    Fn fn = ((Op.Map) value.op()).fn();
    return (fn.compares() || fn == Fn.SUB || fn == Fn.MUL)
        && value.input(0).type().isReal()
        && value.scope() == Value.Scope.SAMPLE
        && own.size() <= 4
        && own.stream().noneMatch(Use::repeats)
        && value.inputs().stream().filter(input -> input.count().equals(value.count())).count() == 1
        && value.inputs().stream().noneMatch(Fusion::isProduct);
  }

  /** Whether it is a saved or constant tensor, with its cells picked or reordered at most. */
  public static boolean isWeights(Value value) {
    return value.count().isLiteral()
        && (value.op() instanceof Op.View || value.op() instanceof Op.Reshape
            ? isWeights(value.input(0))
            : value.op() instanceof Op.Saved || value.op() instanceof Op.Constant);
  }

  private void offerOperands(Value root) {
    Op.Kind kind = root.op().kind();
    for (int i = 0; i < root.inputs().size(); i++) {
      Value input = root.input(i);
      boolean packed =
          root.op() instanceof Op.Conv
              ? input == Geometry.side(root, Op.Conv.Side.FILTER)
              : kind == Op.Kind.CONTRACT && Matrix.of(root, i) != null;
      switch (kind) {
        case MAP, VIEW, RESHAPE, REDUCE ->
            reach(input, root, new Use(List.of(root, 0), time(root), List.of(), false));
        case CONCAT, GATHER, SCATTER ->
            add(
                input,
                new Use(
                    List.of(root, i),
                    time(root),
                    List.of(),
                    kind != Op.Kind.CONCAT && (i > 1 || kind == Op.Kind.GATHER)));
        default -> {
          if (packed && !isProduct(input)) {
            add(input, new Use(List.of(root, i), time(input), List.of(), false));
          } else {
            stored.add(input);
          }
        }
      }
    }
  }

  /** Notes that a use of {@code reader} reaches one of its operands. */
  private void reach(Value input, Value reader, Use use) {
    if (reader.op() instanceof Op.View || reader.op() instanceof Op.Reshape) {
      boolean spreads =
          reader.op() instanceof Op.View view
              && view.axes().stream().anyMatch(axis -> axis.source() < 0 && !axis.size().is(1));
      add(
          input,
          new Use(
              use.kernel,
              use.time,
              Stream.concat(use.path.stream(), Stream.of(reader)).toList(),
              use.repeats || spreads));
    } else {
      add(
          input,
          new Use(
              use.kernel,
              use.time,
              use.path,
              use.repeats
                  || (reader.op() instanceof Op.Map && !input.count().equals(reader.count()))));
    }
  }

  private void add(Value value, Use use) {
    uses.computeIfAbsent(value, key -> new HashSet<>()).add(use);
  }

  private Object time(Value value) {
    return value.scope().compareTo(Value.Scope.PARAMETERS) <= 0
        ? Value.Scope.PARAMETERS
        : Arrays.asList(passes.apply(value), value.scope(), value.loop());
  }

  private static int cost(Value value) {
    return !isCheap(value) ? COSTLY : value.op() instanceof Op.Map ? 1 : 0;
  }
}
