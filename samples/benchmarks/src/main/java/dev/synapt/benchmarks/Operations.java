package dev.synapt.benchmarks;

import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;

/**
 * Counts the multiplications and additions that a net's products take by the direct method, taps on
 * padding included and masked scores left out. An algorithm that needs fewer can pass the machine's
 * peak.
 */
final class Operations {
  private Operations() {}

  /** For one sample. Training adds both gradients, but none for the network's own input. */
  static long count(NetSpec net, boolean training) {
    long total = 0;
    for (LayerSpec layer : net.layers()) {
      long positions = NetSpec.size(layer.shape()) / layer.shape().get(0);
      long weights =
          layer.tensors().stream()
              .filter(tensor -> tensor.role() == TensorSpec.Role.WEIGHT)
              .mapToLong(TensorSpec::size)
              .sum();
      int passes = !training ? 1 : layer.inputs().contains("input") ? 2 : 3;
      total +=
          2
              * switch (layer.kind()) {
                case "Embedding", "Positions" -> 0;
                case "Attention" -> (weights * positions + mixing(layer, positions)) * passes;
                case "Lstm", "Gru" -> recurrence(net, layer, weights, training ? 3 : 1, passes);
                default -> weights * positions * passes;
              };
    }
    return total;
  }

  /** The scores, and the mixture of values. */
  private static long mixing(LayerSpec layer, long length) {
    return layer.shape().get(0)
        * length
        * (layer.setting("causal").get(0) == 1 ? length + 1 : 2 * length);
  }

  private static long recurrence(
      NetSpec net, LayerSpec layer, long weights, int statePasses, int inputPasses) {
    long length =
        net.layers().stream()
            .filter(source -> source.name().equals(layer.inputs().get(0)))
            .map(LayerSpec::shape)
            .findFirst()
            .orElse(net.inputShape())
            .get(1);
    long ofState = layer.tensors().get(1).size() * layer.setting("directions").get(0).longValue();
    return length * (ofState * statePasses + (weights - ofState) * inputPasses);
  }
}
