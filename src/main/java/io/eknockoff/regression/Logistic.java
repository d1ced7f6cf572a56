package io.eknockoff.regression;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.List;

/** Logistic regression on a few regressors. A slight ridge keeps separated data finite. */
@Internal
public final class Logistic {
  private static final int STEPS = 25; // reached only where the outcomes separate
  private static final double RIDGE = 0.05; // a normal prior of spread 4.5 on each weight
  private static final double SETTLED = 0.01; // in chi-squared, and in rows added to each outcome
  private static final double FLATTEST = 1e-4; // the least weight of a row
  private static final double DEPENDENT = 1e-6; // a pivot that is a float's rounding
  private static final float REACH = 2; // of a step in any row's score; a longer one is damped

  private Logistic() {}

  /**
   * The weights, by Newton's method. The first regressor is the constant; only rows with {@code
   * counted} 1 count.
   */
  public static double[] fit(List<float[]> regressors, float[] outcome, float[] counted) {
    double[] weights = new double[regressors.size()];
    double hits = Vectors.dot(outcome, counted);
    weights[0] = Math.log((hits + SETTLED) / (Vectors.dot(counted, counted) - hits + SETTLED));
    for (int step = 0; step < STEPS && weights.length > 1; step++) {
      float[] chances = chances(weights, regressors);
      float[] roots = new float[chances.length];
      for (int i = 0; i < roots.length; i++) {
        roots[i] = counted[i] * (float) Math.sqrt(FLATTEST + chances[i] * (1 - chances[i]));
      }
      float[] residual = Vectors.times(Vectors.minus(outcome, chances), counted);
      double[][] curvature =
          Gram.of(regressors.stream().map(x -> Vectors.times(x, roots)).toList());
      double[] gradient = new double[weights.length];
      for (int a = 0; a < weights.length; a++) {
        gradient[a] = Vectors.dot(regressors.get(a), residual) - (a == 0 ? 0 : RIDGE * weights[a]);
        curvature[a][a] += RIDGE;
      }
      double[] change = Matrices.solve(Matrices.cholesky(curvature, DEPENDENT), gradient);
      float excess = 1;
      for (float moved : Vectors.combine(change, regressors)) {
        excess = Math.max(excess, Math.abs(moved) / REACH);
      }
      Vectors.axpy((1 + Math.log(excess)) / excess, change, weights);
      if (Vectors.dot(change, gradient) < SETTLED) {
        break;
      }
    }
    return weights;
  }

  /** The probability of the outcome in each row. */
  public static float[] chances(double[] weights, List<float[]> regressors) {
    return Vectors.logistic(Vectors.combine(weights, regressors));
  }
}
