package io.eknockoff.regression;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Vectors;
import java.util.List;

/**
 * Logistic regression on a few regressors, with a slight ridge that keeps separated data finite.
 */
@Internal
public final class Logistic {
  private static final int STEPS = 25;
  private static final double RIDGE = 0.05;

  private Logistic() {}

  /**
   * The weights, by Newton's method. The first regressor is the constant; only rows with {@code
   * counted} 1 count.
   */
  public static double[] fit(List<float[]> regressors, float[] outcome, float[] counted) {
    double[] weights = new double[regressors.size()];
    double hits = Vectors.dot(outcome, counted);
    weights[0] = Math.log((hits + 0.01) / (Vectors.dot(counted, counted) - hits + 0.01));
    for (int step = 0; step < STEPS && weights.length > 1; step++) {
      float[] chances = chances(weights, regressors);
      float[] roots = new float[chances.length];
      for (int i = 0; i < roots.length; i++) {
        roots[i] = counted[i] * (float) Math.sqrt(1e-4 + chances[i] * (1 - chances[i]));
      }
      float[] residual = Vectors.times(Vectors.minus(outcome, chances), counted);
      double[][] curvature =
          Grams.of(regressors.stream().map(regressor -> Vectors.times(regressor, roots)).toList());
      double[] gradient = new double[weights.length];
      for (int a = 0; a < weights.length; a++) {
        gradient[a] = Vectors.dot(regressors.get(a), residual) - (a == 0 ? 0 : RIDGE * weights[a]);
        curvature[a][a] += RIDGE;
      }
      double[] change = Dense.solve(Dense.cholesky(curvature, 1e-6), gradient);
      float reach = 1e-9f;
      for (float moved : Vectors.combine(change, regressors)) {
        reach = Math.max(reach, Math.abs(moved));
      }
      Vectors.axpy(reach > 2 ? Math.log(reach * Math.E / 2) * 2 / reach : 1, change, weights);
      if (Vectors.dot(change, gradient) < 0.01) {
        break;
      }
    }
    return weights;
  }

  /** The probability of the outcome in each row. */
  public static float[] chances(double[] weights, List<float[]> regressors) {
    float[] chances = Vectors.combine(weights, regressors);
    for (int i = 0; i < chances.length; i++) {
      chances[i] = (float) (1 / (1 + Math.exp(-chances[i])));
    }
    return chances;
  }
}
