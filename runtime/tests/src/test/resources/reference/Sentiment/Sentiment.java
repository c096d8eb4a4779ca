package reference;

import dev.synapt.*;
import dev.synapt.annotation.*;

@Network(
    input = {14},
    loss = Loss.LOG)
public interface Sentiment extends Model {
  @Embedding(tokens = 40, size = 16)
  Layer tokens();

  @Conv(filters = 10, kernel = 3, padding = 1, activation = Activation.TANH)
  Layer phrases();

  @Lstm(units = 16, bidirectional = true, last = true)
  Layer memory();

  @Dense(units = 2, activation = Activation.SOFTMAX)
  Layer classes();
}
