package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.List;

/** The operators that make a tensor from attributes and sizes. */
final class Sources {
  private Sources() {}

  static void addTo(Rules rules) {
    rules.add("Constant", Sources::constant);
    rules.add("ConstantOfShape", Sources::filled);
    rules.add("Range", Sources::range);
    rules.add("EyeLike", Sources::eye);
    for (String operator : List.of("Shape", "Size")) {
      rules.add(operator, node -> Folder.measure(node, Reshapes.widen(node.constant(0).dims())));
    }
  }

  private static Constant constant(Operands node) {
    for (String name : List.of("value", "value_float", "value_floats", "value_int", "value_ints")) {
      if (node.has(name)) {
        return node.attribute(name, Constant.class);
      }
    }
    throw new Unsupported("only a dense tensor of numbers is supported");
  }

  private static Constant filled(Operands node) {
    Constant fill =
        node.has("value") ? node.attribute("value", Constant.class) : Constant.scalar(0);
    double value = fill.only();
    return new Constant(Reshapes.narrow(node.constant(0).longs()), fill.type(), i -> value);
  }

  private static Constant range(Operands node) {
    double start = node.constant(0).only();
    double step = node.constant(2).only();
    int count = (int) Math.max(0, Math.ceil((node.constant(1).only() - start) / step));
    return Constant.tabulate(List.of(count), node.constant(0).type(), i -> start + i[0] * step);
  }

  private static Constant eye(Operands node) {
    Constant like = node.constant(0);
    Unsupported.unless(like.rank() == 2, "its input must have two axes");
    DataType type = node.has("dtype") ? DataType.of(node.integer("dtype", 0)) : like.type();
    int diagonal = node.integer("k", 0);
    return Constant.tabulate(like.dims(), type, i -> i[1] - i[0] == diagonal ? 1 : 0);
  }
}
