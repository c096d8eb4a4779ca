package dev.synapt.tests.text;

import dev.synapt.Model;
import dev.synapt.Signature;
import dev.synapt.Tensor;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

/**
 * A BERT-like model whose states a test can work out, and which records what it is given. As in
 * attention, each state depends on all the unmasked tokens.
 */
final class Formula {
  static final int SIZE = 32;
  static final int BOUND = 16;

  /** The unmasked ids of each row of each call. */
  final List<List<long[]>> calls = new CopyOnWriteArrayList<>();

  private final List<String> inputs;
  private final List<Integer> shape;

  /** One that takes these inputs, each of that shape. */
  Formula(List<Integer> shape, String... inputs) {
    this.shape = shape;
    this.inputs = List.of(inputs);
  }

  static Formula bert() {
    return new Formula(List.of(-1, -1), "input_ids", "attention_mask", "token_type_ids");
  }

  static double state(long[] ids, int position, int cell) {
    double context = Arrays.stream(ids).mapToDouble(id -> row(id, cell)).average().orElseThrow();
    return row(ids[position], cell) * (1 + position / 64.0) + context / 2;
  }

  /** The mean of the states, before it is scaled. */
  static double[] mean(long[] ids) {
    double[] mean = new double[SIZE];
    Arrays.setAll(
        mean,
        cell ->
            IntStream.range(0, ids.length).mapToDouble(at -> state(ids, at, cell)).sum()
                / ids.length);
    return mean;
  }

  private static double row(long id, int cell) {
    return new SplittableRandom(id * SIZE + cell).nextDouble(-1, 1);
  }

  List<long[]> rows() {
    return calls.stream().flatMap(List::stream).toList();
  }

  Model model() {
    return (Model)
        Proxy.newProxyInstance(
            Formula.class.getClassLoader(),
            new Class<?>[] {Model.class, Signature.Source.class},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "describe" -> signature();
                  case "run" -> run((Map<?, ?>) arguments[0]);
                  default -> throw new UnsupportedOperationException(method.getName());
                });
  }

  private Signature signature() {
    int texts = shape.get(0) < 0 ? Integer.MAX_VALUE : shape.get(0);
    return new Signature(
        inputs.stream()
            .map(name -> new Signature.Entry(name, false, shape, List.of(texts, BOUND)))
            .toList(),
        List.of(
            new Signature.Entry(
                "last_hidden_state",
                true,
                List.of(shape.get(0), shape.get(1), SIZE),
                List.of(texts, BOUND, SIZE))));
  }

  private Map<String, Tensor> run(Map<?, ?> feed) {
    Tensor ids = (Tensor) feed.get("input_ids");
    Tensor mask = (Tensor) feed.get("attention_mask");
    int length = ids.size(1);
    if (feed.size() != inputs.size()
        || length > BOUND
        || IntStream.of(0, 1).anyMatch(i -> shape.get(i) >= 0 && shape.get(i) != ids.size(i))) {
      throw new AssertionError("The model was given " + feed);
    }
    List<long[]> rows = new ArrayList<>();
    float[] states = new float[ids.size(0) * length * SIZE];
    Arrays.fill(states, Float.NaN);
    for (int start = 0; start < ids.longs().length; start += length) {
      long[] row =
          IntStream.range(start, start + length)
              .filter(at -> mask == null || mask.longs()[at] == 1)
              .mapToLong(at -> ids.longs()[at])
              .toArray();
      rows.add(row);
      for (int i = 0; i < row.length * SIZE; i++) {
        states[start * SIZE + i] = (float) state(row, i / SIZE, i % SIZE);
      }
    }
    calls.add(rows);
    return Map.of("last_hidden_state", Tensor.of(states, ids.size(0), length, SIZE));
  }
}
