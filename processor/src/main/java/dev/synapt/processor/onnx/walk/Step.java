package dev.synapt.processor.onnx.walk;

import dev.synapt.processor.onnx.operator.Call;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;

/**
 * A node that has been visited.
 *
 * @param inputs those that are given, by their places
 */
public record Step(Call call, SortedMap<Integer, Wire> inputs, List<Wire> outputs) {
  /** An input that is given. */
  public Wire input(int place) {
    return Objects.requireNonNull(inputs.get(place));
  }

  /** The first output. */
  public Wire output() {
    return outputs.get(0);
  }
}
