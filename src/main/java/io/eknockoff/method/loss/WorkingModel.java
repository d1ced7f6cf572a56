package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Target;
import io.eknockoff.family.Family;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One linear score of a fit as a weighted least-squares problem, as in a step of iteratively
 * reweighted least squares.
 *
 * @param roots the square root of each row's variance
 * @param residual the fit's residual, on the scale of the score
 */
record WorkingModel(
    Target target,
    float[] response,
    float[] roots,
    float[] score,
    float[] residual,
    Projection projection,
    Curvature curvature) {
  // Added to a variance, so that no row whose class seems certain gets a boundless residual.
  private static final double FLOOR_SHARE = 0.02;
  private static final double FLOOR = 1e-6;
  private static final double HEAVY =
      1; // an excess kurtosis from which normal tails mislead: t with 10 degrees

  static List<WorkingModel> of(ColumnStore x, Target target, LinearFit fit, Scope scope) {
    Family family = target.family();
    float[][] scores = fit.scores(x);
    float[][] means = family.mean(scores);
    List<WorkingModel> models = new ArrayList<>();
    for (float[] response : target.response()) {
      int k = models.size();
      float[] roots = family.isLinear() ? Vectors.ones(x.rows()) : roots(family, means[k]);
      float[] residual = working(Vectors.minus(response, means[k]), roots);
      UnaryOperator<float[]> weigh = v -> target.design().whiten(Vectors.times(v, roots));
      Projection projection = new Projection(x, fit.columns(), weigh, scope);
      Curvature curvature =
          Curvature.find(x, fit.columns(), fit.weights()[k], residual, roots, family.isLinear());
      models.add(
          new WorkingModel(target, response, roots, scores[k], residual, projection, curvature));
    }
    return models;
  }

  private static float[] roots(Family family, float[] means) {
    double[] variances = new double[means.length];
    Arrays.setAll(variances, i -> Math.max(0, family.variance(means[i])));
    double floor = FLOOR + FLOOR_SHARE * Arrays.stream(variances).average().orElseThrow();
    return Vectors.floats(Arrays.stream(variances).map(v -> Math.sqrt(v + floor)).toArray());
  }

  /** A residual on the scale of the score. */
  private static float[] working(float[] residual, float[] roots) {
    float[] working = new float[residual.length];
    for (int i = 0; i < working.length; i++) {
      working[i] = residual[i] / (roots[i] * roots[i]);
    }
    return working;
  }

  /** What is left of a column and of a residual, beside some columns and further controls. */
  Projection.Residuals residuals(
      int[] given, List<float[]> controls, float[] column, float[] residual) {
    return projection.residuals(given, controls, List.of(column, working(residual, roots)));
  }

  /** A vector in the coordinates in which the problem is plain least squares. */
  float[] weigh(float[] vector) {
    return target.design().whiten(Vectors.times(vector, roots));
  }

  /** The residual, less the part of the target that no straight model can hold. */
  float[] straightened(ColumnStore x) {
    return curvature.isPresent()
        ? Vectors.minus(residual, curvature.part(x, score, residual, this::weigh))
        : residual;
  }

  /**
   * Whether the noise is as the family has it: for a number, no heavier in its tails than chance
   * allows.
   */
  boolean hasUsualNoise() {
    float[] squares = Vectors.times(residual, residual);
    int n = squares.length;
    double excess =
        n * Vectors.dot(squares, squares) / Math.pow(Vectors.dot(residual, residual), 2) - 3;
    return !target.family().isLinear() || !(excess > HEAVY + Tails.Z_975 * Math.sqrt(24.0 / n));
  }
}
