package io.eknockoff.tensor;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.util.Arrays;

/** Small symmetric systems in plain Java, where a tensor call would cost more than the work. */
@Internal
public final class Dense {
  private Dense() {}

  /**
   * The lower Cholesky factor, read from the lower triangle. A row whose pivot is at most {@code
   * tolerance} times its diagonal depends on the rows before it: its column of the factor is zero.
   */
  public static double[][] cholesky(double[][] a, double tolerance) {
    double[][] factor = new double[a.length][a.length];
    double[] reciprocal = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      double[] row = factor[i];
      for (int j = 0; j < i; j++) {
        row[j] = (a[i][j] - Vectors.dot(row, factor[j], j)) * reciprocal[j];
      }
      double pivot = a[i][i] - Vectors.dot(row, row, i);
      if (pivot > tolerance * Math.abs(a[i][i])) {
        row[i] = Math.sqrt(pivot);
        reciprocal[i] = 1 / row[i];
      }
    }
    return factor;
  }

  /** Solves L L' x = b on the first {@code b.length} rows; a dependent row's unknown is zero. */
  public static double[] solve(double[][] factor, double[] b) {
    double[] x = b.clone();
    for (int i = 0; i < x.length; i++) {
      x[i] = factor[i][i] == 0 ? 0 : (x[i] - Vectors.dot(factor[i], x, i)) / factor[i][i];
    }
    for (int i = x.length - 1; i >= 0; i--) {
      double[] row = factor[i];
      double value = row[i] == 0 ? 0 : x[i] / row[i];
      x[i] = value;
      for (int j = 0; j < i; j++) {
        x[j] -= value * row[j];
      }
    }
    return x;
  }

  /** The inverse of a lower triangular matrix with no zero on its diagonal. */
  public static double[][] invertLower(double[][] factor) {
    double[][] inverse = new double[factor.length][factor.length];
    for (int i = 0; i < factor.length; i++) {
      inverse[i][i] = 1 / factor[i][i];
      for (int k = 0; k < i; k++) {
        Vectors.axpy(-factor[i][k] / factor[i][i], inverse[k], inverse[i]);
      }
    }
    return inverse;
  }

  /** The inverse of a positive definite matrix. */
  public static double[][] invert(double[][] a) {
    double[][] root = invertLower(cholesky(a, 0));
    return times(transpose(root), root);
  }

  /** a b. */
  public static double[][] times(double[][] a, double[][] b) {
    double[][] product = new double[a.length][b[0].length];
    for (int i = 0; i < a.length; i++) {
      for (int k = 0; k < b.length; k++) {
        Vectors.axpy(a[i][k], b[k], product[i]);
      }
    }
    return product;
  }

  /** The identity matrix. */
  public static double[][] identity(int size) {
    double[][] identity = new double[size][size];
    for (int i = 0; i < size; i++) {
      identity[i][i] = 1;
    }
    return identity;
  }

  /** A multiple of a matrix. */
  public static double[][] scaled(double[][] a, double by) {
    double[][] result = new double[a.length][a[0].length];
    for (int i = 0; i < a.length; i++) {
      Vectors.axpy(by, a[i], result[i]);
    }
    return result;
  }

  /** a'. */
  public static double[][] transpose(double[][] a) {
    double[][] result = new double[a[0].length][a.length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < result.length; j++) {
        result[j][i] = a[i][j];
      }
    }
    return result;
  }

  /** The rows and columns at the positions. */
  public static double[][] take(double[][] a, int[] positions) {
    return Arrays.stream(positions)
        .mapToObj(i -> Indices.take(a[i], positions))
        .toArray(double[][]::new);
  }
}
