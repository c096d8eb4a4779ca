package dev.synapt.text;

import dev.synapt.Model;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Continues a sequence of ids with a net that gives, at each position, a softmax over the next id.
 *
 * <pre>{@code
 * int[] more = Sampler.of(gpt).temperature(0.8).seed(1).generate(prompt, 500);
 * }</pre>
 *
 * <p>It is immutable. Each id costs one prediction on as many of the latest ids as the net reads.
 */
public final class Sampler {
  private final Model model;
  private final int context;
  private final int tokens;
  private final double temperature;
  private final int topK;
  private final long seed;

  private Sampler(Model model, int context, int tokens, double temperature, int topK, long seed) {
    this.model = model;
    this.context = context;
    this.tokens = tokens;
    this.temperature = temperature;
    this.topK = topK;
    this.seed = seed;
  }

  /** Draws from the net's own probabilities, with the seed 0. */
  public static Sampler of(Model model) {
    NetSpec net = ModelState.of(model).spec();
    LayerSpec last = net.output();
    int tokens = last.shape().get(0);
    if (!last.activation().equals("SOFTMAX")
        || tokens > Ids.tokens(net)
        || net.outputSize() != (long) tokens * net.inputSize()) {
      throw new IllegalArgumentException(
          net.name()
              + " cannot generate. It must start with @Embedding(tokens = N) and end with"
              + " @Pointwise(units = N, activation = SOFTMAX) at each of its input's positions.");
    }
    return new Sampler(model, net.inputSize(), tokens, 1, tokens, 0);
  }

  /** A copy that raises each probability to the power 1/t. At 0 it takes the likeliest id. */
  public Sampler temperature(double t) {
    if (!(t >= 0 && t < Double.POSITIVE_INFINITY)) {
      throw new IllegalArgumentException("The temperature must be 0 or more, but is " + t + ".");
    }
    return new Sampler(model, context, tokens, t, topK, seed);
  }

  /** A copy that draws only among the k likeliest ids, and those that tie with them. */
  public Sampler topK(int k) {
    if (k < 1) {
      throw new IllegalArgumentException("topK must be at least 1, but is " + k + ".");
    }
    return new Sampler(model, context, tokens, temperature, Math.min(k, tokens), seed);
  }

  /** A copy with another seed. */
  public Sampler seed(long other) {
    return new Sampler(model, context, tokens, temperature, topK, other);
  }

  /** So many ids to follow a prompt of one or more. */
  public int[] generate(int[] prompt, int count) {
    if (prompt.length == 0 || count < 0) {
      throw new IllegalArgumentException(
          "Cannot generate " + count + " ids from a prompt of " + prompt.length + ".");
    }
    for (int i = 0; i < prompt.length; i++) {
      if (prompt[i] < 0) {
        throw new IllegalArgumentException(
            "The prompt has the negative id " + prompt[i] + " at position " + i + ".");
      }
    }
    SplittableRandom random = new SplittableRandom(seed);
    int[] all = Arrays.copyOf(prompt, Math.addExact(prompt.length, count));
    float[] window = new float[context];
    float[] outputs = new float[tokens * context];
    double[] chances = new double[tokens];
    for (int end = prompt.length; end < all.length; end++) {
      int length = Math.min(end, context);
      for (int i = 0; i < context; i++) {
        window[i] = i < length ? all[end - length + i] : -1;
      }
      model.predict(window, outputs);
      Arrays.setAll(chances, id -> outputs[id * context + length - 1]);
      all[end] = draw(chances, random);
    }
    return Arrays.copyOfRange(all, prompt.length, all.length);
  }

  private int draw(double[] chances, SplittableRandom random) {
    int best = 0;
    for (int id = 1; id < tokens; id++) {
      best = chances[id] > chances[best] ? id : best;
    }
    double most = chances[best];
    if (!(most > 0)) {
      throw new IllegalStateException(
          "The net gave the probability " + most + ". Its weights are not finite.");
    }
    if (temperature == 0) {
      return best;
    }
    double least = topK == tokens ? 0 : Arrays.stream(chances).sorted().toArray()[tokens - topK];
    Arrays.setAll(
        chances,
        id -> chances[id] < least ? 0 : StrictMath.pow(chances[id] / most, 1 / temperature));
    double left = random.nextDouble() * Arrays.stream(chances).sum();
    for (int id = 0; id < tokens; id++) {
      left -= chances[id];
      if (left < 0) {
        return id;
      }
    }
    return best;
  }
}
