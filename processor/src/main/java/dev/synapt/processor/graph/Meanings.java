package dev.synapt.processor.graph;

import static dev.synapt.processor.graph.Cells.each;
import static dev.synapt.processor.graph.Cells.place;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** What each operation means, for one sample and given operands. */
public final class Meanings {
  /** The most multiplications that folding spends on one tensor, so that no file stalls javac. */
  private static final double MOST_STEPS = 0x1p30;

  private final Value value;
  private final List<Data> in;
  private final ToLongFunction<Size.Symbol> symbols;
  private final boolean rounded;
  private final List<Integer> shape;

  Meanings(Value value, List<Data> in, ToLongFunction<Size.Symbol> symbols, boolean rounded) {
    this.value = value;
    this.in = in;
    this.symbols = symbols;
    this.rounded = rounded;
    shape = value.shape().stream().map(this::number).toList();
  }

  /** What a reduction gives for no elements. */
  public static Data identity(Fn fn, Type type) {
    if (fn == Fn.ADD || fn == Fn.MUL) {
      return Data.scalar(type, fn == Fn.ADD ? 0 : 1);
    }
    return type.isReal()
        ? Data.scalar(type, fn == Fn.MAX ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY)
        : Data.integers(type, List.of(), i -> fn == Fn.MAX ? type.least() : type.greatest());
  }

  /** What a loop's rounds emitted, in one tensor. */
  static Data stack(Value stack, ToLongFunction<Size.Symbol> symbols, IntFunction<Data> rounds) {
    List<Integer> shape = new Meanings(stack, List.of(), symbols, false).shape;
    List<Integer> row = shape.subList(1, shape.size());
    Cells out = new Cells(stack.type(), shape);
    for (int round = 0; round < shape.get(0); round++) {
      Data emitted = rounds.apply(round);
      int start = round * Data.sizeOf(row);
      each(emitted.shape(), (index, i) -> out.combine(start + place(row, index), null, emitted, i));
    }
    return out.data(false);
  }

  Data result() {
    Op op = value.op();
    return switch (op.kind()) {
      case CONSTANT -> ((Op.Constant) op).data();
      case SIZES -> whole(i -> ((Op.Sizes) op).elements().get(i).evaluate(symbols));
      case IOTA -> whole(i -> i);
      case VIEW -> view((Op.View) op);
      case RESHAPE -> in.get(0).moved(shape, i -> i);
      case MAP -> fill(out -> map(((Op.Map) op).fn(), out));
      case REDUCE -> reduce(((Op.Reduce) op).fn(), in.get(0), shape, rounded);
      case SOFTMAX -> fill(out -> softmax((Op.Softmax) op, out));
      case STANDARDISE ->
          fill(
              out -> each(shape, (at, i) -> out.set(i, (real(0, at) - real(1, at)) * real(2, at))));
      case CONTRACT -> fill(out -> contract((Op.Contract) op, out));
      case CONV -> fill(out -> convolve((Op.Conv) op, out));
      case POOL -> fill(out -> pool((Op.Pool) op, out));
      case CONCAT -> fill(out -> concat(((Op.Concat) op).axis(), out));
      case GATHER ->
          fill(
              out ->
                  each(
                      shape,
                      (at, i) ->
                          out.combine(
                              i, null, in.get(0), indexed(((Op.Gather) op).axis(), 1, at))));
      case SCATTER -> fill(out -> scatter((Op.Scatter) op, out));
      case VARIANT -> in.get(1);
      case INPUT, SAVED, NOISE, AMBIENT, BATCH_MEAN, STATE, LOOP, RESULT ->
          throw new IllegalStateException(value + " was not given");
    };
  }

  private Data fill(Consumer<Cells> filler) {
    Cells out = new Cells(value.type(), shape);
    filler.accept(out);
    return out.data(rounded);
  }

  private Data whole(IntToLongFunction elements) {
    return value.type().isReal()
        ? Data.reals(value.type(), shape, i -> (double) elements.applyAsLong(i))
        : Data.integers(value.type(), shape, elements);
  }

