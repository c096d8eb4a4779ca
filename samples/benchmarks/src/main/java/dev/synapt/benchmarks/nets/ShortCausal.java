package dev.synapt.benchmarks.nets;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.Attention;
import dev.synapt.annotation.Network;

/** The attention of one of {@link Gpt}'s blocks. */
@Network(input = {Gpt.WIDTH, Gpt.CONTEXT})
public interface ShortCausal extends Model {
  @Attention(heads = Gpt.HEADS, causal = true, bias = false)
  Layer attention();
}
