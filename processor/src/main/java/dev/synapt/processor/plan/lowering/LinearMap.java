package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Expr;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A small constant matrix, written out as arithmetic. Points come in pairs ±p, so neighbouring rows
 * or columns often differ only in signs; such pairs share an even and an odd part.
 */
final class LinearMap {
  private final double[][] rows;

  LinearMap(double[][] rows) {
    this.rows = rows;
  }

  int inputs() {
    return rows[0].length;
  }

  int outputs() {
    return rows.length;
  }

  LinearMap transposed() {
    return new LinearMap(
        IntStream.range(0, inputs()).mapToObj(this::column).toArray(double[][]::new));
  }

  /** Loads the inputs and returns the outputs. */
  List<Expr> apply(Body body, IntFunction<Expr> input) {
    Expr[] values =
        IntStream.range(0, inputs())
            .mapToObj(i -> body.let("d" + i, input.apply(i)))
            .toArray(Expr[]::new);
    double[][] matrix = Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
    for (int j = 0; j + 1 < inputs(); j++) {
      if (mirrored(column(j), column(j + 1))) {
        Expr sum = body.let("sum" + j, values[j].plus(values[j + 1]));
        values[j + 1] = body.let("difference" + j, values[j].minus(values[j + 1]));
        values[j] = sum;
        for (double[] row : matrix) {
          double even = (row[j] + row[j + 1]) / 2;
          row[j + 1] = row[j] - even;
          row[j] = even;
        }
        j++;
      }
    }
    List<Expr> results = new ArrayList<>();
    for (int i = 0; i < outputs(); i++) {
      if (i + 1 < outputs() && mirrored(matrix[i], matrix[i + 1])) {
        Expr even = body.let("even" + i, dot(half(matrix[i], matrix[i + 1], 1), values));
        Expr odd = body.let("odd" + i, dot(half(matrix[i], matrix[i + 1], -1), values));
        results.addAll(List.of(even.plus(odd), even.minus(odd)));
        i++;
      } else {
        results.add(dot(matrix[i], values));
      }
    }
    return results;
  }

  private double[] column(int j) {
    return Arrays.stream(rows).mapToDouble(row -> row[j]).toArray();
  }

  private static boolean mirrored(double[] a, double[] b) {
    return a.length > 1
        && IntStream.range(0, a.length)
            .allMatch(i -> Math.abs((float) a[i]) == Math.abs((float) b[i]));
  }

  private static double[] half(double[] a, double[] b, int sign) {
    return IntStream.range(0, a.length)
        .mapToDouble(i -> Math.signum(a[i]) == sign * Math.signum(b[i]) ? a[i] : 0)
        .toArray();
  }

  /** Starts from a term with factor 1, so that every other term is one add or one FMA. */
  private static Expr dot(double[] factors, Expr[] values) {
    int start =
        IntStream.range(0, factors.length).filter(i -> factors[i] == 1).findFirst().orElse(-1);
    Expr sum = start < 0 ? Expr.ZERO : values[start];
    for (int i = 0; i < factors.length; i++) {
      if (i != start && factors[i] != 0) {
        sum =
            factors[i] == -1 && !sum.equals(Expr.ZERO)
                ? sum.minus(values[i])
                : sum.plus(values[i].times(factors[i]));
      }
    }
    return sum;
  }
}
