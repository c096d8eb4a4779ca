package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;

/** Functions of constants, element by element, and the shapes that they need. */
final class Calculate {
  private Calculate() {}

  static Constant map(Constant in, DataType type, DoubleUnaryOperator function) {
    return Constant.tabulate(in.dims(), type, index -> function.applyAsDouble(in.at(index)));
  }

  static Constant zip(Constant a, Constant b, DataType type, DoubleBinaryOperator function) {
    return Constant.tabulate(
        broadcast(a.dims(), b.dims()),
        type,
        index -> function.applyAsDouble(a.at(index), b.at(index)));
  }

  /** The same values, rounded to another type. */
  static Constant cast(Constant data, DataType type) {
    return new Constant(data.dims(), type, i -> type.round(data.get(i)));
  }

  /** Values that broadcast along one axis of a tensor of that rank, and the axes after it. */
  static Constant along(Constant values, int axis, int rank) {
    List<Integer> dims = new ArrayList<>(values.dims());
    dims.addAll(Collections.nCopies(Math.max(0, rank - axis - values.rank()), 1));
    return values.reshape(dims);
  }

  /** A shape with another size along one axis. */
  static List<Integer> resized(Constant data, int axis, int size) {
    List<Integer> dims = new ArrayList<>(data.dims());
    dims.set(axis, size);
    return dims;
  }

  /** A copy of an index with another position along one axis. */
  static int[] moved(int[] index, int axis, int position) {
    int[] copy = index.clone();
    copy[axis] = position;
    return copy;
  }

  /** The shape of both together, as in NumPy. */
  static List<Integer> broadcast(List<Integer> a, List<Integer> b) {
    if (a.size() < b.size()) {
      return broadcast(b, a);
    }
    List<Integer> dims = new ArrayList<>(a);
    for (int i = 0; i < b.size(); i++) {
      int axis = a.size() - b.size() + i;
      if (a.get(axis) == 1) {
        dims.set(axis, b.get(i));
      } else {
        Unsupported.unless(
            b.get(i) == 1 || b.get(i).equals(a.get(axis)),
            "the shapes " + a + " and " + b + " do not broadcast");
      }
    }
    return dims;
  }
}
