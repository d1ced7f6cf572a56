package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.importance.Predictor;
import io.eknockoff.lasso.LassoPath;
import io.eknockoff.lasso.LinearFit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Design;

/**
 * The Lasso with a cross-validated penalty: linear, logistic or multinomial, as the target needs.
 *
 * <p>It minimises the mean loss plus lambda times the absolute sum of the standardised features'
 * weights. Covariates are not penalised. Immutable.
 */
public final class Lasso implements Learner {
  private final int penalties;
  private final int folds;

  private Lasso(int penalties, int folds) {
    this.penalties = penalties;
    this.folds = folds;
  }

  /** The paper's setting: 100 penalties and 5 folds. */
  public static Lasso withDefaults() {
    return new Lasso(100, 5);
  }

  /** The number of penalties, which span a factor of 1000. */
  public Lasso withPenalties(int count) {
    return new Lasso(Require.atLeast("The number of penalties", count, 2), folds);
  }

  /** The number of folds. */
  public Lasso withFolds(int count) {
    return new Lasso(penalties, Require.atLeast("The number of folds", count, 2));
  }

  /** The solvers for a table, with seeded folds. */
  @Internal
  public LassoPath path(Design design, Target target, int[] free, Run run) {
    return new LassoPath(
        design, target, free, Split.folds(target, Math.min(folds, target.rows()), run), run);
  }

  /** The fit at the best penalty. */
  @Internal
  public LinearFit choose(LassoPath path) {
    return path.crossValidate(penalties);
  }

  @Override
  public Predictor fit(Dataset train, Run run) {
    try (Design design = new Design(train.features().values())) {
      LinearFit fit = choose(path(design, train.target(), train.features().adjustedColumns(), run));
      return new LinearPredictor(fit, design.width(), Output.of(train.target()));
    }
  }

  @Override
  public String toString() {
    return "lasso (" + penalties + " penalties, " + folds + " folds)";
  }
}
