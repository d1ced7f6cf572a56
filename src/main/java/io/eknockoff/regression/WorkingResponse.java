package io.eknockoff.regression;

import io.eknockoff.data.Target;
import io.eknockoff.family.Information;
import io.eknockoff.family.Likelihood;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;

/**
 * One linear score of a fit as a least-squares problem, as in a step of iteratively reweighted
 * least squares; where rows are dependent, of generalised estimating equations (Liang and Zeger,
 * 1986).
 *
 * @param residual the fit's residual, on the scale of the score
 * @param linear whether the fit is least squares itself, so that the noise's variance is unknown
 */
@Internal
public record WorkingResponse(Metric metric, float[] score, float[] residual, boolean linear) {
  private static final double FLOOR = 1e-6; // of a variance, where every class seems certain

  /** One for each of a fit's scores, with a weight for each row, as the searches need. */
  public static List<WorkingResponse> of(Target target, float[][] scores) {
    Likelihood fit = target.at(scores);
    boolean linear = target.family().isLinear();
    List<WorkingResponse> all = new ArrayList<>();
    for (int k = 0; k < scores.length; k++) {
      Metric metric =
          Metric.of(
              linear ? Vectors.ones(target.rows()) : floored(fit.variances(k)), target.design());
      all.add(new WorkingResponse(metric, scores[k], metric.working(fit.residual(k)), linear));
    }
    return all;
  }

  /** The same with the family's exact information, as the tests need. */
  public static List<WorkingResponse> exact(Target target, float[][] scores) {
    Likelihood fit = target.at(scores);
    return fit.information()
        .map(information -> new Metric(information, target.design()))
        .map(
            metric ->
                List.of(
                    new WorkingResponse(metric, scores[0], metric.working(fit.residual(0)), false)))
        .orElseGet(() -> of(target, scores));
  }

  /** Variances of which none is so small that its row's residual would be boundless. */
  public static float[] floored(float[] variances) {
    return Vectors.shift(
        variances.clone(), (float) (FLOOR + Information.FLOOR_SHARE * Vectors.mean(variances)));
  }

  /** The response on the scale of the score. */
  public float[] response() {
    float[] y = score.clone();
    Vectors.axpy(1, residual, y);
    return y;
  }

  /** A vector in the coordinates of plain least squares. */
  public float[] weigh(float[] vector) {
    return metric.weigh(vector);
  }

  /** A residual on the scale of the score, as the slope of the log-likelihood in each row. */
  public float[] gradient(float[] vector) {
    return metric.back(metric.weigh(vector));
  }

  /** The same on the rows that a screen searches. */
  WorkingResponse on(CurveScreen screen) {
    return new WorkingResponse(
        metric.on(screen), screen.take(score), screen.take(residual), linear);
  }
}
