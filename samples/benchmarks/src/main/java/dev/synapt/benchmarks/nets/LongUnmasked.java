package dev.synapt.benchmarks.nets;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.Attention;
import dev.synapt.annotation.Network;

/** {@link LongCausal} without its mask. */
@Network(input = {Gpt.WIDTH, 10 * Gpt.CONTEXT})
public interface LongUnmasked extends Model {
  @Attention(heads = Gpt.HEADS, causal = false, bias = false)
  Layer attention();
}
