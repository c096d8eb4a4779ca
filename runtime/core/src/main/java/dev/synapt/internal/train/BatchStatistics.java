package dev.synapt.internal.train;

import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import java.util.Set;
import java.util.stream.IntStream;

/** Finds the batch norms that one sample alone would leave with a single value for a channel. */
public final class BatchStatistics {
  private BatchStatistics() {}

  /** The indices of those that are not frozen. */
  public static int[] needingTwo(NetSpec net, Set<String> frozen) {
    return IntStream.range(0, net.layers().size())
        .filter(index -> needsTwo(net.layers().get(index), frozen))
        .toArray();
  }

  /** The error for batches that can never give the layer at that index a variance. */
  public static IllegalArgumentException refusal(NetSpec net, int layer, String advice) {
    return new IllegalArgumentException(
        "The batch norm "
            + net.layers().get(layer).name()
            + " cannot be trained with a batch size of 1: a single value has no variance. "
            + advice);
  }

  private static boolean needsTwo(LayerSpec layer, Set<String> frozen) {
    return layer.kind().equals("BatchNorm")
        && NetSpec.size(layer.shape()) == layer.shape().get(0)
        && !frozen.contains(layer.name());
  }
}
