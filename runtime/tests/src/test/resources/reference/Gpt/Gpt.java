package reference;

import dev.synapt.*;
import dev.synapt.annotation.*;

@Network(
    input = {12},
    loss = Loss.LOG)
public interface Gpt extends Model {
  @Embedding(tokens = 23, size = 32)
  Layer tokens();

  @Positions
  Layer positions();

  @Repeat(2)
  java.util.List<Decoder> blocks();

  @LayerNorm
  Layer norm();

  @Pointwise(units = 23, activation = Activation.SOFTMAX)
  Layer next();

  @Block
  interface Decoder {
    @LayerNorm(bias = false)
    Layer norm1();

    @Attention(heads = 4, causal = true, bias = false)
    Layer attention();

    @Add({"input", "attention"})
    Layer sum1();

    @LayerNorm
    Layer norm2();

    @Pointwise(units = 64, activation = Activation.GELU)
    Layer up();

    @Pointwise(units = 32, bias = false)
    Layer down();

    @Add({"sum1", "down"})
    Layer sum2();
  }
}
