package io.eknockoff.sets;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A least-squares problem, by its inner products.
 *
 * @param gram the columns' inner products
 * @param products their inner products with the response
 * @param squares the response's own
 */
@Internal
public record Regression(double[][] gram, double[] products, double squares) {
  private static final double ROUNDING = 1e-5; // of a float Gram matrix; added, it stays definite

  /**
   * The problem whose response is a residual plus the weighted columns, beside some controls. Given
   * in that form, the response keeps its digits however large the weights are.
   *
   * @param known the inner products of the columns
   */
  public static Regression of(
      List<float[]> columns,
      Optional<double[][]> known,
      double[] weights,
      float[] residual,
      List<float[]> controls) {

    List<float[]> vectors = new ArrayList<>(columns);
    vectors.add(residual);
    vectors.addAll(controls);
    return of(
        known.map(first -> Gram.extended(first, vectors)).orElseGet(() -> Gram.of(vectors)),
        weights);
  }

  /**
   * The same from the inner products of the columns, the residual and the controls, which it uses
   * up.
   */
  public static Regression of(double[][] gram, double[] weights) {
    int p = weights.length;
    for (int a = 0; a < gram.length; a++) {
      gram[a][a] *= 1 + ROUNDING;
    }
    for (int a = gram.length - 1; a > p; a--) {
      for (int b = 0; b < a && gram[a][a] > 0; b++) {
        Vectors.axpy(-gram[b][a] / gram[a][a], gram[a], gram[b]);
      }
    }
    double[] response = Arrays.copyOf(weights, p + 1);
    response[p] = 1;
    double[] products = new double[p + 1];
    Arrays.setAll(products, a -> Vectors.dot(gram[a], response, p + 1));
    double[][] own = new double[p][];
    Arrays.setAll(own, a -> Arrays.copyOf(gram[a], p));
    return new Regression(own, Arrays.copyOf(products, p), Vectors.dot(products, response));
  }

  /** The correlation of two columns, beside the controls. */
  public double correlation(int a, int b) {
    return gram[a][b] / Math.sqrt(Math.max(Double.MIN_NORMAL, gram[a][a] * gram[b][b]));
  }
}
