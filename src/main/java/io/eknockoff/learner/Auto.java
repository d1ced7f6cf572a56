package io.eknockoff.learner;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.importance.Predictor;
import io.eknockoff.learner.flexible.Contenders;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.learner.lasso.LinearPredictor;
import io.eknockoff.learner.predictor.Output;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.CurveScreen;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Value;
import io.eknockoff.store.ColumnStore;
import java.util.List;
import java.util.Map;

/**
 * The default: the {@link Lasso}, or a flexible model where that predicts held-out rows no worse.
 * Immutable.
 *
 * <p>The flexible model adds curves, steps and products to the Lasso's columns, and boosted trees
 * on what is left if {@code xgboost4j} is on the class path. It is fitted only if a quick search of
 * the Lasso's residual finds such a term, so a straight target costs next to nothing more.
 */
public final class Auto extends Value implements Learner {
  private static final double FITTED = 0.8; // of the rows, when the two models are compared

  private final Lasso lasso = Lasso.withDefaults();

  private Auto() {}

  /** It has no settings. */
  public static Auto withDefaults() {
    return new Auto();
  }

  @Override
  public Predictor fit(Dataset train, Run run) {
    ColumnStore x = train.features().store();
    Target target = train.target();
    LinearFit line = lasso.fit(x, target, train.features().adjustedColumns(), run);
    int[] none = {};
    if (!Curvature.termsOf(line.curvatures(new CurveScreen(x), x, target, none, true, run))
        .isEmpty()) {
      Split split = Split.of(target, FITTED, run.child("validation", 0));
      Dataset part = train.take(split.train());
      Rows held = Rows.of(train, split.test());
      Contenders both = Contenders.fit(lasso, part, none, run);
      if (Contenders.loss(both.flexible(), part, held, run).loss()
          <= Contenders.loss(both.straight(), part, held, run).loss()) {
        return Contenders.fit(lasso, train, none, run).flexible();
      }
    }
    return new LinearPredictor(line, x.width(), Output.of(target));
  }

  @Override
  public Map<String, String> details(Predictor fitted) {
    return Map.of(Contenders.MODEL, fitted instanceof LinearPredictor ? "straight" : "flexible");
  }

  @Override
  public List<String> warnings(Predictor fitted) {
    return fitted instanceof LinearPredictor ? List.of() : Contenders.warnings();
  }

  @Override
  protected List<Object> state() {
    return List.of(lasso);
  }

  @Override
  public String toString() {
    return "auto";
  }
}
