package dev.synapt.processor.graph;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A tensor that is known at compile time. Its elements come from a function of their place in
 * row-major order, so that weights need not be copied out of a file's bytes.
 */
public final class Data {
  /** Up to this many elements, equal tensors are {@code equals}. Larger ones equal themselves. */
  private static final int COMPARED = 256;

  private final Type type;
  private final List<Integer> shape;
  private final int size;
  private final IntToDoubleFunction reals;
  private final IntToLongFunction integers;

  private Data(
      Type type, List<Integer> shape, IntToDoubleFunction reals, IntToLongFunction integers) {
    this.type = type;
    this.shape = List.copyOf(shape);
    this.size = sizeOf(shape);
    this.reals = reals;
    this.integers = integers;
  }

  /** Real numbers. */
  public static Data reals(Type type, List<Integer> shape, IntToDoubleFunction values) {
    return new Data(type, shape, values, i -> (long) values.applyAsDouble(i));
  }

  /** Integers, or bools as 0 and 1. */
  public static Data integers(Type type, List<Integer> shape, IntToLongFunction values) {
    return new Data(type, shape, i -> (double) values.applyAsLong(i), values);
  }

  /** A tensor of rank 0. */
  public static Data scalar(Type type, double value) {
    double real = type.round(value);
    long whole = type.wrap((long) value);
    return type.isReal()
        ? reals(type, List.of(), i -> real)
        : integers(type, List.of(), i -> whole);
  }

  /** The product of some sizes, which must be that of an array. */
  public static int sizeOf(List<Integer> shape) {
    double size = 1;
    for (int side : shape) {
      size *= side < 0 ? Double.NaN : side;
    }
    Misfit.unless(
        size <= Integer.MAX_VALUE - 8, "no array can hold a tensor of the shape %s", shape);
    return (int) size;
  }

  /** The type of its elements. */
  public Type type() {
    return type;
  }

  /** Its sizes. */
  public List<Integer> shape() {
    return shape;
  }

  /** The number of elements. */
  public int size() {
    return size;
  }

  /** The element at a place in row-major order, as a real number. */
  public double real(int place) {
    return reals.applyAsDouble(place);
  }

  /** The element at a place in row-major order, as an integer. */
  public long integer(int place) {
    return integers.applyAsLong(place);
  }

  /** The elements as integers. */
  public List<Long> longs() {
    return IntStream.range(0, size).mapToObj(this::integer).toList();
  }

  /** A tensor of that shape, each of whose elements is the one that {@code source} finds here. */
  public Data moved(List<Integer> newShape, IntUnaryOperator source) {
    return new Data(
        type, newShape, i -> real(source.applyAsInt(i)), i -> integer(source.applyAsInt(i)));
  }

  /** Whether all of its elements have the bits of the first, and there is one. */
  public boolean isUniform() {
    return size > 0 && IntStream.range(1, size).allMatch(i -> bits(i) == bits(0));
  }

  /** Whether another has the same type, shape and elements. */
  public boolean sameAs(Data other) {
    return type == other.type
        && shape.equals(other.shape)
        && IntStream.range(0, size).allMatch(i -> bits(i) == other.bits(i));
  }

  private long bits(int place) {
    return type.isReal() ? Double.doubleToLongBits(real(place)) : integer(place);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (size <= COMPARED && other instanceof Data data && sameAs(data));
  }

  @Override
  public int hashCode() {
    return 31 * shape.hashCode() + (size == 0 ? 0 : Long.hashCode(31 * bits(0) + bits(size - 1)));
  }

  @Override
  public String toString() {
    return size == 1 ? (type.isReal() ? "" + real(0) : "" + integer(0)) : type + "" + shape;
  }
}
