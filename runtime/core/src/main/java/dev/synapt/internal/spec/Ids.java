package dev.synapt.internal.spec;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What follows from a net's reading ids: which are valid, and how far a sample that is filled up
 * with −1 reaches in each layer. For any other net it checks and changes nothing. Thread-safe.
 */
public final class Ids {
  /** The length of an output that has no filling. */
  public static final int WHOLE = Integer.MAX_VALUE;

  private final NetSpec net;
  private final int tokens;
  private final int size;
  private final int outputSize;
  private final int outputWidth;

  /** The output's length for each length of the input. */
  private final int[] outputLengths;

  /** The ids of that net. */
  public Ids(NetSpec net) {
    this.net = net;
    tokens = tokens(net);
    size = tokens == 0 ? 0 : net.inputSize();
    outputSize = tokens == 0 ? 0 : net.outputSize();
    outputWidth = tokens == 0 ? 0 : width(net.output());
    outputLengths = tokens == 0 ? new int[0] : lengths(net.output());
  }

  /** The number of ids that a net knows, or 0 if it reads none. */
  public static int tokens(NetSpec net) {
    int tokens = 0;
    for (LayerSpec layer : net.layers()) {
      if (layer.kind().equals("Embedding")) {
        int own = layer.tensors().get(0).shape().get(0);
        tokens = tokens == 0 ? own : Math.min(tokens, own);
      }
    }
    return tokens;
  }

  /** What is wrong with a sample of ids, as in "has …", or null if nothing is. */
  public static @Nullable String fault(int tokens, float[] ids, int offset, int size) {
    int end = size;
    while (end > 0 && ids[offset + end - 1] == -1) {
      end--;
    }
    for (int i = 0; i < end; i++) {
      float id = ids[offset + i];
      if (id == -1) {
        return "-1 at position " + i + ", before more ids. Fill a short sample at its end";
      }
      if (!(id >= 0 && id < tokens && id == (int) id)) {
        return String.format(
            Locale.ROOT,
            "the id %s at position %d, but ids are whole numbers from 0 to %d",
            spelt(id),
            i,
            tokens - 1);
      }
    }
    return end == 0 ? "-1 at position 0 and no ids at all. A sample needs at least one" : null;
  }

  public static String spelt(float id) {
    return id == (int) id ? Integer.toString((int) id) : Float.toString(id);
  }

  /** Checks that many samples, which lie back to back. */
  public void check(float[] inputs, int count) {
    for (int sample = 0; tokens > 0 && sample < count; sample++) {
      check("Sample", sample, inputs, sample * size);
    }
  }

  /** Checks one sample, which errors call by the noun and its index. */
  public void check(String noun, int sample, float[] inputs, int offset) {
    String fault = tokens == 0 ? null : fault(tokens, inputs, offset, size);
    if (fault != null) {
      throw new IllegalArgumentException(
          noun + " " + sample + " (counting from 0) has " + fault + ".");
    }
  }

  /** Whether the net reads ids. */
  public boolean present() {
    return tokens > 0;
  }

  /** The number of the output's positions that a checked sample has, or {@link #WHOLE}. */
  public int outputLength(float[] inputs, int offset) {
    return tokens == 0 ? WHOLE : outputLengths[length(inputs, offset)];
  }

  /** Sets a target to 0 past that many positions. */
  public void clearTarget(float[] targets, int offset, int length) {
    clear(targets, offset, outputSize, outputWidth, length);
  }

  /** Sets a layer's outputs for some checked samples to 0 past each sample's end. */
  public void clear(LayerSpec layer, float[] inputs, float[] outputs) {
    if (tokens > 0) {
      int[] lengths = lengths(layer);
      int each = NetSpec.size(layer.shape());
      for (int sample = 0; sample < inputs.length / size; sample++) {
        clear(outputs, sample * each, each, width(layer), lengths[length(inputs, sample * size)]);
      }
    }
  }

  private static void clear(float[] values, int offset, int count, int width, int length) {
    for (int row = offset; length < width && row < offset + count; row += width) {
      Arrays.fill(values, row + length, row + width, 0);
    }
  }

  private int length(float[] inputs, int offset) {
    int length = size;
    while (length > 1 && inputs[offset + length - 1] < 0) {
      length--;
    }
    return length;
  }

  private static int width(LayerSpec layer) {
    return layer.shape().get(layer.shape().size() - 1);
  }

  /** A layer's length for each length of the input, by the settings {@code length}. */
  private int[] lengths(LayerSpec wanted) {
    int[] whole = new int[size + 1];
    Arrays.fill(whole, WHOLE);
    int[] given = new int[size + 1];
    Arrays.setAll(given, length -> length);
    Map<String, int[]> known = new HashMap<>(Map.of("input", given));
    for (LayerSpec layer : net.layers()) {
      List<Double> rule = layer.settings().get("length");
      if (rule != null) {
        int[] own = whole.clone();
        for (String input : layer.inputs()) {
          int[] read = known.getOrDefault(input, whole);
          Arrays.setAll(own, i -> Math.min(own[i], read[i]));
        }
        Arrays.setAll(
            own, i -> (int) Math.max(1, (own[i] * rule.get(0) + rule.get(1)) / rule.get(2)));
        known.put(layer.name(), own);
      }
    }
    return known.getOrDefault(wanted.name(), whole);
  }
}
