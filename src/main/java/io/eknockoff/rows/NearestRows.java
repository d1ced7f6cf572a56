package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.Stream;

/**
 * For each row, the closest of the rows that come before it in some order. A tall table is first
 * cut into cells, as by a k-d tree, and only a row's own cell is searched; so the cost grows as n.
 *
 * @param coordinates one array for each axis
 * @param order the rows, from first to last
 * @param earlier each row's neighbours, the closest first
 */
@Internal
public record NearestRows(float[][] coordinates, int[] order, int[][] earlier) {
  private static final int COUNT = 10; // more add little to a prediction, and the cost is cubic
  private static final int CELL = 2048; // rows, among which all distances are computed

  /** Finds them, on one axis or more. */
  public static NearestRows of(float[][] coordinates, int[] order) {
    NearestRows nearest = new NearestRows(coordinates, order, new int[order.length][]);
    nearest.search(order);
    return nearest;
  }

  private void search(int[] rows) {
    Run.checkInterrupt();
    float[][] cell = Matrices.map(coordinates, axis -> Indices.take(axis, rows));
    if (rows.length > CELL) {
      int[] sorted = Indices.order(Vectors.doubles(widest(cell)));
      int half = rows.length / 2;
      boolean[] upper = new boolean[rows.length];
      Arrays.stream(sorted, half, rows.length).forEach(i -> upper[i] = true);
      Run.parallel(
          Math.min(2, Run.spareThreads()),
          2,
          side ->
              search(Indices.take(rows, Indices.where(rows.length, i -> upper[i] == (side == 1)))));
      return;
    }
    float[] squares = new float[rows.length];
    for (int i = 0; i < rows.length; i++) {
      Arrays.fill(squares, 0, i, 0);
      for (float[] axis : cell) {
        addSquares(axis, i, squares);
      }
      earlier[rows[i]] = Indices.take(rows, smallest(squares, i));
    }
  }

  private static float[] widest(float[][] cell) {
    return Stream.of(cell)
        .map(axis -> Vectors.centre(axis.clone()))
        .max(Comparator.comparingDouble(axis -> Vectors.dot(axis, axis)))
        .orElseThrow();
  }

  private static void addSquares(float[] axis, int row, float[] squares) {
    float own = axis[row];
    for (int k = 0; k < row; k++) {
      squares[k] += (axis[k] - own) * (axis[k] - own);
    }
  }

  /** The positions of the smallest among the first so many values; of equal ones, the latest. */
  private static int[] smallest(float[] values, int length) {
    int[] best = new int[Math.min(COUNT, length)];
    int held = 0;
    float worst = Float.POSITIVE_INFINITY;
    for (int k = length - 1; k >= 0; k--) {
      if (values[k] < worst) {
        int at = held < best.length ? held++ : held - 1;
        for (; at > 0 && values[best[at - 1]] > values[k]; at--) {
          best[at] = best[at - 1];
        }
        best[at] = k;
        worst = held < best.length ? worst : values[best[held - 1]];
      }
    }
    return best;
  }

  /** The distance between two rows. */
  double distance(int a, int b) {
    double square = 0;
    for (float[] axis : coordinates) {
      square += (axis[a] - axis[b]) * (axis[a] - axis[b]);
    }
    return Math.sqrt(square);
  }

  /**
   * Moran's test that close rows have like values: z = sum v a / sqrt(sum (v a)^2), where a adds up
   * the values of a row's neighbours, the k-th divided by k. Each term has mean zero given the rows
   * before it, so z is about standard normal for independent values of any spreads.
   */
  public double agreement(float[] values) {
    double sum = 0;
    double squares = Double.MIN_NORMAL;
    for (int i = 0; i < values.length; i++) {
      double term = 0;
      for (int k = 0; k < earlier[i].length; k++) {
        term += (double) values[i] * values[earlier[i][k]] / (k + 1);
      }
      sum += term;
      squares += term * term;
    }
    return sum / Math.sqrt(squares);
  }
}
