package dev.synapt.tests.support;

import static dev.synapt.tests.support.Closeness.assertClose;
import static dev.synapt.tests.support.Closeness.distance;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Dataset;
import dev.synapt.Gradient;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.internal.file.Safetensors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * A network with the values that PyTorch computed for it in double precision.
 *
 * @param direct whether it is compiled for direct arithmetic, and held to the tighter tolerance
 */
public record ReferenceCase(String name, boolean direct) {
  private static final Path ROOT = Path.of("src", "test", "resources", "reference");
  private static final Map<ReferenceCase, Compiled> COMPILED = new ConcurrentHashMap<>();

  /** Every case as the planner would have it, and again in direct arithmetic where that differs. */
  public static List<ReferenceCase> all() {
    try (Stream<Path> folders = Files.list(ROOT)) {
      return folders
          .map(folder -> new ReferenceCase(folder.getFileName().toString(), false))
          .sorted(Comparator.comparing(ReferenceCase::name))
          .flatMap(
              fast ->
                  fast.transforms()
                      ? Stream.of(fast, new ReferenceCase(fast.name, true))
                      : Stream.of(fast))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The compiled interface. */
  public Compiled compiled() {
    return COMPILED.computeIfAbsent(
        this,
        key ->
            Compiled.shared(
                "reference." + name,
                read(ROOT.resolve(name).resolve(name + ".java")),
                "-Asynapt.arithmetic=" + (direct ? "direct" : "fastest")));
  }

  /** The model with PyTorch's weights. */
  public Model load() {
    return compiled().load(ROOT.resolve(name).resolve("weights.safetensors"));
  }

  /** PyTorch's values. */
  public Safetensors expected() {
    return Safetensors.read(ROOT.resolve(name).resolve("expected.safetensors"));
  }

  /** Checks the output, the loss, every gradient, and the weights after three steps. */
  public void check(Backends.Variant backend) {
    Safetensors expected = expected();
    float[] input = expected.values("input");
    float[] target = expected.values("target");
    double tolerance = transforms() ? Closeness.TRANSFORMED : Closeness.DIRECT;
    try (Model model = load();
        Model before = load()) {
      backend.select().accept(model);
      assertClose("output", model.predict(input), expected.values("output"), tolerance);
      Gradient gradient = model.gradient(input, target);
      assertClose("loss", new float[] {gradient.loss()}, expected.values("loss"), tolerance);
      assertThat(named(expected, "grad."))
          .hasSizeGreaterThan(1)
          .allSatisfy(
              tensor ->
                  assertClose(
                      "grad." + tensor,
                      tensor.equals("input") ? gradient.input() : gradient.of(tensor),
                      expected.values("grad." + tensor),
                      tolerance));

      int count = expected.tensors().get("input").shape().get(0);
      Trainer.of(model)
          .optimizer(Sgd.rate(0.02).momentum(0.9))
          .batchSize(count)
          .epochs(3)
          .threads(2)
          .quiet()
          .fit(Dataset.of(input, target, count));
      assertThat(named(expected, "trained."))
          .isNotEmpty()
          .allSatisfy(
              tensor -> {
                float[] trained = expected.values("trained." + tensor);
                assertThat(distance(model.parameter(tensor), trained))
                    .as("trained." + tensor)
                    .isLessThanOrEqualTo(1e-5 + 0.03 * distance(before.parameter(tensor), trained));
              });
    }
  }

  @Override
  public String toString() {
    return name + (direct ? ", direct" : "");
  }

  private boolean transforms() {
    return Sources.mention(compiled(), "Winograd F(");
  }

  private static List<String> named(Safetensors expected, String prefix) {
    return expected.tensors().keySet().stream()
        .filter(key -> key.startsWith(prefix) && !key.endsWith("num_batches_tracked"))
        .map(key -> key.substring(prefix.length()))
        .toList();
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
