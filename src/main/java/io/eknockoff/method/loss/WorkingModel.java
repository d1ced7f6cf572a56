package io.eknockoff.method.loss;

import io.eknockoff.data.Target;
import io.eknockoff.family.Counts;
import io.eknockoff.family.Cox;
import io.eknockoff.family.Likelihood;
import io.eknockoff.family.Scored;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.Metric;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One linear score of a fit, with what its tests share.
 *
 * @param variances of the rows' residuals under the fit, as {@link #spreads} compares them
 */
record WorkingModel(
    Target target,
    float[] variances,
    WorkingResponse working,
    Projection projection,
    Curvature curvature) {
  private static final double FAR = 1; // the spread of a change in scores: weights change e-fold

  /**
   * One for each score of a fit to the baseline's target.
   *
   * @param always columns that nearly every test is given, beside the fit's
   */
  static List<WorkingModel> of(
      ColumnStore x, Baseline baseline, LinearFit fit, int[] always, Scope scope) {
    Target target = baseline.target();
    float[][] scores = fit.scores(x);
    Likelihood likelihood = target.at(scores);
    List<WorkingModel> models = new ArrayList<>();
    for (WorkingResponse working : WorkingResponse.exact(target, scores)) {
      int k = models.size();
      Projection projection =
          new Projection(x, Indices.union(fit.columns(), always), working::weigh, scope);
      models.add(
          new WorkingModel(
              target,
              WorkingResponse.floored(variances(target, likelihood, k)),
              working,
              projection,
              baseline.curvatures().get(k)));
    }
    return models;
  }

  /**
   * The model in which to test against a refit. Without a very strong feature, the fit's weights
   * and dispersion are far from those of a time, count or grade's residuals, and a few rows would
   * drown the rest; so the refit's own are taken. Otherwise it is this one.
   */
  WorkingModel near(ColumnStore x, LinearFit refit, float[][] scores, Scope scope) {
    if (!(target.family() instanceof Scored family)) {
      return this;
    }
    float[] change = Vectors.centre(Vectors.minus(working.score(), scores[0]));
    if (Vectors.dot(change, change) <= FAR * FAR * change.length) {
      return this;
    }
    Target tuned =
        target.with(
            family.tuned(scores[0], target.weights(), 1 + refit.columns().length), target.design());
    WorkingResponse own = WorkingResponse.exact(tuned, scores).get(0);
    return new WorkingModel(
        tuned,
        WorkingResponse.floored(variances(tuned, tuned.at(scores), 0)),
        own,
        new Projection(x, refit.columns(), own::weigh, scope),
        curvature);
  }

  /**
   * Whether an effect multiplies a rate, in independent rows. The information on a small group then
   * changes manyfold with its effect, so that neither end of it gives a test the right size.
   */
  static boolean isRate(Target target) {
    return (target.family() instanceof Cox || target.family() instanceof Counts)
        && !target.design().dependence().isPresent();
  }

  private static float[] variances(Target target, Likelihood fit, int score) {
    return isRate(target) ? fit.curvatures(score) : fit.variances(score);
  }

  /** The same model after a further whitening. */
  WorkingModel whitened(UnaryOperator<float[]> whiten, Scope scope) {
    return new WorkingModel(target, variances, working, projection.after(whiten, scope), curvature);
  }

  /** The rows' weights and whitening. */
  Metric metric() {
    return working.metric();
  }

  /**
   * What is left of some directions, and last of a residual, beside some columns and further
   * controls.
   */
  Projection.Residuals residuals(
      int[] given, List<float[]> controls, List<float[]> directions, float[] residual) {
    List<float[]> targets = new ArrayList<>(directions);
    targets.add(metric().working(residual));
    return projection.residuals(given, controls, targets);
  }

  /**
   * Each row's spread under a refit, as a multiple of that under the fit; zero for a number, whose
   * spread the family does not fix. A term that picks out rows of one class makes them look
   * certain, and a test of that term must not believe it.
   */
  float[] spreads(Likelihood refit, int score) {
    float[] refitted =
        isRate(target) ? WorkingResponse.floored(refit.curvatures(score)) : refit.variances(score);
    float[] spreads = new float[refitted.length];
    float[] weights = target.weights();
    for (int i = 0; i < spreads.length && !working.linear(); i++) {
      spreads[i] = (float) Math.sqrt(weights[i] * refitted[i] / variances[i]);
    }
    return spreads;
  }

  /** A vector in the coordinates in which the problem is plain least squares. */
  float[] weigh(float[] vector) {
    return working.weigh(vector);
  }

  /** The residual, less the part of the target that no straight model can hold. */
  float[] straightened(ColumnStore x) {
    return curvature.straightened(x, working, this::weigh);
  }
}
