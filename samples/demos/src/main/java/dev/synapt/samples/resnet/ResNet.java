package dev.synapt.samples.resnet;

import static dev.synapt.annotation.Activation.RELU;
import static dev.synapt.annotation.Activation.SOFTMAX;
import static dev.synapt.annotation.Init.LECUN;
import static dev.synapt.annotation.Init.ZERO;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.Add;
import dev.synapt.annotation.BatchNorm;
import dev.synapt.annotation.Block;
import dev.synapt.annotation.Conv;
import dev.synapt.annotation.Dense;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.MaxPool;
import dev.synapt.annotation.Network;
import dev.synapt.annotation.Repeat;
import java.util.List;

/**
 * David Page's nine-layer residual net at half its width. Each pool comes before its batch norm,
 * which then has a quarter of the work.
 */
@Network(
    input = {3, 32, 32},
    loss = Loss.LOG)
public interface ResNet extends Model {
  /** The first layer's filters. Twice as many take four times as long, and are more accurate. */
  int WIDTH = 32;

  @Conv(filters = WIDTH, kernel = 3, padding = 1, bias = false, init = LECUN)
  Layer conv0();

  @BatchNorm(activation = RELU)
  Layer norm0();

  @Conv(filters = 2 * WIDTH, kernel = 3, padding = 1, bias = false, init = LECUN)
  Layer conv1();

  @MaxPool(size = 2)
  Layer pool1();

  @BatchNorm(activation = RELU)
  Layer norm1();

  NarrowResidual residual1();

  @Conv(filters = 4 * WIDTH, kernel = 3, padding = 1, bias = false, init = LECUN)
  Layer conv2();

  @MaxPool(size = 2)
  Layer pool2();

  @BatchNorm(activation = RELU)
  Layer norm2();

  @Conv(filters = 8 * WIDTH, kernel = 3, padding = 1, bias = false, init = LECUN)
  Layer conv3();

  @MaxPool(size = 2)
  Layer pool3();

  @BatchNorm(activation = RELU)
  Layer norm3();

  WideResidual residual3();

  @MaxPool(size = 4)
  Layer pool();

  @Dense(units = 10, activation = SOFTMAX, init = ZERO)
  Layer classes();

  /** Adds what two {@link Narrow} units make of the input to the input. */
  @Block
  interface NarrowResidual {
    @Repeat(2)
    List<Narrow> units();

    @Add({"input", "units"})
    Layer sum();
  }

  /** A convolution that keeps its input's shape. */
  @Block
  interface Narrow {
    @Conv(filters = 2 * WIDTH, kernel = 3, padding = 1, bias = false, init = LECUN)
    Layer conv();

    @BatchNorm(activation = RELU)
    Layer norm();
  }

  /** Adds what two {@link Wide} units make of the input to the input. */
  @Block
  interface WideResidual {
    @Repeat(2)
    List<Wide> units();

    @Add({"input", "units"})
    Layer sum();
  }

  /** A convolution that keeps its input's shape. */
  @Block
  interface Wide {
    @Conv(filters = 8 * WIDTH, kernel = 3, padding = 1, bias = false, init = LECUN)
    Layer conv();

    @BatchNorm(activation = RELU)
    Layer norm();
  }
}
