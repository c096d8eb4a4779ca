package dev.synapt.processor.graph;

import java.util.List;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** The elements of a result while the interpreter computes them. */
final class Cells {
  /** The most elements that are held for one tensor, so that no file exhausts javac's memory. */
  private static final int MOST = 1 << 27;

  private final Type type;
  private final List<Integer> shape;
  private final double[] reals;
  private final long[] integers;

  Cells(Type type, List<Integer> shape) {
    int size = Data.sizeOf(shape);
    Misfit.unless(size <= MOST, "its constant %s is too large to fold", shape);
    this.type = type;
    this.shape = shape;
    reals = new double[type.isReal() ? size : 0];
    integers = new long[type.isReal() ? 0 : size];
  }

  /** Visits each index of a shape in row-major order. The visitor must not keep the array. */
  static void each(List<Integer> shape, ObjIntConsumer<int[]> visitor) {
    int[] sizes = shape.stream().mapToInt(size -> size).toArray();
    int[] index = new int[sizes.length];
    for (int place = 0, size = Data.sizeOf(shape); place < size; place++) {
      visitor.accept(index, place);
      for (int axis = sizes.length - 1; axis >= 0 && ++index[axis] == sizes[axis]; axis--) {
        index[axis] = 0;
      }
    }
  }

  /** The place in a shape of an index of that or a higher rank, broadcast as in NumPy. */
  static int place(List<Integer> shape, int... index) {
    int place = 0;
    for (int axis = 0; axis < shape.size(); axis++) {
      int size = shape.get(axis);
      place = place * size + (size == 1 ? 0 : index[index.length - shape.size() + axis]);
    }
    return place;
  }

  void set(int place, double real) {
    reals[place] = real;
  }

  void setInteger(int place, long integer) {
    integers[place] = type.wrap(integer);
  }

  void add(int place, double term) {
    reals[place] += term;
  }

  /** Combines a cell with an element of a tensor, which replaces it if there is no function. */
  void combine(int place, @Nullable Fn fn, Data from, int source) {
    if (type.isReal()) {
      reals[place] = fn == null ? from.real(source) : fn.real(reals[place], from.real(source), 0);
    } else {
      setInteger(
          place,
          fn == null ? from.integer(source) : fn.integer(integers[place], from.integer(source), 0));
    }
  }

  Data data(boolean rounded) {
    if (!type.isReal()) {
      return Data.integers(type, shape, i -> integers[i]);
    }
    if (!rounded || type == Type.DOUBLE) {
      return Data.reals(type, shape, i -> reals[i]);
    }
    float[] floats = new float[reals.length];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = (float) type.round(reals[i]);
    }
    return Data.reals(type, shape, i -> floats[i]);
  }
}
