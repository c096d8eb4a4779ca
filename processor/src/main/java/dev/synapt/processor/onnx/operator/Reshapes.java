package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The operators that give the same elements another shape or order, or repeat them. */
public final class Reshapes {
  private Reshapes() {}

  static void addTo(Operators table) {
    table.add("Identity", call -> call.in(0));
    table.add("Reshape", Reshapes::reshape);
    table.add("Flatten", Reshapes::flatten);
    table.add("Squeeze", Reshapes::squeeze);
    table.add("Unsqueeze", Reshapes::unsqueeze);
    table.add("Transpose", call -> call.in(0).transpose(permutation(call)));
    table.add("Concat", call -> call.graph().concat(call.integer("axis"), call.inputs()));
    table.add("Expand", Reshapes::expand);
    table.add("Tile", Reshapes::tile);
    table.add("DepthToSpace", Reshapes::depthToSpace);
    table.add("SpaceToDepth", Reshapes::spaceToDepth);
  }

  /** A size of 0 is the input's, and one of −1 takes what is left. */
  private static Value reshape(Call call) {
    Value x = call.in(0);
    boolean zeros = call.flag("allowzero", false);
    List<Size> shape = new ArrayList<>(call.sizes("shape", 1));
    for (int axis = 0; axis < shape.size(); axis++) {
      if (shape.get(axis).is(0) && !zeros) {
        shape.set(axis, x.size(axis));
      }
    }
    int open = shape.indexOf(Size.of(-1));
    if (open >= 0) {
      shape.set(open, Size.ONE);
      shape.set(open, x.count().over(Size.product(shape)));
    }
    return x.reshape(shape);
  }

  private static Value flatten(Call call) {
    Value x = call.in(0);
    int axis = call.integer("axis", 1) == x.rank() ? x.rank() : call.axis(1);
    return Axes.merge(Axes.merge(x, axis, x.rank()), 0, axis);
  }

  /** Without axes, a size that varies stays, so that the rank is known. */
  private static Value squeeze(Call call) {
    Value x = call.in(0);
    List<Long> axes = call.integers("axes", 1);
    return axes.isEmpty()
        ? x.reshape(x.shape().stream().filter(size -> !size.is(1)).toList())
        : Axes.drop(x, Axes.of(axes, x.rank()));
  }

  private static Value unsqueeze(Call call) {
    Value x = call.in(0);
    List<Long> axes = call.integers("axes", 1);
    for (int axis : IntStream.of(Axes.of(axes, x.rank() + axes.size())).sorted().toArray()) {
      x = x.unsqueeze(axis);
    }
    return x;
  }

  /** The order of a Transpose. */
  public static int[] permutation(Call call) {
    int rank = call.in(0).rank();
    return call.has("perm")
        ? Axes.of(call.integers("perm"), rank)
        : IntStream.range(0, rank).map(axis -> rank - 1 - axis).toArray();
  }

  private static Value expand(Call call) {
    Value x = call.in(0);
    return x.broadcast(x.graph().broadcast(List.of(x, x.like(0).broadcast(call.sizes(1)))));
  }

  private static Value tile(Call call) {
    Value x = call.in(0);
    List<Size> repeats = call.sizes(1);
    Misfit.unless(repeats.size() == x.rank(), "it needs %s repeats", x.rank());
    for (int axis = 0; axis < repeats.size(); axis++) {
      Value once = x.unsqueeze(axis);
      x = Axes.merge(once.broadcast(Axes.resized(once, axis, repeats.get(axis))), axis, axis + 2);
    }
    return x;
  }

  private static Value depthToSpace(Call call) {
    Value x = call.in(0);
    Size block = Size.of(call.integer("blocksize"));
    Size channels = x.size(1).over(block.times(block));
    Value blocks =
        call.choice("mode", "DCR", "CRD").equals("DCR")
            ? x.reshape(Axes.spliced(x.shape(), 1, 2, List.of(block, block, channels)))
                .transpose(0, 3, 4, 1, 5, 2)
            : x.reshape(Axes.spliced(x.shape(), 1, 2, List.of(channels, block, block)))
                .transpose(0, 1, 4, 2, 5, 3);
    return Axes.merge(Axes.merge(blocks, 4, 6), 2, 4);
  }

  private static Value spaceToDepth(Call call) {
    Value x = call.in(0);
    Size block = Size.of(call.integer("blocksize"));
    Value blocks =
        Axes.split(Axes.split(x, 3, x.size(3).over(block), block), 2, x.size(2).over(block), block);
    return Axes.merge(blocks.transpose(0, 3, 5, 1, 2, 4), 1, 4);
  }
}
