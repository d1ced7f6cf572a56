package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.lasso.LassoPath;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.learner.lasso.LinearPredictor;
import io.eknockoff.learner.predictor.Output;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Value;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import java.util.List;

/**
 * The Lasso with a cross-validated penalty: linear, logistic or multinomial, as the target needs.
 *
 * <p>It minimises the mean loss plus lambda times the absolute sum of the standardised features'
 * weights. Covariates are not penalised. Immutable.
 */
public final class Lasso extends Value implements Learner {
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

  /** The number of penalties in a factor of 1000. The path is longer where the noise is small. */
  public Lasso withPenalties(int count) {
    return new Lasso(Require.atLeast("The number of penalties", count, 2), folds);
  }

  /** The number of folds. */
  public Lasso withFolds(int count) {
    return new Lasso(penalties, Require.atLeast("The number of folds", count, 2));
  }

  /** Folds that depend on the rows' contents alone, and on neither their order nor a seed. */
  @Internal
  public int[] folds(ColumnStore x, Target target) {
    return Split.foldsByContent(x, target, Math.min(folds, x.rows()));
  }

  /** The fit at the best penalty. */
  @Internal
  public LinearFit choose(LassoPath path) {
    return path.crossValidate(penalties);
  }

  /** The cross-validated fit to any columns, of which the free ones are not penalised. */
  @Internal
  public LinearFit fit(ColumnStore x, Target target, int[] free, Run run) {
    try (Scope scope = new Scope()) {
      int[] seeded = Split.folds(target, Math.min(folds, x.rows()), run);
      return choose(new LassoPath(x.resident(scope), target, free, seeded, run));
    }
  }

  @Override
  public Predictor fit(Dataset train, Run run) {
    ColumnStore x = train.features().store();
    LinearFit fit = fit(x, train.target(), train.features().adjustedColumns(), run);
    return new LinearPredictor(fit, x.width(), Output.of(train.target()));
  }

  @Override
  protected List<Object> state() {
    return List.of(penalties, folds);
  }

  @Override
  public String toString() {
    return "lasso (" + penalties + " penalties, " + folds + " folds)";
  }
}
