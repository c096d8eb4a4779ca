package dev.synapt.text;

import dev.synapt.Model;
import dev.synapt.Signature;
import dev.synapt.Tensor;
import dev.synapt.internal.Calls;
import dev.synapt.internal.GeneratedModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A BERT-like model, with what each of its ports is for. */
final class Encoder {
  private enum Role {
    IDS,
    MASK,
    TYPES,
    POSITIONS
  }

  private final Model model;
  private final List<Signature.Entry> inputs;
  private final List<Role> roles = new ArrayList<>();
  private final Signature.Entry ids;
  private final Signature.Entry output;

  Encoder(Model model) {
    this.model = model;
    Signature signature = Signature.of(model);
    inputs = signature.inputs();
    for (Signature.Entry input : inputs) {
      Role role = inputs.size() == 1 ? Role.IDS : roleOf(input.name());
      if (role == null || roles.contains(role) || input.shape().size() != 2) {
        throw unfit("takes " + describe(input));
      }
      roles.add(role);
    }
    if (!roles.contains(Role.IDS)) {
      throw unfit("has no input_ids");
    }
    ids = inputs.get(roles.indexOf(Role.IDS));
    if (ids.shape().get(1) != Signature.VARIES && !roles.contains(Role.MASK)) {
      throw new IllegalArgumentException(
          "The model takes "
              + describe(ids)
              + " and no attention_mask, so it cannot read a shorter text. Export it with a"
              + " varying length, and give it @Port(shape = {-1, -1}, max = ...).");
    }
    output = choose(signature.outputs());
  }

  private static @Nullable Role roleOf(String input) {
    String name = input.toLowerCase(Locale.ROOT);
    if (name.contains("mask")) {
      return Role.MASK;
    }
    if (name.contains("type") || name.contains("segment")) {
      return Role.TYPES;
    }
    if (name.contains("position")) {
      return Role.POSITIONS;
    }
    return name.contains("ids") || name.contains("tokens") ? Role.IDS : null;
  }

  /** The tokens' states if the model gives them, and else a vector that it pooled itself. */
  private static Signature.Entry choose(List<Signature.Entry> outputs) {
    Signature.Entry best = null;
    List<String> all = new ArrayList<>();
    for (Signature.Entry each : outputs) {
      all.add(describe(each));
      if (merit(each) > (best == null ? 0 : merit(best))) {
        best = each;
      }
    }
    if (best == null) {
      throw unfit("gives " + String.join(" and ", all));
    }
    return best;
  }

  private static int merit(Signature.Entry output) {
    int rank = output.shape().size();
    if (!output.holdsFloats() || rank < 2 || rank > 3 || output.name().equals("logits")) {
      return 0;
    }
    boolean usual =
        List.of("last_hidden_state", "token_embeddings", "sentence_embedding")
            .contains(output.name());
    return 2 * rank + (usual ? 1 : 0);
  }

  private static String describe(Signature.Entry port) {
    return port.name() + " " + port.shape();
  }

  private static IllegalArgumentException unfit(String fault) {
    return new IllegalArgumentException(
        "The model "
            + fault
            + ". To embed text it must take input_ids [batch, length], with or without"
            + " attention_mask, token_type_ids and position_ids, and give hidden states [batch,"
            + " length, size] or [batch, size]. @FromOnnx(outputs = ...) can pick an inner tensor.");
  }

  Model model() {
    return model;
  }

  /** Whether the model gives one vector for a text, and none for each token. */
  boolean poolsItself() {
    return output.shape().size() == 2;
  }

  int mostTexts() {
    return ids.bounds().get(0);
  }

  int mostTokens() {
    return ids.bounds().get(1);
  }

  /**
   * Runs the model on the tokenizer's largest id, and returns the size of its vectors.
   *
   * @throws IllegalArgumentException if the model has no row for that id
   */
  int probe(Tokenizer tokenizer) {
    try {
      return sizeFor(tokenizer.size() - 1);
    } catch (IllegalArgumentException refusal) {
      // A model that fails on any id has another fault, which this call then reports.
      sizeFor(0);
      throw new IllegalArgumentException(
          "The tokenizer has "
              + tokenizer.size()
              + " ids, more than the model has rows. Use the tokenizer.json that came with the"
              + " model. "
              + refusal.getMessage(),
          refusal);
    }
  }

  private int sizeFor(int id) {
    return pool(List.of(new Tokens(new int[] {id}, new int[1])), Pooling.MEAN)[0].length;
  }

  /** The vectors of texts of one length, from one call of the model. */
  float[][] pool(List<Tokens> texts, Pooling pooling) {
    int tokens = texts.get(0).size();
    int rows = ids.shape().get(0) == Signature.VARIES ? texts.size() : mostTexts();
    int length = ids.shape().get(1) == Signature.VARIES ? tokens : mostTokens();
    Map<String, Tensor> feed = new HashMap<>();
    for (int i = 0; i < inputs.size(); i++) {
      long[] values = new long[rows * length];
      for (int row = 0; row < rows; row++) {
        fill(roles.get(i), texts.get(Math.min(row, texts.size() - 1)), values, row * length);
      }
      Signature.Entry input = inputs.get(i);
      feed.put(
          input.name(),
          input.holdsFloats()
              ? Tensor.of(floats(values), rows, length)
              : Tensor.of(values, rows, length));
    }
    int averaged = poolsItself() || pooling == Pooling.FIRST_TOKEN ? 1 : tokens;
    BiFunction<float[], int[], float[][]> pooled =
        (states, shape) -> {
          if (shape[0] != rows || (!poolsItself() && shape[1] != length)) {
            throw unfit(
                "gives "
                    + Arrays.toString(shape)
                    + " for "
                    + rows
                    + " texts of "
                    + length
                    + " tokens");
          }
          return means(states, shape, texts.size(), averaged);
        };
    if (model instanceof GeneratedModel) {
      return Calls.of(model).read(feed, output.name(), pooled);
    }
    Tensor states = Objects.requireNonNull(model.run(feed).get(output.name()));
    return pooled.apply(states.floats(), states.shape());
  }

  private float[][] means(float[] states, int[] shape, int texts, int averaged) {
    int size = shape[shape.length - 1];
    int stride = poolsItself() ? size : shape[1] * size;
    float[][] vectors = new float[texts][];
    for (int row = 0; row < vectors.length; row++) {
      vectors[row] = mean(states, row * stride, averaged, size);
    }
    return vectors;
  }

  private static void fill(Role role, Tokens text, long[] values, int start) {
    for (int at = 0; at < text.size(); at++) {
      values[start + at] =
          switch (role) {
            case IDS -> text.ids[at];
            case MASK -> 1;
            case TYPES -> text.typeIds[at];
            case POSITIONS -> at;
          };
    }
  }

  private static float[] floats(long[] values) {
    float[] floats = new float[values.length];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = values[i];
    }
    return floats;
  }

  private static float[] mean(float[] states, int start, int tokens, int size) {
    float[] mean = new float[size];
    for (int token = 0; token < tokens; token++) {
      for (int i = 0; i < size; i++) {
        mean[i] += states[start + token * size + i];
      }
    }
    for (int i = 0; i < size; i++) {
      mean[i] /= tokens;
    }
    return mean;
  }
}
