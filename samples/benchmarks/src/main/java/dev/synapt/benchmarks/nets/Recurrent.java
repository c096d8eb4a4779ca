package dev.synapt.benchmarks.nets;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.Activation;
import dev.synapt.annotation.Dense;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.Lstm;
import dev.synapt.annotation.Network;

/** An LSTM over 100 positions, whose last state picks one of ten classes. */
@Network(
    input = {16, 100},
    loss = Loss.LOG)
public interface Recurrent extends Model {
  @Lstm(units = 128, last = true)
  Layer memory();

  @Dense(units = 10, activation = Activation.SOFTMAX)
  Layer classes();
}
