package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.family.Gaussian;
import io.eknockoff.family.Likelihood;
import io.eknockoff.family.Scored;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.lasso.LassoPath;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.learner.lasso.LinearPredictor;
import io.eknockoff.learner.lasso.PenaltyPath;
import io.eknockoff.learner.predictor.Output;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Value;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.List;

/**
 * The Lasso with a cross-validated penalty: linear, logistic, multinomial, ordinal, negative
 * binomial or Cox's, as the target needs.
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
  public LinearFit choose(PenaltyPath path) {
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

  /**
   * Rows that a learner can fit by least squares if it does not know their family: the Lasso's
   * score plus its residual over the mean variance, which is one damped Newton step. Numbers and
   * classes stay as they are.
   */
  static Dataset asNumbers(Dataset train, Run run) {
    Target target = train.target();
    if (!(target.family() instanceof Scored)) {
      return train;
    }
    ColumnStore x = train.features().store();
    float[][] scores =
        withDefaults().fit(x, target, train.features().adjustedColumns(), run).scores(x);
    Likelihood fit = target.at(scores);
    float[] step = scores[0].clone();
    Vectors.axpy(
        (float) (1 / Vectors.mean(WorkingResponse.floored(fit.variances(0)))),
        fit.residual(0),
        step);
    return Dataset.of(
        train.features(),
        Target.numeric(target.name(), Vectors.doubles(step)).with(new Gaussian(), target.design()));
  }

  /** The target with its family's own parameters, if it has any, fitted beside the Lasso. */
  @Internal
  public static Target tuned(Dataset data, Run run) {
    Target target = data.target();
    if (!(target.family() instanceof Scored family)) {
      return target;
    }
    ColumnStore x = data.features().store();
    LinearFit fit = withDefaults().fit(x, target, data.features().adjustedColumns(), run.fixed());
    return target.with(
        family.tuned(fit.scores(x)[0], target.weights(), 1 + fit.columns().length),
        target.design());
  }
}
