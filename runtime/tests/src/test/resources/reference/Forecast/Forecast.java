package reference;

import dev.synapt.*;
import dev.synapt.annotation.*;

@Network(
    input = {3, 17},
    loss = Loss.QUADRATIC)
public interface Forecast extends Model {
  @Lstm(units = 20)
  Layer first();

  @Lstm(units = 7, last = true)
  Layer second();

  @Dense(units = 2)
  Layer ahead();
}
