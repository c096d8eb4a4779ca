package dev.synapt.tests.sequences;

import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.data.Sequences;
import dev.synapt.tests.support.Compiled;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A small language model with one layer of each family, and text for it. */
final class Nets {
  static final int TOKENS = 7;
  static final int LENGTH = 12;
  static final Compiled WRITER = writer(TOKENS, LENGTH, 2);

  private Nets() {}

  static Compiled writer(int tokens, int length, int blocks) {
    return compile(
        """
        @Network(input = %d, loss = Loss.LOG)
        public interface Net extends Model {
          @Embedding(tokens = %d, size = 16) Layer tokens();
          @Positions Layer positions();
          @Repeat(%d) java.util.List<Decoder> blocks();
          @Gru(units = 12) Layer memory();
          @Pointwise(units = %2$d, activation = Activation.SOFTMAX) Layer next();

          @Block interface Decoder {
            Mixer mixer();
            @Dropout(drop = 0.1) Layer drop();
            @Add({"input", "drop"}) Layer sum();
          }

          @Block interface Mixer {
            @LayerNorm Layer norm();
            @Attention(heads = 2, causal = true) Layer attention();
          }
        }
        """
            .formatted(length, tokens, blocks));
  }

  static Compiled compile(String declaration) {
    return Compiled.of(
        "Net", "import dev.synapt.*; import dev.synapt.annotation.*; " + declaration);
  }

  /** Samples of every length, which count up and start again at 0. */
  static int[][] counting(int samples, int from) {
    return IntStream.range(0, samples)
        .mapToObj(s -> IntStream.rangeClosed(0, s % LENGTH).map(i -> (from + s + i) % TOKENS))
        .map(IntStream::toArray)
        .toArray(int[][]::new);
  }

  /** Those samples, each id with the next as its class. */
  static Dataset text(int samples) {
    return Sequences.tagged(counting(samples, 0), counting(samples, 1), LENGTH, List.of());
  }

  /** The same with one-hot targets, which hold nonsense in the filling. */
  static Dataset denseText(int samples) {
    int[][] next = counting(samples, 1);
    float[] targets = new float[samples * TOKENS * LENGTH];
    for (int s = 0; s < samples; s++) {
      for (int i = 0; i < LENGTH; i++) {
        targets[(s * TOKENS + (i < next[s].length ? next[s][i] : 3)) * LENGTH + i] = 1;
      }
    }
    return Dataset.of(Sequences.fill(counting(samples, 0), LENGTH), targets, samples);
  }

  /** Every parameter by its name. */
  static Map<String, float[]> weights(Model net) {
    Map<String, float[]> all = new LinkedHashMap<>();
    net.layers().stream()
        .flatMap(layer -> layer.parameterNames().stream())
        .forEach(name -> all.put(name, net.parameter(name)));
    return all;
  }
}
