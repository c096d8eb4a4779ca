package dev.synapt.benchmarks;

import dev.synapt.Tensor;
import dev.synapt.benchmarks.contenders.Graph;
import dev.synapt.benchmarks.contenders.OnnxRuntimeGraph;
import dev.synapt.benchmarks.contenders.SynaptGraph;
import dev.synapt.minilm.MiniLm;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.io.IOUtils;
import org.openjdk.jmh.runner.RunnerException;

/**
 * The job of timing MiniLM on one text of that many tokens, on one thread.
 *
 * @param int8 whether ONNX Runtime runs the quantised file
 */
record Encoding(Library library, boolean int8, int tokens) implements Job {
  private static final int LAYERS = 6;
  private static final int WIDTH = 384;

  /** Quantised states point nearly the same way as the float ones, and are not equal to them. */
  private static final double LEAST_COSINE = 0.95;

  @Override
  public Timing time() throws RunnerException {
    return Stopwatch.time(this::enter, 1);
  }

  Graph enter() {
    long[] ids =
        MiniLm.tokenizer().encode("My new card has not come. ".repeat(tokens), tokens).ids();
    long[] mask = new long[tokens];
    Arrays.fill(mask, 1);
    Map<String, Tensor> inputs =
        Map.of(
            "input_ids", Tensor.of(ids, 1, tokens),
            "attention_mask", Tensor.of(mask, 1, tokens),
            "token_type_ids", Tensor.of(new long[tokens], 1, tokens));
    Graph ours = new SynaptGraph(MiniLm.embedder().model(), inputs);
    float[] expected = states(ours);
    if (library == Library.SYNAPT) {
      return ours;
    }
    Graph peer = peer(inputs);
    float[] actual = states(peer);
    if (!int8) {
      Agreement.require(library.title(), actual, expected);
      return peer;
    }
    double cosine =
        dot(actual, expected) / Math.sqrt(dot(actual, actual) * dot(expected, expected));
    if (!(cosine >= LEAST_COSINE)) {
      throw new IllegalStateException(title() + " computes another net: the cosine is " + cosine);
    }
    return peer;
  }

  private Graph peer(Map<String, Tensor> inputs) {
    String resource = int8 ? "/all-minilm-l6-v2-q.onnx" : "/all-minilm-l6-v2.onnx";
    try {
      Path file = Files.createTempFile("minilm", ".onnx");
      try {
        Files.write(file, IOUtils.resourceToByteArray(resource));
        return new OnnxRuntimeGraph(
            file, 1, (name, declared) -> Objects.requireNonNull(inputs.get(name), name));
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static float[] states(Graph graph) {
    return Objects.requireNonNull(graph.results().get("last_hidden_state"));
  }

  private static double dot(float[] a, float[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
  }

  /** Each layer has four square matrices, two that are four times as large, and attention. */
  long operations() {
    return 2L * LAYERS * tokens * (12L * WIDTH * WIDTH + 2L * tokens * WIDTH);
  }

  String title() {
    return library.title() + (int8 ? " in int8" : "");
  }

  @Override
  public String description() {
    return String.format(Locale.ROOT, "%s, MiniLM, %d tokens", title(), tokens);
  }
}
