package dev.synapt.spark;

import static dev.synapt.annotation.Activation.RELU;
import static dev.synapt.annotation.Activation.SIGMOID;
import static dev.synapt.annotation.Activation.SOFTMAX;
import static dev.synapt.annotation.Activation.TANH;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.BatchNorm;
import dev.synapt.annotation.Dense;
import dev.synapt.annotation.Dropout;
import dev.synapt.annotation.Embedding;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.Network;
import dev.synapt.annotation.Pointwise;

/** The tests' nets. They are nested and not public, which is the hardest case for reflection. */
final class Nets {
  static final int INPUTS = 8;

  private Nets() {}

  @Network(input = INPUTS, loss = Loss.LOG)
  interface Dropping extends Model {
    @Dense(units = 96, activation = TANH)
    Layer hidden();

    @Dropout(drop = 0.2)
    Layer drop();

    @Dense(units = 3, activation = SOFTMAX)
    Layer classes();
  }

  @Network(input = INPUTS, loss = Loss.LOG)
  interface Normed extends Model {
    @Dense(units = 16, bias = false)
    Layer hidden();

    @BatchNorm(activation = RELU)
    Layer norm();

    @Dense(units = 3, activation = SOFTMAX)
    Layer classes();
  }

  @Network(input = 4, loss = Loss.LOG)
  interface Tagger extends Model {
    @Embedding(tokens = 5, size = 2)
    Layer words();

    @Pointwise(units = 3, activation = SOFTMAX)
    Layer tags();
  }

  /** Two million parameters. */
  @Network(input = INPUTS, loss = Loss.LOG)
  interface Wide extends Model {
    @Dense(units = 1408, activation = RELU)
    Layer first();

    @Dense(units = 1408, activation = RELU)
    Layer second();

    @Dense(units = 3, activation = SOFTMAX)
    Layer classes();
  }

  @Network(input = INPUTS, loss = Loss.QUADRATIC)
  interface Line extends Model {
    @Dense(units = 1)
    Layer value();
  }

  @Network(input = INPUTS, loss = Loss.LOG)
  interface Binary extends Model {
    @Dense(units = 1, activation = SIGMOID)
    Layer chance();
  }

  @Network(input = INPUTS, loss = Loss.LOG)
  interface Tags extends Model {
    @Dense(units = 2, activation = SIGMOID)
    Layer tags();
  }
}
