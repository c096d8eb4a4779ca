package dev.synapt.tests.support;

import static dev.synapt.tests.support.Closeness.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Backprop;
import dev.synapt.Gradient;
import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.data.Sequences;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * Checks a compiled net, on random weights and data, against {@link Naive} and finite differences.
 */
public final class Agreement {
  /** Data with a ReLU or a pool this near its kink is drawn again, since rounding could flip it. */
  private static final double CLEARANCE = 2e-5;

  private final Compiled compiled;
  private final NetSpec net;
  private final SplittableRandom random;
  private final double tolerance;
  private final Map<String, float[]> tensors = new LinkedHashMap<>();
  private final boolean checksBatchStatistics;
  private float[] targets = {};

  private Agreement(Compiled compiled, long seed) {
    this.compiled = compiled;
    net = ModelState.of(compiled.create(seed)).spec();
    random = new SplittableRandom(seed);
    tolerance = Sources.mention(compiled, "Winograd F(") ? Closeness.TRANSFORMED : Closeness.DIRECT;
    checksBatchStatistics = has("BatchNorm") && !has("Dropout");
  }

  /** Draws the net, compiles it and checks it on each back end. */
  public static void check(RandomNet drawn, long seed, List<Backends.Variant> backends) {
    Compiled compiled = Compiled.shared(RandomNet.NAME, drawn.source());
    try {
      assertThat(compiled.create(0).layers())
          .map(Layer::shape)
          .containsExactlyElementsOf(drawn.shapes());
      check(compiled, seed, backends);
    } catch (AssertionError | RuntimeException failure) {
      throw new AssertionError(failure.getMessage() + "\n" + drawn.source(), failure);
    }
  }

  /** Checks a net on each back end. */
  public static void check(Compiled compiled, long seed, List<Backends.Variant> backends) {
    Agreement agreement = new Agreement(compiled, seed);
    Naive expected = agreement.draw();
    for (Backends.Variant backend : backends) {
      agreement.compare(expected, backend);
    }
  }

  private Naive draw() {
    int samples =
        (int)
            Math.max(
                3, Math.min(List.of(3, 5, 9, 17, 70).get(random.nextInt(5)), 800_000 / net.work()));
    for (int attempt = 0; ; attempt++) {
      for (TensorSpec tensor : net.tensors()) {
        boolean positive = tensor.mean() == 1;
        double spread = tensor.deviation() > 0 ? 1.5 * tensor.deviation() : 0.5;
        tensors.put(
            tensor.name(),
            uniform(tensor.size(), positive ? 0.5 : -spread, positive ? 1.5 : spread));
      }
      tensors.put("input", inputs(samples));
      targets = uniform(samples * net.outputSize(), 0, 1);
      Naive naive = naive(false, "", new float[0], 0);
      // A large net always has some value near a kink, so the clearance asked for shrinks.
      double clearance = CLEARANCE / (1 + attempt / 2.0);
      if (naive.nearestKink() > clearance
          && (!checksBatchStatistics
              || naive(true, "", new float[0], 0).nearestKink() > clearance)) {
        return naive;
      }
    }
  }

  private void compare(Naive expected, Backends.Variant backend) {
    float[] input = tensors.get("input");
    try (Model model = compiled.create(0)) {
      backend.select().accept(model);
      net.tensors()
          .forEach(tensor -> model.setParameter(tensor.name(), tensors.get(tensor.name())));
      assertClose(
          backend + " output",
          model.predict(input),
          expected.output(net.output().name()),
          tolerance);
      for (Layer layer : model.layers()) {
        assertClose(
            backend + " " + layer.name(),
            layer.activations(input),
            expected.output(layer.name()),
            tolerance);
      }
      // The second call finds every buffer as the first left it.
      model.gradient(inputs(input.length / net.inputSize()), targets);
      Gradient gradient = model.gradient(input, targets);
      assertClose(
          backend + " loss",
          new float[] {gradient.loss()},
          new float[] {(float) expected.loss()},
          tolerance);
      assertClose(backend + " grad.input", gradient.input(), expected.gradient("input"), tolerance);
      trainable()
          .forEach(
              name ->
                  assertClose(
                      backend + " grad." + name,
                      gradient.of(name),
                      expected.gradient(name),
                      tolerance));
      if (!has("Embedding")) {
        differences("input", gradient.input());
      }
      trainable().stream().findFirst().ifPresent(name -> differences(name, gradient.of(name)));
      if (checksBatchStatistics) {
        compareTraining(model, backend);
      }
    }
  }

  /**
   * With the batch's own statistics, a bias before a batch norm has the gradient 0 as a difference
   * of large terms, so errors are measured against the net's largest gradient.
   */
  private void compareTraining(Model model, Backends.Variant backend) {
    Naive expected = naive(true, "", new float[0], 0);
    try (Backprop backprop = Backprop.of(model, 2)) {
      double loss = backprop.accumulate(tensors.get("input"), targets);
      assertClose(
          backend + " training loss",
          new float[] {(float) loss},
          new float[] {(float) expected.loss()},
          tolerance);
      assertClose(
          backend + " training gradients",
          joined(backprop::gradient),
          joined(expected::gradient),
          Closeness.TRANSFORMED);
    }
  }

  /** The slope along a random direction, by central differences of the loss in double precision. */
  private void differences(String name, float[] gradient) {
    float[] direction = uniform(gradient.length, -1, 1);
    double slope = 0;
    double scale = 0;
    for (int i = 0; i < gradient.length; i++) {
      slope += (double) gradient[i] * direction[i];
      scale += Math.abs(gradient[i] * direction[i]);
    }
    double step = 1e-8;
    double difference =
        (naive(false, name, direction, step).loss() - naive(false, name, direction, -step).loss())
            / (2 * step);
    assertThat(slope)
        .as("the slope along " + name)
        .isCloseTo(difference, within(1e-4 + 1e-3 * scale));
  }

  private Naive naive(boolean batchStatistics, String moved, float[] direction, double step) {
    Map<String, double[]> values = new LinkedHashMap<>();
    tensors.forEach(
        (name, floats) -> {
          double[] doubles = new double[floats.length];
          Arrays.setAll(doubles, i -> floats[i] + (name.equals(moved) ? step * direction[i] : 0));
          values.put(name, doubles);
        });
    return new Naive(net, values, targets, batchStatistics);
  }

  private float[] joined(Function<String, float[]> gradient) {
    FloatBuffer all = FloatBuffer.allocate(net.tensors().stream().mapToInt(TensorSpec::size).sum());
    trainable().forEach(name -> all.put(gradient.apply(name)));
    return all.array();
  }

  private List<String> trainable() {
    return net.tensors().stream().filter(TensorSpec::trainable).map(TensorSpec::name).toList();
  }

  private boolean has(String kind) {
    return net.layers().stream().anyMatch(layer -> layer.kind().equals(kind));
  }

  /** Ids come in samples of any length, which in every other batch are all short. */
  private float[] inputs(int samples) {
    int size = net.inputSize();
    if (!has("Embedding")) {
      return uniform(samples * size, -1, 1);
    }
    int longest = random.nextBoolean() ? size : 1 + random.nextInt(size);
    int[][] ids = new int[samples][];
    Arrays.setAll(
        ids,
        s ->
            random
                .ints(s == 1 ? longest : 1 + random.nextInt(longest), 0, Ids.tokens(net))
                .toArray());
    return Sequences.fill(ids, size);
  }

  private float[] uniform(int count, double least, double most) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextDouble(least, most);
    }
    return values;
  }
}
