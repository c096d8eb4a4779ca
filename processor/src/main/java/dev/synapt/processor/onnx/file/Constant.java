package dev.synapt.processor.onnx.file;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A tensor that is known at compile time.
 *
 * @param type the type of its elements
 * @param values each element by its place in row-major order. It is a function so that weights need
 *     not be copied out of the file's bytes.
 */
public record Constant(List<Integer> dims, DataType type, IntToDoubleFunction values) {
  /** The most values that folding holds in memory for one tensor. */
  private static final int MAX_COMPUTED = 1 << 27;

  /** The most multiplications that folding spends on one tensor, so that no file stalls javac. */
  private static final long MAX_STEPS = 1L << 31;

  /** Checks the sizes. */
  public Constant {
    dims = List.copyOf(dims);
    sizeOf(dims);
  }

  /** A tensor of rank 0. */
  public static Constant scalar(double value) {
    return new Constant(List.of(), DataType.FLOAT, i -> value);
  }

  /** A list of integers. */
  public static Constant integers(List<? extends Number> values) {
    return new Constant(List.of(values.size()), DataType.INT64, i -> values.get(i).doubleValue());
  }

  /** Evaluates a function at every index, which it must not keep. */
  public static Constant tabulate(
      List<Integer> dims, DataType type, ToDoubleFunction<int[]> function) {
    return tabulate(dims, type, 1, function);
  }

  /** The same for a function that takes this many steps each time. */
  public static Constant tabulate(
      List<Integer> dims, DataType type, long steps, ToDoubleFunction<int[]> function) {
    double[] values = room(dims);
    Unsupported.unless((double) steps * values.length <= MAX_STEPS, "it takes too long to fold");
    int[] index = new int[dims.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = type.round(function.applyAsDouble(index));
      advance(index, dims);
    }
    return new Constant(dims, type, i -> values[i]);
  }

  /** An array for a result of this shape. */
  public static double[] room(List<Integer> dims) {
    requireRoom(dims);
    return new double[sizeOf(dims)];
  }

  /** Fails if a tensor of this shape is too large to hold in memory. */
  public static void requireRoom(List<Integer> dims) {
    Unsupported.unless(
        sizeOf(dims) <= MAX_COMPUTED, "its constant " + dims + " is too large to fold");
  }

  /** Moves an index to the next in row-major order, or from the last to the first. */
  public static void advance(int[] index, List<Integer> dims) {
    for (int axis = index.length - 1; axis >= 0 && ++index[axis] == dims.get(axis); axis--) {
      index[axis] = 0;
    }
  }

  /** The product of some sizes, which must be that of an array. */
  public static int sizeOf(List<Integer> dims) {
    long size = 1;
    for (int dim : dims) {
      size *= dim;
      if (dim < 0 || size > Integer.MAX_VALUE - 8) {
        throw new Unsupported("no array can hold a tensor of the shape " + dims);
      }
    }
    return (int) size;
  }

  /** The number of dimensions. */
  public int rank() {
    return dims.size();
  }

  /** The number of elements. */
  public int size() {
    return sizeOf(dims);
  }

  /** The element at a place in row-major order. */
  public double get(int place) {
    return values.applyAsDouble(place);
  }

  /** The element at an index of this or a higher rank, broadcast as in NumPy. */
  public double at(int[] index) {
    return get(place(index));
  }

  /** The place in row-major order of such an index. */
  public int place(int[] index) {
    int skipped = index.length - rank();
    int place = 0;
    for (int axis = 0; axis < rank(); axis++) {
      int dim = dims.get(axis);
      place = place * dim + (dim == 1 ? 0 : index[skipped + axis]);
    }
    return place;
  }

  /** Its only element. */
  public double only() {
    Unsupported.unless(size() == 1, "it needs one value where it gets " + dims);
    return get(0);
  }

  /** The same elements in another shape. */
  public Constant reshape(List<Integer> shape) {
    Unsupported.unless(sizeOf(shape) == size(), dims + " cannot be reshaped to " + shape);
    return new Constant(shape, type, values);
  }

  /** Dimension {@code i} of the result is dimension {@code order[i]} of this. */
  public Constant transpose(List<Integer> order) {
    int[] sizes = order.stream().mapToInt(dims::get).toArray();
    int[] strides =
        order.stream().mapToInt(axis -> sizeOf(dims.subList(axis + 1, rank()))).toArray();
    return new Constant(
        IntStream.of(sizes).boxed().toList(),
        type,
        place -> {
          int source = 0;
          int rest = place;
          for (int axis = sizes.length - 1; axis >= 0; axis--) {
            source += rest % sizes[axis] * strides[axis];
            rest /= sizes[axis];
          }
          return get(source);
        });
  }

  /** A copy of the elements. */
  public float[] floats() {
    float[] floats = new float[size()];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = (float) get(i);
    }
    return floats;
  }

  /** The elements as integers. */
  public List<Long> longs() {
    return IntStream.range(0, size()).mapToObj(i -> (long) get(i)).toList();
  }

  /** Whether another has the same shape and elements. */
  public boolean sameAs(Constant other) {
    return dims.equals(other.dims)
        && IntStream.range(0, size()).allMatch(i -> Double.compare(get(i), other.get(i)) == 0);
  }
}
