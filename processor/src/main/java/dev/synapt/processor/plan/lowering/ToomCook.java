package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Size;

/**
 * The matrices of Winograd's F(outputs, taps) in one direction: a correlation is {@code Aᵀ[(G g) ∘
 * (Bᵀ d)]}, with one product for each of {@code outputs + taps − 1} points. It multiplies
 * polynomials by their values at those points, the last of which is ∞.
 */
record ToomCook(int outputs, int taps) {
  private static final double[] POINTS = {0, 1, -1, 2, -2, 0.5, -0.5};

  int points() {
    return outputs + taps - 1;
  }

  /** The tiles that cover a side. */
  Size tiles(Size side) {
    return side.ceilOver(outputs);
  }

  /** Bᵀ: row {@code j} holds the polynomial that vanishes at every other finite point. */
  LinearMap data() {
    double[][] rows = new double[points()][];
    for (int j = 0; j < points(); j++) {
      rows[j] = vanishing(j);
    }
    return new LinearMap(rows);
  }

  /** G: the kernel's value at each point, over that of the polynomial in Bᵀ. */
  LinearMap kernel() {
    double[][] rows = powers(taps);
    for (int j = 0; j < points() - 1; j++) {
      double scale = 1;
      for (int other = 0; other < points() - 1; other++) {
        scale *= other == j ? 1 : POINTS[j] - POINTS[other];
      }
      for (int i = 0; i < taps; i++) {
        rows[j][i] /= scale;
      }
    }
    return new LinearMap(rows);
  }

  /** Aᵀ. */
  LinearMap result() {
    return new LinearMap(powers(outputs)).transposed();
  }

  private double[][] powers(int count) {
    double[][] rows = new double[points()][count];
    for (int j = 0; j < points() - 1; j++) {
      for (int i = 0; i < count; i++) {
        rows[j][i] = i == 0 ? 1 : rows[j][i - 1] * POINTS[j];
      }
    }
    rows[points() - 1][count - 1] = 1;
    return rows;
  }

  private double[] vanishing(int except) {
    double[] coefficients = new double[points()];
    coefficients[0] = 1;
    for (int root = 0; root < points() - 1; root++) {
      if (root != except) {
        for (int i = points() - 1; i >= 0; i--) {
          coefficients[i] = (i == 0 ? 0 : coefficients[i - 1]) - POINTS[root] * coefficients[i];
        }
      }
    }
    return coefficients;
  }
}
