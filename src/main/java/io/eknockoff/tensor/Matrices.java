package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small matrices in plain Java, where a tensor call would cost more than the work. */
@Internal
public final class Matrices {
  private Matrices() {}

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
        row[j] =
            reciprocal[j] == 0 ? 0 : (a[i][j] - Vectors.dot(row, factor[j], j)) * reciprocal[j];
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
      for (int j = 0; j < i && value != 0; j++) {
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
    return of(size, size, (i, j) -> i == j ? 1 : 0);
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
    return of(a[0].length, a.length, (i, j) -> a[j][i]);
  }

  /** The rows and columns at the positions. */
  public static double[][] take(double[][] a, int[] positions) {
    return of(positions.length, positions.length, (i, j) -> a[positions[i]][positions[j]]);
  }

  /** A function of a row and a column. */
  public interface Entry {
    /** The value there. */
    double at(int row, int column);
  }

  /** A matrix from its entries, which are computed row by row. */
  public static double[][] of(int rows, int columns, Entry entry) {
    double[][] matrix = new double[rows][columns];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        matrix[i][j] = entry.at(i, j);
      }
    }
    return matrix;
  }

  /** Seeded standard normal numbers. */
  public static double[][] normals(int rows, int columns, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return of(rows, columns, (i, j) -> random.nextGaussian());
  }

  /** The rows as floats. */
  public static float[][] floats(double[][] rows) {
    return Stream.of(rows).map(Vectors::floats).toArray(float[][]::new);
  }

  /** So many rows, each from its number. */
  public static float[][] stack(int count, IntFunction<float[]> row) {
    return IntStream.range(0, count).mapToObj(row).toArray(float[][]::new);
  }

  /** A function of each row. */
  public static float[][] map(float[][] rows, UnaryOperator<float[]> function) {
    return Stream.of(rows).map(function).toArray(float[][]::new);
  }

  /** One column of a matrix. */
  public static double[] column(double[][] a, int j) {
    return Stream.of(a).mapToDouble(row -> row[j]).toArray();
  }
}