  private Data view(Op.View view) {
    List<Integer> from = in.get(0).shape();
    int start = place(from, view.starts().stream().mapToInt(this::number).toArray());
    int[] sizes = shape.stream().mapToInt(size -> size).toArray();
    int[] strides =
        view.axes().stream()
            .mapToInt(
                axis ->
                    axis.source() < 0
                        ? 0
                        : axis.step() * Data.sizeOf(from.subList(axis.source() + 1, from.size())))
            .toArray();
    return in.get(0)
        .moved(
            shape,
            place -> {
              int source = start;
              for (int axis = sizes.length - 1, rest = place; axis >= 0; rest /= sizes[axis--]) {
                source += rest % sizes[axis] * strides[axis];
              }
              return source;
            });
  }

  private void map(Fn fn, Cells out) {
    Type type = value.type();
    boolean reals = in.get(in.size() - 1).type().isReal();
    each(
        shape,
        (at, i) -> {
          if (reals) {
            double result = fn.real(real(0, at), real(1, at), real(2, at));
            if (type.isReal()) {
              out.set(i, result);
            } else {
              out.setInteger(i, type == Type.BOOL ? (result != 0 ? 1 : 0) : (long) result);
            }
          } else if (type.isReal()) {
            out.set(i, real(0, at));
          } else {
            out.setInteger(i, fn.integer(integer(0, at), integer(1, at), integer(2, at)));
          }
        });
  }

  private static Data reduce(Fn fn, Data x, List<Integer> to, boolean rounded) {
    Cells out = new Cells(x.type(), to);
    Data identity = identity(fn, x.type());
    each(to, (at, i) -> out.combine(i, null, identity, 0));
    each(x.shape(), (at, i) -> out.combine(place(to, at), fn, x, i));
    return out.data(rounded);
  }

  private void softmax(Op.Softmax softmax, Cells out) {
    List<Integer> rows = new ArrayList<>(shape);
    softmax.axes().forEach(axis -> rows.set(axis, 1));
    Data max = reduce(Fn.MAX, in.get(0), rows, false);
    double[] total = new double[max.size()];
    ToDoubleFunction<int[]> shifted = at -> real(0, at) - max.real(place(rows, at));
    each(shape, (at, i) -> total[place(rows, at)] += StrictMath.exp(shifted.applyAsDouble(at)));
    each(
        shape,
        (at, i) -> {
          double log = shifted.applyAsDouble(at) - StrictMath.log(total[place(rows, at)]);
          out.set(i, softmax.log() ? log : StrictMath.exp(log));
        });
  }

  private void contract(Op.Contract product, Cells out) {
    String both = product.left() + product.right();
    List<Integer> sizes =
        Stream.concat(in.get(0).shape().stream(), in.get(1).shape().stream()).toList();
    List<Integer> labels = both.chars().distinct().boxed().toList();
    List<Integer> space = labels.stream().map(label -> sizes.get(both.indexOf(label))).toList();
    limit(space, 1);
    int[][] axes =
        Stream.of(product.left(), product.right(), product.result())
            .map(text -> text.chars().map(label -> labels.indexOf(label)).toArray())
            .toArray(int[][]::new);
    each(
        space,
        (at, i) -> {
          int[] places = new int[3];
          for (int k = 0; k < 3; k++) {
            for (int axis : axes[k]) {
              places[k] = places[k] * space.get(axis) + at[axis];
            }
          }
          out.add(places[2], in.get(0).real(places[0]) * in.get(1).real(places[1]));
        });
  }

  private void convolve(Op.Conv conv, Cells out) {
    int given = conv.gives().ordinal();
    List<List<Integer>> sides = new ArrayList<>(in.stream().map(Data::shape).toList());
    sides.add(given, shape);
    int inputs = sides.get(1).get(1);
    int outputs = sides.get(1).get(0) / conv.groups();
    limit(sides.get(2), (double) inputs * conv.window().taps());
    each(
        sides.get(2),
        (at, response) ->
            taps(
                conv.window(),
                sides.get(0),
                at,
                (tap, y, x) -> {
                  for (int c = 0; c < inputs; c++) {
                    int[] places = {
                      place(sides.get(0), at[0], at[1] / outputs * inputs + c, y, x),
                      (at[1] * inputs + c) * conv.window().taps() + tap,
                      response
                    };
                    out.add(
                        places[given],
                        in.get(0).real(places[given == 0 ? 1 : 0])
                            * in.get(1).real(places[given == 2 ? 1 : 2]));
                  }
                }));
  }

