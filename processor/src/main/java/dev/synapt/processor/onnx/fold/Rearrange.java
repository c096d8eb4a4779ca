package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** The operators that pick, repeat and join the elements of constants. */
final class Rearrange {
  private Rearrange() {}

  static void addTo(Rules rules) {
    for (String operator : Reshapes.OPERATORS) {
      rules.add(operator, Rearrange::reshape);
    }
    rules.add("Identity", node -> node.constant(0));
    rules.add(
        "Transpose", node -> node.constant(0).transpose(node.permutation(node.constant(0).rank())));
    rules.add("Expand", Rearrange::expand);
    rules.add("Gather", Rearrange::gather);
    rules.add("Slice", Rearrange::slice);
    rules.add("Tile", Rearrange::tile);
    rules.add("Concat", Rearrange::concat);
    rules.add("Pad", Rearrange::pad);
    rules.add("DepthToSpace", Rearrange::depthToSpace);
    rules.add("SpaceToDepth", Rearrange::spaceToDepth);
    rules.addSeveral("Split", Rearrange::split);
  }

  private static Constant reshape(Operands node) {
    Constant data = node.constant(0);
    return data.reshape(Reshapes.narrow(Reshapes.apply(node, Reshapes.widen(data.dims()))));
  }

  private static Constant expand(Operands node) {
    Constant data = node.constant(0);
    List<Integer> shape = Reshapes.narrow(node.constant(1).longs());
    return Constant.tabulate(Calculate.broadcast(data.dims(), shape), data.type(), data::at);
  }

  private static Constant gather(Operands node) {
    Constant data = node.constant(0);
    Constant indices = node.constant(1);
    int axis = Operands.axis(node.integer("axis", 0), data.rank());
    int size = data.dims().get(axis);

    List<Integer> dims = new ArrayList<>(data.dims());
    dims.remove(axis);
    dims.addAll(axis, indices.dims());
    return pick(data, axis, indices.size(), i -> Span.position(indices.get(i), size)).reshape(dims);
  }

  private static Constant slice(Operands node) {
    Constant data = node.constant(0);
    for (Span span : Span.ofSlice(node, data.dims())) {
      data = pick(data, span.axis(), span.count(), span::source);
    }
    return data;
  }

  private static List<Constant> split(Operands node) {
    Constant data = node.constant(0);
    return Span.ofSplit(node, data.dims()).stream()
        .map(span -> pick(data, span.axis(), span.count(), span::source))
        .toList();
  }

  private static Constant tile(Operands node) {
    Constant data = node.constant(0);
    List<Integer> repeats = Reshapes.narrow(node.constant(1).longs());
    for (int axis = 0; axis < data.rank(); axis++) {
      int size = data.dims().get(axis);
      data = pick(data, axis, Math.multiplyExact(size, repeats.get(axis)), at -> at % size);
    }
    return data;
  }

  private static Constant concat(Operands node) {
    List<Constant> parts = node.constants();
    Constant first = parts.get(0);
    int axis = Operands.axis(node.integer("axis", 1), first.rank());
    int total = 0;
    for (Constant part : parts) {
      Unsupported.unless(
          part.rank() == first.rank()
              && Calculate.resized(part, axis, 0).equals(Calculate.resized(first, axis, 0)),
          "the shapes " + first.dims() + " and " + part.dims() + " cannot be joined");
      total = Math.addExact(total, part.dims().get(axis));
    }
    return Constant.tabulate(
        Calculate.resized(first, axis, total),
        first.type(),
        index -> {
          int[] within = index.clone();
          int part = 0;
          while (within[axis] >= parts.get(part).dims().get(axis)) {
            within[axis] -= parts.get(part++).dims().get(axis);
          }
          return parts.get(part).at(within);
        });
  }

  private static Constant pad(Operands node) {
    Constant data = node.constant(0);
    double value = node.real("value", 2, 0);
    List<Margins> margins = Margins.of(node, data.dims());
    return Constant.tabulate(
        margins.stream().map(Margins::padded).toList(),
        data.type(),
        index -> {
          int[] within = new int[index.length];
          Arrays.setAll(within, axis -> margins.get(axis).source(index[axis]));
          return Arrays.stream(within).allMatch(at -> at >= 0) ? data.at(within) : value;
        });
  }

  private static Constant depthToSpace(Operands node) {
    List<Integer> in = node.constant(0).dims();
    int block = node.integer("blocksize", 0);
    int channels = in.get(1) / Math.multiplyExact(block, block);
    Constant blocks =
        isDepthFirst(node)
            ? node.constant(0)
                .reshape(List.of(in.get(0), block, block, channels, in.get(2), in.get(3)))
                .transpose(List.of(0, 3, 4, 1, 5, 2))
            : node.constant(0)
                .reshape(List.of(in.get(0), channels, block, block, in.get(2), in.get(3)))
                .transpose(List.of(0, 1, 4, 2, 5, 3));
    return blocks.reshape(List.of(in.get(0), channels, in.get(2) * block, in.get(3) * block));
  }

  private static Constant spaceToDepth(Operands node) {
    List<Integer> in = node.constant(0).dims();
    int block = node.integer("blocksize", 0);
    int height = in.get(2) / block;
    int width = in.get(3) / block;
    return node.constant(0)
        .reshape(List.of(in.get(0), in.get(1), height, block, width, block))
        .transpose(isDepthFirst(node) ? List.of(0, 3, 5, 1, 2, 4) : List.of(0, 1, 3, 5, 2, 4))
        .reshape(List.of(in.get(0), in.get(1) * block * block, height, width));
  }

  private static boolean isDepthFirst(Operands node) {
    return node.choice("mode", "DCR", "CRD").equals("DCR");
  }

  /** Position {@code i} along one axis of the result is position {@code source(i)} of the data. */
  static Constant pick(Constant data, int axis, int count, IntUnaryOperator source) {
    return Constant.tabulate(
        Calculate.resized(data, axis, count),
        data.type(),
        index -> data.at(Calculate.moved(index, axis, source.applyAsInt(index[axis]))));
  }
}
