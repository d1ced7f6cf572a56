package io.eknockoff.rows;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/**
 * Whether values go with the sum of those shortly before them in their group. On independent values
 * of mean zero those products are martingale differences, so their sum over the root of their
 * squares is about standard normal, however uneven the values' spread is.
 *
 * @param groups each one's rows, in order
 * @param window how many earlier rows are summed
 */
@Internal
public record Agreement(int[][] groups, int window) {
  /** Between all rows of a group. */
  public static Agreement within(Partition groups) {
    return new Agreement(groups.members(), Integer.MAX_VALUE);
  }

  /** Whether the rows of each group have one value. */
  public boolean fixes(IntToDoubleFunction value) {
    return Stream.of(groups)
        .allMatch(rows -> Arrays.stream(rows).mapToDouble(value).distinct().count() <= 1);
  }

  private void add(float[] values, double[] products) {
    for (int[] rows : groups) {
      double before = 0;
      for (int t = 0; t < rows.length; t++) {
        products[rows[t]] += values[rows[t]] * before;
        before += values[rows[t]] - (t >= window ? values[rows[t - window]] : 0);
      }
    }
  }

  private double[] products(List<float[]> vectors) {
    double[] products = new double[vectors.get(0).length];
    vectors.forEach(values -> add(values, products));
    return products;
  }

  /** The z-score of some vectors together. */
  public double z(List<float[]> vectors) {
    return z(vectors, List.of());
  }

  /**
   * The same for residuals of variance 1. A regression takes its own directions' agreement out of
   * them, which is put back, as in Durbin and Watson's test.
   *
   * @param basis those directions, orthonormal
   */
  public double z(List<float[]> vectors, List<float[]> basis) {
    double[] products = products(vectors);
    double lost = basis.isEmpty() ? 0 : Arrays.stream(products(basis)).sum();
    return (Arrays.stream(products).sum() + lost)
        / Math.sqrt(Vectors.dot(products, products) + Double.MIN_NORMAL);
  }

  /** The variance of their sums, as a multiple of what it would be on independent rows. */
  public double inflation(List<float[]> vectors) {
    double squares = vectors.stream().mapToDouble(one -> Vectors.dot(one, one)).sum();
    return 1 + 2 * Arrays.stream(products(vectors)).sum() / (squares + Double.MIN_NORMAL);
  }
}
