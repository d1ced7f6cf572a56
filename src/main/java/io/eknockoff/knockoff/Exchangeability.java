package io.eknockoff.knockoff;

import io.eknockoff.control.Tails;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * A check that swapping features with their knockoffs changes nothing that is easy to see: each
 * column's distribution, and the products of pairs. It can reveal bad knockoffs, and cannot prove
 * good ones.
 *
 * @param distributionGap the largest Kolmogorov-Smirnov distance of a column from its knockoff
 * @param correlationGap the largest change that a swap makes to a correlation
 * @param likeness the mean absolute correlation of a column with its knockoff; nearer 0 gives more
 *     power
 * @param pValue of all these comparisons together, by Bonferroni
 */
public record Exchangeability(
    double distributionGap, double correlationGap, double likeness, double pValue) {
  private static final int MOST_PAIRED = 500; // columns; the cost is their number squared
  private static final double LEVEL = 0.01; // so that good knockoffs seldom fail
  private static final float ROUNDING = 1e-4f; // values this close are the same value

  /** Compares standardised columns with their knockoffs; a column's owner is its unit. */
  @Internal
  public static Exchangeability of(float[][] originals, float[][] copies, int[] owners) {
    int n = originals[0].length;
    double distance = 0;
    double likeness = 0;
    for (int j = 0; j < originals.length; j++) {
      distance = Math.max(distance, distance(originals[j], copies[j]));
      likeness += Math.abs(Vectors.dot(originals[j], copies[j])) / n / originals.length;
    }
    int count = Math.min(MOST_PAIRED, originals.length);
    float[][] steps = Matrices.stack(count, j -> Vectors.minus(originals[j], copies[j]));
    double gap = 0;
    double z = 0;
    // (x_j - knockoff_j) times x_k, or times knockoff_k, changes sign when j is swapped.
    for (float[][] others :
        List.of(Arrays.copyOf(originals, count), Arrays.copyOf(copies, count))) {
      float[][] sums = Gram.between(steps, others);
      float[][] squares = Gram.between(squared(steps), squared(others));
      for (int j = 0; j < count; j++) {
        for (int k = 0; k < count; k++) {
          if (owners[j] != owners[k]) {
            gap = Math.max(gap, Math.abs(sums[j][k]) / n);
            z = Math.max(z, Math.abs(sums[j][k]) / Math.sqrt(squares[j][k] + ROUNDING * ROUNDING));
          }
        }
      }
    }
    double least =
        Math.min(
            2.0 * originals.length * Math.exp(-n * distance * distance),
            4.0 * count * count * Tails.upper(z));
    return new Exchangeability(distance, gap, likeness, Math.min(1, 2 * least));
  }

  private static float[][] squared(float[][] columns) {
    return Matrices.map(columns, column -> Vectors.times(column, column));
  }

  private static double distance(float[] first, float[] second) {
    float[] a = first.clone();
    float[] b = second.clone();
    Arrays.sort(a);
    Arrays.sort(b);
    int largest = 0;
    int i = 0;
    int j = 0;
    while (i < a.length && j < b.length) {

      float through = Math.min(a[i], b[j]) + ROUNDING;
      while (i < a.length && a[i] <= through) {
        i++;
      }
      while (j < b.length && b[j] <= through) {
        j++;
      }
      largest = Math.max(largest, Math.abs(i - j));
    }
    return (double) largest / a.length;
  }

  /** Whether no difference is significant at the 1% level. */
  public boolean passes() {
    return pValue > LEVEL;
  }

  @Override
  public String toString() {
    return Text.format(
        "Exchangeability check %s (p = %.2g): distributions differ by at most %.3f and correlations by %.3f; a feature's mean correlation with its knockoff is %.2f.",
        passes() ? "passed" : "failed", pValue, distributionGap, correlationGap, likeness);
  }
}
