package reference;

import dev.synapt.*;
import dev.synapt.annotation.*;

@Network(
    input = {19},
    loss = Loss.LOG)
public interface Encoder extends Model {
  @Embedding(tokens = 50, size = 21)
  Layer tokens();

  @Positions
  Layer positions();

  Mixer block();

  @GlobalAvgPool
  Layer mean();

  @Dense(units = 4, activation = Activation.SOFTMAX)
  Layer classes();

  @Block
  interface Mixer {
    @LayerNorm
    Layer norm1();

    @Attention(heads = 3, causal = false, bias = true)
    Layer attention();

    @Add({"input", "attention"})
    Layer sum1();

    @LayerNorm
    Layer norm2();

    @Pointwise(units = 42, activation = Activation.GELU)
    Layer up();

    @Pointwise(units = 21, bias = true)
    Layer down();

    @Add({"sum1", "down"})
    Layer sum2();
  }
}
