package io.eknockoff.method.loss;

import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.family.Counts;
import io.eknockoff.family.Cox;
import io.eknockoff.family.Scored;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.CurveScreen;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.rows.Agreement;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Partition;
import io.eknockoff.rows.Shares;
import io.eknockoff.rows.SharesFit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A target with what its family and its rows' dependence leave open fitted beside a model: the
 * dispersion of counts, and the {@link Shares} of the noise.
 *
 * @param moved whether that changed so much that the model should be fitted again
 */
record Tuning(Target target, boolean moved) {
  private static final double CELLS = 2e6; // of regressors; on so many rows they bias no variance
  private static final int PROBES =
      64; // columns; enough to see a variance that is a quarter too large
  private static final double CORRELATED = 2.33; // a z-score that chance passes once in 100
  private static final int STEPS = 4; // Newton's; the first overshoots the means, which hides noise

  /** Whether a target has anything to tune. */
  static boolean isNeeded(Target target) {
    return target.family() instanceof Scored || whitens(target);
  }

  /**
   * Whether the tests take out what rows share. Beside sampling weights or censoring that would
   * bias them, since one row's weight would meet another's residual; there the variance alone
   * allows for it.
   */
  static boolean whitens(Target target) {
    return target.design().dependence().isPresent()
        && !target.design().isWeighted()
        && !(target.family() instanceof Cox);
  }

  static Tuning of(Target given, Residuals model) {
    Tuning found = new Tuning(given, false);
    if (given.family() instanceof Scored family) {
      float[] refitted =
          family instanceof Counts
              ? relaxed(given, model)
              : Vectors.minus(model.scores().get(0).response(), model.left(0));
      Scored tuned = family.tuned(refitted, given.weights(), model.regressors(0).size() - 1);
      found = new Tuning(given.with(tuned, given.design()), tuned.differsFrom(family));
    }
    return whitens(given) ? found.withShares(model) : found;
  }

  /**
   * The score from which to estimate a dispersion: the sure regressors are refitted, and the others
   * stay shrunk. Refitted too, columns that were picked from many would take much of the noise;
   * left out, their effects would count as noise.
   */
  private static float[] relaxed(Target target, Residuals model) {
    List<float[]> sure = model.sure(0);
    float[] score = model.scores().get(0).score();
    for (int step = 0; step < STEPS; step++) {
      WorkingResponse fit = WorkingResponse.of(target, new float[][] {score}).get(0);
      score = Vectors.minus(fit.response(), Curvature.left(sure, fit));
    }
    return score;
  }

  private Tuning withShares(Residuals model) {
    List<List<float[]>> problems = new ArrayList<>();
    List<float[]> white = new ArrayList<>();
    for (WorkingResponse fit : model.scores()) {
      List<float[]> sure = model.sure(problems.size());
      float[] left = model.beside(problems.size(), sure);
      white.add(CurveScreen.probe(fit.weigh(left)));
      problems.add(
          Stream.concat(sure.stream().limit(1 + (long) (CELLS / target.rows())), Stream.of(left))
              .map(fit.metric().information()::weigh)
              .toList());
    }
    Dependence rows = target.design().dependence();
    SharesFit.Result fitted = SharesFit.of(rows, problems);
    // A fit that hardly moves is kept, and with it all that was whitened.
    Shares shares = fitted.moved() ? fitted.shares() : rows.shares();
    boolean trusted =
        !fitted.moved()
            && rows.units().stream().noneMatch(units -> areCorrelated(units, model, white));
    return new Tuning(target.with(rows.with(shares, trusted)), moved || fitted.moved());
  }

  /**
   * Whether the terms of some tests agree within the units, or from one row to the next. A model
   * that has taken in null columns hides that, so the residuals are those of the sure columns
   * alone.
   */
  private static boolean areCorrelated(Partition units, Residuals model, List<float[]> white) {
    int[] columns = Unit.columnsOf(model.features().tested());
    List<float[]> terms =
        model.terms(
            Indices.take(columns, Indices.spread(PROBES, columns.length)),
            white,
            k -> UnaryOperator.identity());
    return Agreement.within(units).z(terms) > CORRELATED
        || new Agreement(units.members(), 1).z(terms) > CORRELATED;
  }
}
