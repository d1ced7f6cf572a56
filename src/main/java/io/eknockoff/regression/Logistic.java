package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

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
    // Rows with equal regressors are fitted as one, which on marks and genotypes leaves few.
    long[] keys = new long[outcome.length];
    for (float[] regressor : regressors) {
      for (int i = 0; i < keys.length; i++) {
        keys[i] = Run.mix(keys[i], Float.floatToRawIntBits(regressor[i]));
      }
    }
    Map<Long, Integer> places = new HashMap<>();
    int[] first = new int[keys.length];
    float[] hits = new float[keys.length];
    float[] trials = new float[keys.length];
    for (int i = 0; i < keys.length; i++) {
      int place = places.computeIfAbsent(keys[i], key -> places.size());
      first[place] = i;
      hits[place] += counted[i] * outcome[i];
      trials[place] += counted[i];
    }
    int[] rows = Arrays.copyOf(first, places.size());
    return newton(
        regressors.stream().map(x -> Indices.take(x, rows)).toList(),
        Arrays.copyOf(hits, rows.length),
        Arrays.copyOf(trials, rows.length));
  }

  private static double[] newton(List<float[]> regressors, float[] hits, float[] trials) {
    double[] weights = new double[regressors.size()];
    double all = Vectors.mean(hits) * hits.length;
    weights[0] = Math.log((all + SETTLED) / (Vectors.mean(trials) * hits.length - all + SETTLED));
    for (int step = 0; step < STEPS && weights.length > 1; step++) {
      float[] chances = chances(weights, regressors);
      float[] roots = new float[chances.length];
      for (int i = 0; i < roots.length; i++) {
        roots[i] = (float) Math.sqrt(trials[i] * (FLATTEST + chances[i] * (1 - chances[i])));
      }
      float[] residual = Vectors.minus(hits, Vectors.times(chances, trials));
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
