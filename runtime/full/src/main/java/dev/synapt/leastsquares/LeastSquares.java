package dev.synapt.leastsquares;

import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.annotation.Loss;
import dev.synapt.data.Matching;
import dev.synapt.data.Predictor;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.data.Samples;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.optim.ConvergenceChecker;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresProblem.Evaluation;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;

/**
 * Minimises a small net's quadratic loss with the Levenberg–Marquardt method, on the Jacobian that
 * its generated backward code gives. Tens of iterations often do the work of a million gradient
 * steps, but each takes time in proportion to samples × outputs × parameters².
 *
 * <pre>{@code
 * Toy net = ToyImpl.create(1);
 * LeastSquares.Result result = LeastSquares.of(net).iterations(100).fit(points);
 * System.out.println(result.loss());
 * }</pre>
 *
 * <p>It fits the function that {@code predict} computes: nothing is dropped, and batch norm keeps
 * its running statistics.
 */
public final class LeastSquares {
  private static final long MAX_JACOBIAN = 1 << 24;

  /** The net computes in float, so smaller relative changes are rounding noise. */
  private static final double NOISE = 1e-7;

  private final Model model;
  private final NetSpec spec;
  private int iterations = 200;
  private double tolerance = 1e-10;

  /**
   * How a fit went.
   *
   * @param losses the mean of ½‖y − a‖² at the start and after each iteration
   * @param converged false if the limit on iterations ended the fit; a minimum may be a local one
   */
  public record Result(List<Double> losses, boolean converged) {
    /** Copies the list. */
    public Result {
      losses = List.copyOf(losses);
    }

    /** The loss of the fitted net. */
    public double loss() {
      return losses.get(losses.size() - 1);
    }

    /** The number of iterations taken. */
    public int iterations() {
      return losses.size() - 1;
    }
  }

  private LeastSquares(Model model) {
    this.model = model;
    this.spec = ModelState.of(model).spec();
    if (spec.loss() != Loss.QUADRATIC) {
      throw new IllegalArgumentException(
          "Least squares minimises the quadratic loss, but %s has Loss.%s. Declare loss = Loss.QUADRATIC."
              .formatted(spec.name(), spec.loss()));
    }
  }

  /** Prepares to fit a net that declares {@code Loss.QUADRATIC}. */
  public static LeastSquares of(Model model) {
    return new LeastSquares(model);
  }

  /** The most iterations to take. The default is 200. */
  public LeastSquares iterations(int limit) {
    if (limit < 1) {
      throw new IllegalArgumentException("iterations must be at least 1, but is " + limit + ".");
    }
    iterations = limit;
    return this;
  }

  /** Stops once the loss is this small. The default is 1e-10. */
  public LeastSquares tolerance(double loss) {
    if (!(loss >= 0)) {
      throw new IllegalArgumentException("tolerance must be at least 0, but is " + loss + ".");
    }
    tolerance = loss;
    return this;
  }

  /**
   * Fits the net, from its present weights, and leaves it with the best ones found.
   *
   * @throws IllegalArgumentException if the data does not suit the net, or if samples × outputs ×
   *     parameters exceeds 2²⁴
   */
  public Result fit(Dataset data) {
    return ModelState.of(model).engine().fit(() -> run(Matching.to(model).applyForTraining(data)));
  }

  private Result run(Dataset data) {
    check(data);
    Predictor.attach(model, data);
    try (Outputs outputs = new Outputs(ModelState.of(model), data)) {
      Progress progress = new Progress(outputs.parameters(), outputs.loss());
      try {
        minimise(outputs, progress);
      } finally {
        outputs.setParameters(progress.best);
      }
      int taken = progress.losses.size() - 1;
      return new Result(
          progress.losses, taken < iterations || progress.losses.get(taken) <= tolerance);
    }
  }

  private void minimise(Outputs outputs, Progress progress) {
    if (progress.losses.get(0) <= tolerance) {
      return;
    }
    try {
      new LevenbergMarquardtOptimizer()
          // A bold first step would saturate the activations, where there is no slope to follow.
          .withInitialStepBoundFactor(0.1)
          .withCostRelativeTolerance(NOISE)
          .withParameterRelativeTolerance(NOISE)
          .optimize(
              new LeastSquaresBuilder()
                  .model(outputs)
                  .lazyEvaluation(true)
                  .target(outputs.targets())
                  .start(progress.best)
                  .checker(progress)
                  .maxIterations(Integer.MAX_VALUE)
                  .maxEvaluations(Integer.MAX_VALUE)
                  .build());
    } catch (MathIllegalStateException e) {
      throw new IllegalStateException(
          "Least squares failed on "
              + spec.name()
              + ", which keeps its best weights: "
              + e.getMessage(),
          e);
    }
  }

  private void check(Dataset data) {
    long parameters =
        spec.tensors().stream().filter(TensorSpec::trainable).mapToLong(TensorSpec::size).sum();
    if (data.size() == 0 || parameters == 0) {
      throw refusal(
          "There is nothing to fit: %d samples and %d parameters.", data.size(), parameters);
    }
    if (data.inputSize() != spec.inputSize() || data.targetSize() != spec.outputSize()) {
      throw refusal(
          "%s maps %d values to %d, but the data has inputs of %d and targets of %d.",
          spec.name(), spec.inputSize(), spec.outputSize(), data.inputSize(), data.targetSize());
    }
    if ((double) data.size() * spec.outputSize() * parameters > MAX_JACOBIAN) {
      throw refusal(
          "Least squares is for small problems: %,d samples × %,d outputs × %,d parameters exceeds"
              + " %,d. Use Trainer.",
          data.size(), spec.outputSize(), parameters, MAX_JACOBIAN);
    }
    Samples.check(data, "training", false);
  }

  private static IllegalArgumentException refusal(String format, Object... values) {
    return new IllegalArgumentException(String.format(Locale.ROOT, format, values));
  }

  /** Sees each step that lowers the loss, and ends the fit at either limit. */
  private final class Progress implements ConvergenceChecker<Evaluation> {
    final List<Double> losses = new ArrayList<>();
    double[] best;

    Progress(double[] start, double loss) {
      if (!Double.isFinite(loss)) {
        throw refusal("%s starts with a loss of %s. Check its weights.", spec.name(), loss);
      }
      best = start;
      losses.add(loss);
    }

    @Override
    public boolean converged(int iteration, Evaluation previous, Evaluation current) {
      best = current.getPoint().toArray();
      double loss = current.getRMS() * current.getRMS() * spec.outputSize() / 2;
      losses.add(loss);
      return loss <= tolerance || losses.size() > iterations;
    }
  }
}
