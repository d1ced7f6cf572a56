package io.eknockoff.method.loss;

import io.eknockoff.data.Target;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Indices;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** One linear score of a fit, with what its tests share. */
record WorkingModel(
    Target target,
    float[] response,
    WorkingResponse working,
    Projection projection,
    Curvature curvature) {

  /**
   * One for each score of a fit to the baseline's target.
   *
   * @param always columns that nearly every test is given, beside the fit's
   */
  static List<WorkingModel> of(
      ColumnStore x, Baseline baseline, LinearFit fit, int[] always, Scope scope) {
    Target target = baseline.target();
    float[][] response = target.response();
    List<WorkingModel> models = new ArrayList<>();
    for (WorkingResponse working : WorkingResponse.of(target, fit.scores(x))) {
      int k = models.size();
      UnaryOperator<float[]> weigh = v -> target.design().whiten(working.weigh(v));
      Projection projection = new Projection(x, Indices.union(fit.columns(), always), weigh, scope);
      models.add(
          new WorkingModel(target, response[k], working, projection, baseline.curvatures().get(k)));
    }
    return models;
  }

  /** The same model after a further whitening. */
  WorkingModel whitened(UnaryOperator<float[]> whiten, Scope scope) {
    return new WorkingModel(target, response, working, projection.after(whiten, scope), curvature);
  }

  /** The square root of each row's variance. */
  float[] roots() {
    return working.roots();
  }

  /**
   * What is left of some directions, and last of a residual, beside some columns and further
   * controls.
   */
  Projection.Residuals residuals(
      int[] given, List<float[]> controls, List<float[]> directions, float[] residual) {
    List<float[]> targets = new ArrayList<>(directions);
    targets.add(WorkingResponse.working(residual, roots()));
    return projection.residuals(given, controls, targets);
  }

  /**
   * Each row's spread under a refit, as a multiple of that under the fit; zero for a number, whose
   * spread the family does not fix. A term that picks out rows of one class makes them look
   * certain, and a test of that term must not believe it.
   */
  float[] spreads(float[] means) {
    float[] spreads = new float[means.length];
    for (int i = 0; i < spreads.length && !working.linear(); i++) {
      spreads[i] = (float) Math.sqrt(Math.max(0, target.family().variance(means[i]))) / roots()[i];
    }
    return spreads;
  }

  /** A vector in the coordinates in which the problem is plain least squares. */
  float[] weigh(float[] vector) {
    return target.design().whiten(working.weigh(vector));
  }

  /** The residual, less the part of the target that no straight model can hold. */
  float[] straightened(ColumnStore x) {
    return curvature.straightened(x, working, this::weigh);
  }
}
