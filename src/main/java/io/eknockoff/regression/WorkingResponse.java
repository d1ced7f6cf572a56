package io.eknockoff.regression;

import io.eknockoff.data.Target;
import io.eknockoff.family.Family;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One linear score of a fit as a weighted least-squares problem, as in a step of iteratively
 * reweighted least squares.
 *
 * @param roots the square root of each row's variance
 * @param residual the fit's residual, on the scale of the score
 * @param linear whether the fit is least squares itself, so that the noise's variance is unknown
 */
@Internal
public record WorkingResponse(float[] roots, float[] score, float[] residual, boolean linear) {
  // Added to a variance, so that no row whose class seems certain gets a boundless residual.
  private static final double FLOOR_SHARE = 0.02;
  private static final double FLOOR = 1e-6;

  /** One for each of a fit's scores. */
  public static List<WorkingResponse> of(Target target, float[][] scores) {
    Family family = target.family();
    float[][] means = family.mean(scores);
    List<WorkingResponse> all = new ArrayList<>();
    for (float[] response : target.response()) {
      int k = all.size();
      float[] roots = family.isLinear() ? Vectors.ones(response.length) : roots(family, means[k]);
      float[] residual = working(Vectors.minus(response, means[k]), roots);
      all.add(new WorkingResponse(roots, scores[k], residual, family.isLinear()));
    }
    return all;
  }

  private static float[] roots(Family family, float[] means) {
    double[] variances = new double[means.length];
    Arrays.setAll(variances, i -> Math.max(0, family.variance(means[i])));
    double floor = FLOOR + FLOOR_SHARE * Arrays.stream(variances).average().orElseThrow();
    return Vectors.floats(Arrays.stream(variances).map(v -> Math.sqrt(v + floor)).toArray());
  }

  /** A response less its mean, on the scale of the score. */
  public static float[] working(float[] residual, float[] roots) {
    float[] working = new float[residual.length];
    for (int i = 0; i < working.length; i++) {
      working[i] = residual[i] / (roots[i] * roots[i]);
    }
    return working;
  }

  /** The response on the scale of the score. */
  public float[] response() {
    float[] y = score.clone();
    Vectors.axpy(1, residual, y);
    return y;
  }

  /** A vector times the roots. */
  public float[] weigh(float[] vector) {
    return Vectors.times(vector, roots);
  }

  /** The same on the rows that a screen searches. */
  WorkingResponse on(CurveScreen screen) {
    return new WorkingResponse(
        screen.take(roots), screen.take(score), screen.take(residual), linear);
  }
}
