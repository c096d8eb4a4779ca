package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.List;

/** Converts constants to and from integers with a scale, as quantised weights are stored. */
final class Quantisation {
  private Quantisation() {}

  static void addTo(Rules rules) {
    rules.add("QuantizeLinear", Quantisation::quantise);
    rules.add("DequantizeLinear", Quantisation::dequantise);
  }

  private static Constant quantise(Operands node) {
    node.flag("saturate", true); // It concerns only types that are not supported.
    Constant data = node.constant(0);
    Constant scales = spread(node, 1);
    Constant zeros = spread(node, 2);
    DataType type = type(node, "output_dtype", node.has(2) ? zeros.type() : DataType.UINT8);
    DataType precision = type(node, "precision", scales.type());
    return Constant.tabulate(
        data.dims(),
        type,
        index -> {
          double steps = Math.rint(precision.round(data.at(index) / scales.at(index)));
          return Functions.clip(steps + zeros.at(index), type.least(), type.greatest());
        });
  }

  private static Constant dequantise(Operands node) {
    Constant data = node.constant(0);
    Constant scales = spread(node, 1);
    Constant zeros = spread(node, 2);
    return Constant.tabulate(
        data.dims(),
        type(node, "output_dtype", scales.type()),
        index -> (data.at(index) - zeros.at(index)) * scales.at(index));
  }

  private static DataType type(Operands node, String attribute, DataType absent) {
    int code = node.integer(attribute, 0);
    return code == 0 ? absent : DataType.of(code);
  }

  /** A scale or zero point for the whole tensor, each slice or each block, made to broadcast. */
  private static Constant spread(Operands node, int input) {
    Constant data = node.constant(0);
    int declared = node.integer("axis", 1);
    int block = node.integer("block_size", 0);
    Constant given = input == 2 && !node.has(2) ? Constant.scalar(0) : node.constant(input);
    if (given.size() == 1) {
      return given.reshape(List.of());
    }
    int axis = Operands.axis(declared, data.rank());
    int size = data.dims().get(axis);
    if (block == 0) {
      return Calculate.along(node.perChannel(input, size), axis, data.rank());
    }
    Unsupported.unless(
        block > 0 && given.dims().equals(Calculate.resized(data, axis, (size - 1) / block + 1)),
        "its parameter "
            + given.dims()
            + " does not fit "
            + data.dims()
            + " in blocks of "
            + block);
    return Rearrange.pick(given, axis, size, at -> at / block);
  }
}
