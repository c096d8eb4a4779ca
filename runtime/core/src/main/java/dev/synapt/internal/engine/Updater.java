package dev.synapt.internal.engine;

import dev.synapt.internal.spec.TensorSpec;
import java.util.List;

/**
 * Sums the workers' gradients and applies the optimiser. Every member of the crew takes one slice
 * of each tensor, so none of this is serial.
 */
final class Updater {
  /** Values are summed and applied in runs that stay in the cache. */
  private static final int RUN = 16384;

  /** Slices start at multiples of this, so that two cores seldom write one cache line. */
  private static final int GRAIN = 64;

  private final List<TensorSpec> tensors;
  private final float[][] parameters;
  private final List<Worker> workers;
  private final float[][][] moments;

  Updater(List<TensorSpec> tensors, float[][] parameters, List<Worker> workers) {
    this.tensors = tensors;
    this.parameters = parameters;
    this.workers = workers;
    moments = new float[2][0][];
  }

  /** An array for each trainable tensor, and an empty one for each other. */
  float[][] likeParameters() {
    return tensors.stream()
        .map(tensor -> new float[tensor.trainable() ? parameters[tensor.index()].length : 0])
        .toArray(float[][]::new);
  }

  /** One of the optimiser's sets of arrays, made when first asked for. */
  float[][] moments(int which) {
    if (moments[which].length < tensors.size()) {
      moments[which] = likeParameters();
    }
    return moments[which];
  }

  /** Sums one member's slice into its own gradients, and measures it, for an update that clips. */
  void measure(Update update, int member, int members) {
    workers.get(member).squares = sweep(update, member, members, true, false, 1);
  }

  /**
   * Does one member's part, after all have {@link #measure measured} theirs if the update clips. It
   * sums into its own gradients, which are spent afterwards.
   */
  void apply(Update update, int member, int members) {
    boolean clips = update.clipNorm > 0;
    float scale = 1;
    if (clips) {
      double squares = 0;
      for (int i = 0; i < members; i++) {
        squares += workers.get(i).squares;
      }
      scale = (float) Math.min(1, update.clipNorm / (Math.sqrt(squares) + 1e-6));
    }
    sweep(update, member, members, !clips, true, scale);
  }

  private double sweep(
      Update update, int member, int members, boolean sums, boolean descends, float scale) {
    Worker own = workers.get(member);
    double squares = 0;
    for (int t = 0; t < tensors.size(); t++) {
      float[] gradient = own.gradients[t];
      int grains = update.factors[t] == 0 ? 0 : (gradient.length + GRAIN - 1) / GRAIN;
      int end = Math.min(gradient.length, Worker.cut(grains, member + 1, members) * GRAIN);
      for (int from = Worker.cut(grains, member, members) * GRAIN; from < end; from += RUN) {
        int to = Math.min(end, from + RUN);
        float[] last = gradient;
        for (int w = 0; sums && w < workers.size(); w++) {
          if (w != member && workers.get(w).holdsGradients) {
            addUnlessSame(gradient, last, from, to);
            last = workers.get(w).gradients[t];
          }
        }
        if (descends) {
          // With nothing to add, half of twice the gradient is exactly the gradient.
          descend(update, t, gradient, last, from, to, last == gradient ? scale / 2 : scale);
        } else {
          addUnlessSame(gradient, last, from, to);
          squares += Descent.squares(gradient, from, to);
        }
      }
    }
    return squares;
  }

  private static void addUnlessSame(float[] sum, float[] part, int from, int to) {
    if (part != sum) {
      Descent.add(sum, part, from, to);
    }
  }

  private void descend(Update update, int t, float[] g, float[] h, int from, int to, float scale) {
    float[] p = parameters[t];
    float rate = update.rate * update.factors[t];
    float decay = update.decayOf(tensors.get(t));
    if (update.moments() == 0) {
      Descent.plain(p, g, h, from, to, scale, decay, rate);
    } else if (update.moments() == 2) {
      Descent.adam(p, g, h, moments[0][t], moments[1][t], from, to, scale, decay, rate, update);
    } else if (update.rule == Update.Rule.NESTEROV) {
      Descent.nesterov(
          p, g, h, moments[0][t], from, to, scale, decay, rate, (float) update.momentum);
    } else {
      Descent.momentum(
          p, g, h, moments[0][t], from, to, scale, decay, rate, (float) update.momentum);
    }
  }
}