  private void pool(Op.Pool pool, Cells out) {
    boolean spreads = pool.form() == Op.Pool.Form.SPREAD;
    List<Integer> image = spreads ? shape : in.get(0).shape();
    each(
        spreads ? in.get(0).shape() : shape,
        (at, i) -> {
          double[] best = {Double.NEGATIVE_INFINITY, -1};
          taps(
              pool.window(),
              image,
              at,
              (tap, y, x) -> {
                int cell = place(image, at[0], at[1], y, x);
                if (spreads) {
                  out.add(cell, in.size() == 1 || in.get(1).real(i) == tap ? in.get(0).real(i) : 0);
                } else if (pool.form() == Op.Pool.Form.SUM) {
                  out.add(i, in.get(0).real(cell));
                } else if (best[1] < 0 || in.get(0).real(cell) > best[0]) {
                  best[0] = in.get(0).real(cell);
                  best[1] = tap;
                }
              });
          if (pool.form() == Op.Pool.Form.MAX || pool.form() == Op.Pool.Form.WINNER) {
            out.set(i, best[pool.form() == Op.Pool.Form.MAX ? 0 : 1]);
          }
        });
  }

  private interface Tap {
    void visit(int tap, int y, int x);
  }

  private static void taps(Window window, List<Integer> image, int[] at, Tap visitor) {
    for (int tap = 0; tap < window.taps(); tap++) {
      int y =
          at[2] * window.y().stride()
              + tap / window.x().size() * window.y().dilation()
              - window.y().before();
      int x =
          at[3] * window.x().stride()
              + tap % window.x().size() * window.x().dilation()
              - window.x().before();
      if (y >= 0 && y < image.get(2) && x >= 0 && x < image.get(3)) {
        visitor.visit(tap, y, x);
      }
    }
  }

  private void concat(int axis, Cells out) {
    int start = 0;
    for (Data part : in) {
      int offset = start * Data.sizeOf(shape.subList(axis + 1, shape.size()));
      each(part.shape(), (at, i) -> out.combine(offset + place(shape, at), null, part, i));
      start += part.shape().get(axis);
    }
  }

  private void scatter(Op.Scatter scatter, Cells out) {
    each(shape, (at, i) -> out.combine(i, null, in.get(0), i));
    each(
        in.get(1).shape(),
        (at, i) -> out.combine(indexed(scatter.axis(), 2, at), scatter.fn(), in.get(1), i));
  }

  /** The place in the first operand that the indices, from operand {@code first} on, pick. */
  private int indexed(int axis, int first, int[] at) {
    List<Integer> data = in.get(0).shape();
    int count = in.size() - first;
    int after = data.size() - axis - count;
    int[] among = Arrays.copyOfRange(at, axis, at.length - after);
    int[] index = Arrays.copyOf(at, data.size());
    for (int k = 0; k < count; k++) {
      index[axis + k] =
          (int) Math.max(0, Math.min(data.get(axis + k) - 1, integer(first + k, among)));
    }
    System.arraycopy(at, at.length - after, index, axis + count, after);
    return place(data, index);
  }

  private double real(int operand, int[] at) {
    return operand < in.size() ? in.get(operand).real(place(in.get(operand).shape(), at)) : 0;
  }

  private long integer(int operand, int[] at) {
    return operand < in.size() ? in.get(operand).integer(place(in.get(operand).shape(), at)) : 0;
  }

  private int number(Size size) {
    return (int) size.evaluate(symbols);
  }

  private void limit(List<Integer> space, double each) {
    Misfit.unless(
        !rounded
            || space.stream().mapToDouble(size -> size).reduce(each, (a, b) -> a * b) <= MOST_STEPS,
        "it takes too long to fold");
  }
}
