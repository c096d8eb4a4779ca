package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.List;

/**
 * How the weights of a Conv or a ConvTranspose meet its input.
 *
 * @param filters the output's channels
 */
public record Kernel(boolean transposed, int groups, int filters, Slide slide) {
  /** For an input of this shape: samples, channels and sides. */
  public static Kernel of(Operands node, List<Integer> in) {
    Constant weights = node.constant(1);
    List<Integer> dims = weights.dims();
    int channels = in.get(1);
    int groups = node.integer("group", 1);
    boolean transposed = node.node().operator().equals("ConvTranspose");
    String misfit =
        "its weights " + dims + " in " + groups + " groups do not fit " + channels + " channels";
    Unsupported.unless(weights.rank() == in.size() && weights.size() > 0 && groups > 0, misfit);
    long taken = transposed ? dims.get(0) : (long) dims.get(1) * groups;
    Unsupported.unless(taken == channels && dims.get(0) % groups == 0, misfit);
    List<Integer> kernel = dims.subList(2, dims.size());
    Unsupported.unless(
        !node.has("kernel_shape") || node.integers("kernel_shape").equals(Reshapes.widen(kernel)),
        "kernel_shape differs from its weights " + dims);
    List<Integer> sides = in.subList(2, in.size());
    return transposed
        ? new Kernel(
            true,
            groups,
            Math.multiplyExact(dims.get(1), groups),
            Slide.spreading(node, sides, kernel))
        : new Kernel(false, groups, dims.get(0), Slide.over(node, sides, kernel, false));
  }
}
