package reference;

import dev.synapt.*;
import dev.synapt.annotation.*;

@Network(
    input = {2, 8, 10},
    loss = Loss.LOG)
public interface Segmenter extends Model {
  @Conv(filters = 6, kernel = 3, padding = 1, activation = Activation.GELU)
  Layer stem();

  @AvgPool(size = 2)
  Layer pool();

  @Repeat(2)
  java.util.List<Excite> blocks();

  @LayerNorm
  Layer norm();

  @Upsample(factor = 2)
  Layer up();

  @Concat({"stem", "up"})
  Layer both();

  @Pointwise(units = 3, activation = Activation.SOFTMAX)
  Layer pixels();

  @Block
  interface Excite {
    @Conv(filters = 6, kernel = 3, padding = 1, groups = 6, activation = Activation.SILU)
    Layer conv();

    @GlobalAvgPool
    Layer mean();

    @Dense(units = 3, activation = Activation.TANH)
    Layer squeeze();

    @Dense(units = 6, activation = Activation.SIGMOID)
    Layer gate();

    @Multiply({"conv", "gate"})
    Layer gated();

    @Add({"input", "gated"})
    Layer sum();
  }
}
