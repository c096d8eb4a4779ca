package dev.synapt.leastsquares;

import dev.synapt.Dataset;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.engine.Batch;
import dev.synapt.internal.engine.Session;
import dev.synapt.internal.engine.SharedEngine;
import dev.synapt.internal.spec.TensorSpec;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.optim.nonlinear.vector.leastsquares.ValueAndJacobianFunction;
import org.hipparchus.util.Pair;

/** All of a net's outputs on a data set, as a function of all its trainable parameters. */
final class Outputs implements ValueAndJacobianFunction, AutoCloseable {
  private final SharedEngine engine;
  private final Session session;
  private final Dataset data;
  private final List<TensorSpec> tensors;
  private final float[] inputs;
  private final float[] targets;

  Outputs(ModelState model, Dataset data) {
    this.engine = model.engine();
    this.data = data;
    tensors = model.spec().tensors().stream().filter(TensorSpec::trainable).toList();
    inputs = new float[Math.multiplyExact(data.size(), data.inputSize())];
    targets = new float[data.size() * data.targetSize()];
    for (int sample = 0; sample < data.size(); sample++) {
      data.input(sample, inputs, sample * data.inputSize());
      data.target(sample, targets, sample * data.targetSize());
    }
    session = engine.train(1);
    for (int layer = 0; layer < model.spec().layers().size(); layer++) {
      session.setTraining(layer, false);
    }
  }

  double[] targets() {
    return widen(targets);
  }

  double[] parameters() {
    return concatenate(engine::read);
  }

  void setParameters(double[] point) {
    engine.atomically(() -> write(point));
  }

  private void write(double[] point) {
    int next = 0;
    for (TensorSpec tensor : tensors) {
      float[] values = new float[tensor.size()];
      for (int i = 0; i < values.length; i++) {
        values[i] = (float) point[next++];
      }
      engine.write(tensor, values);
    }
  }

  /** The mean quadratic loss with the present parameters. */
  double loss() {
    double distance = predict().getDistance(new ArrayRealVector(targets(), false));
    return distance * distance / (2 * data.size());
  }

  @Override
  public RealVector computeValue(double[] point) {
    setParameters(point);
    return predict();
  }

  /** Back propagation from the k-th unit vector gives the row of a sample's k-th output. */
  @Override
  public RealMatrix computeJacobian(double[] point) {
    setParameters(point);
    int width = data.targetSize();
    double[][] rows = new double[targets.length][];
    float[] outputs = new float[width];
    float[] unit = new float[width];
    for (int sample = 0; sample < data.size(); sample++) {
      session.forward(new OneSample(data, sample), outputs);
      for (int k = 0; k < width; k++) {
        session.clearGradients();
        unit[k] = 1;
        session.backward(unit, null);
        unit[k] = 0;
        rows[sample * width + k] = concatenate(session::gradient);
      }
    }
    return new Array2DRowRealMatrix(rows, false);
  }

  @Override
  public Pair<RealVector, RealMatrix> value(RealVector point) {
    return Pair.create(computeValue(point.toArray()), computeJacobian(point.toArray()));
  }

  @Override
  public void close() {
    session.close();
  }

  private RealVector predict() {
    float[] outputs = new float[targets.length];
    engine.predict(inputs, outputs, data.size());
    return new ArrayRealVector(widen(outputs), false);
  }

  private double[] concatenate(Function<TensorSpec, float[]> part) {
    double[] whole = new double[tensors.stream().mapToInt(TensorSpec::size).sum()];
    int next = 0;
    for (TensorSpec tensor : tensors) {
      for (float value : part.apply(tensor)) {
        whole[next++] = value;
      }
    }
    return whole;
  }

  private static double[] widen(float[] values) {
    return IntStream.range(0, values.length).mapToDouble(i -> values[i]).toArray();
  }

  private record OneSample(Dataset data, int sample) implements Batch {
    @Override
    public int size() {
      return 1;
    }

    @Override
    public float fill(int row, float[] inputs, int inputOffset, float[] targets, int targetOffset) {
      data.input(sample, inputs, inputOffset);
      return 1;
    }

    @Override
    public long key(int row) {
      return 0;
    }
  }
}
