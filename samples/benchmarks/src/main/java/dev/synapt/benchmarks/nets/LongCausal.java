package dev.synapt.benchmarks.nets;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.Attention;
import dev.synapt.annotation.Network;

/** {@link ShortCausal} at ten times the length. */
@Network(input = {Gpt.WIDTH, 10 * Gpt.CONTEXT})
public interface LongCausal extends Model {
  @Attention(heads = Gpt.HEADS, causal = true, bias = false)
  Layer attention();
}
