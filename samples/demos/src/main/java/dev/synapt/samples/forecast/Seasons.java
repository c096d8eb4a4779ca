package dev.synapt.samples.forecast;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Finds the length of a series' cycle. */
final class Seasons {
  private static final int LONGEST = 400;
  private static final double CLEAR = 0.3;

  private Seasons() {}

  /**
   * The calendar's cycle if the values hold two of it. Otherwise the lag at which the series, less
   * its straight trend, first comes back to being most like itself; or 1 if it never does.
   */
  static int of(double[] values, int calendar) {
    if (calendar > 1 && 2 * calendar <= values.length) {
      return calendar;
    }
    double[] rest = detrended(values);
    double[] alike =
        IntStream.rangeClosed(0, Math.min(LONGEST, values.length / 3))
            .mapToDouble(lag -> product(rest, rest, lag))
            .toArray();
    int best = 1;
    double highest = CLEAR * alike[0];
    double lowest = alike[0];
    for (int lag = 1; lag + 1 < alike.length; lag++) {
      lowest = Math.min(lowest, alike[lag]);
      boolean peak = alike[lag] >= alike[lag - 1] && alike[lag] >= alike[lag + 1];
      // A multiple of the season is about as good, and must be clearly better to count.
      if (peak && alike[lag] > highest && alike[lag] - lowest > CLEAR * alike[0]) {
        best = lag;
        highest = 1.1 * alike[lag];
      }
    }
    return best;
  }

  /** Missing values become 0, and so take no part in products. */
  private static double[] detrended(double[] values) {
    double[] y = centred(values);
    double[] x =
        centred(
            IntStream.range(0, y.length)
                .mapToDouble(i -> Double.isNaN(values[i]) ? Double.NaN : i)
                .toArray());
    double slope = product(x, y, 0) / product(x, x, 0);
    Arrays.setAll(y, i -> y[i] - slope * x[i]);
    return y;
  }

  private static double[] centred(double[] values) {
    double mean = Arrays.stream(values).filter(Double::isFinite).average().orElse(0);
    return Arrays.stream(values).map(value -> Double.isNaN(value) ? 0 : value - mean).toArray();
  }

  private static double product(double[] a, double[] b, int lag) {
    return IntStream.range(lag, a.length).mapToDouble(i -> a[i] * b[i - lag]).sum();
  }
}
