package dev.synapt.benchmarks.nets;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.Activation;
import dev.synapt.annotation.Embedding;
import dev.synapt.annotation.LayerNorm;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.Network;
import dev.synapt.annotation.Pointwise;
import dev.synapt.annotation.Positions;
import dev.synapt.annotation.Repeat;
import java.util.List;

/** {@link Gpt} at ten times the context. */
@Network(input = 10 * Gpt.CONTEXT, loss = Loss.LOG)
public interface LongGpt extends Model {
  @Embedding(tokens = Gpt.TOKENS, size = Gpt.WIDTH)
  Layer tokens();

  @Positions
  Layer positions();

  @Repeat(Gpt.BLOCKS)
  List<Gpt.Decoder> blocks();

  @LayerNorm(bias = false)
  Layer norm();

  @Pointwise(units = Gpt.TOKENS, bias = false, activation = Activation.SOFTMAX)
  Layer next();
}
