package dev.synapt.internal.spec;

import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * One layer.
 *
 * <p>Its settings depend on its kind. Windows have two values each, {@code [y, x]}, on a 1-D input
 * too, and {@code padding} is {@code [top, bottom, left, right]}.
 *
 * <ul>
 *   <li>Conv, ConvTranspose: {@code size, stride, dilation, padding, groups}
 *   <li>MaxPool: {@code size, stride, dilation, padding}; AvgPool also {@code countPadding}
 *   <li>Dropout: {@code drop}; BatchNorm: {@code epsilon, momentum}; Concat: {@code axis}
 *   <li>Transpose: {@code order}; Pad: {@code top, left, value}
 *   <li>LayerNorm: {@code epsilon}; Attention: {@code heads, causal}; Upsample: {@code factor}
 *   <li>Lstm, Gru: {@code directions, last}
 *   <li>Dense, Identity, Add, Multiply, Reshape, Scale, Embedding, Positions, Pointwise: none
 *   <li>where the output is filled up: {@code length}, as {@code [times, plus, over]}. A sample's
 *       length is {@code max(1, ⌊(n · times + plus) / over⌋)}, where n is that of its shortest
 *       input
 *   <li>with LEAKY_RELU: {@code slope}; with CLIP: {@code bounds}; with SOFTMAX or LOG_SOFTMAX:
 *       {@code across}, where 0 is the channels, 1 the height and 2 the width
 * </ul>
 *
 * @param inputs the names of the layers read; {@code "input"} is the network's input
 * @param activation the name of an {@code Activation}, or GELU_TANH, CLIP or LOG_SOFTMAX
 */
public record LayerSpec(
    String name,
    String kind,
    List<String> inputs,
    List<Integer> shape,
    String activation,
    Map<String, List<Double>> settings,
    List<TensorSpec> tensors) {
  /** The values of a setting that this layer has. */
  public List<Double> setting(String setting) {
    return Objects.requireNonNull(settings.get(setting), setting);
  }
}
