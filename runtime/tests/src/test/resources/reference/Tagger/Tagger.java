package reference;

import dev.synapt.*;
import dev.synapt.annotation.*;

@Network(
    input = {10},
    loss = Loss.LOG)
public interface Tagger extends Model {
  @Embedding(tokens = 30, size = 9)
  Layer tokens();

  @Gru(units = 17, bidirectional = true)
  Layer context();

  @Pointwise(units = 5, activation = Activation.SOFTMAX)
  Layer tags();
}
