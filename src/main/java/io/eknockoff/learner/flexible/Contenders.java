package io.eknockoff.learner.flexible;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Target;
import io.eknockoff.importance.BatchLoss;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.Tallies;
import io.eknockoff.knockoff.GivenKnockoffs;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.lasso.LassoPath;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.learner.lasso.LinearPredictor;
import io.eknockoff.learner.predictor.Output;
import io.eknockoff.learner.predictor.TermSum;
import io.eknockoff.learner.trees.Boosting;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.CurveScreen;
import io.eknockoff.regression.Ramp;
import io.eknockoff.regression.Term;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.Expansion;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.List;

/**
 * A straight and a flexible model of the same rows. The flexible one is a Lasso with the terms of a
 * {@link Curvature} among its columns, and then boosted trees on what is left, if XGBoost is there.
 * Neither depends on a seed.
 */
@Internal
public record Contenders(Predictor straight, Predictor flexible) {
  /** The setting that says which was chosen. */
  public static final String MODEL = "model";

  /** The stage in which they are fitted. */
  public static final String STAGE = "Flexible models";

  private static final Boosting TREES = new Boosting(3, 300); // they only add to a good model
  private static final int INPUTS = 16; // of each kind for the trees: strongest, and most curved

  /**
   * Fits both.
   *
   * @param hints columns that are likely to act in curves or products
   */
  public static Contenders fit(Lasso lasso, Dataset train, int[] hints, Run run) {
    Target target = train.target();
    int[] adjusted = train.features().adjustedColumns();
    try (Scope scope = new Scope()) {
      ColumnStore x = train.features().store().resident(scope);
      int[] folds = lasso.folds(x, target);
      LinearFit line = lasso.choose(new LassoPath(x, target, adjusted, folds, run));
      CurveScreen screen = new CurveScreen(x);
      List<Term> terms = Curvature.termsOf(line.curvatures(screen, x, target, hints, false, run));
      List<Expansion.Derived> derived = Term.derived(terms, x);
      Expansion expansion = new Expansion(x, derived);
      ColumnStore wider = expansion.store();
      // Classes can be separated, so there every term keeps its penalty.
      int[] free =
          Indices.union(
              adjusted, expansion.derived(0, target.family().isLinear() ? terms.size() : 0));
      LinearFit fit =
          terms.isEmpty()
              ? line
              : lasso.choose(new LassoPath(wider, target, free, folds, run).shallow());
      TermSum model = sum(fit, x.width(), terms, derived);
      float[][] scores = fit.scores(wider);
      int[] inputs = inputs(line, terms, screen, WorkingResponse.of(target, scores), run);
      if (Boosting.absence().isEmpty() && inputs.length > 0) {
        TREES.grow(model, train, inputs, scores, run);
      }
      return new Contenders(
          new LinearPredictor(line, x.width(), Output.of(target)), model.predictor(target));
    }
  }

  /** A fit to standardised terms, as a sum of the terms themselves. */
  private static TermSum sum(
      LinearFit fit, int width, List<Term> terms, List<Expansion.Derived> derived) {
    TermSum model = new TermSum(fit.weights().length);
    for (int k = 0; k < fit.weights().length; k++) {
      model.add(k, Term.ONE, fit.intercepts()[k]);
      for (int a = 0; a < fit.columns().length; a++) {
        int j = fit.columns()[a];
        if (j < width) {
          model.add(k, Term.ONE.times(Ramp.line(j)), fit.weights()[k][a]);
        } else {
          float[] values = derived.get(j - width).values();
          float[] centred = Vectors.centre(values.clone());
          double weight =
              fit.weights()[k][a] / Math.sqrt(Vectors.dot(centred, centred) / values.length);
          model.add(k, terms.get(j - width), weight);
          model.add(k, Term.ONE, -weight * Vectors.mean(values));
        }
      }
    }
    return model;
  }

  private static int[] inputs(
      LinearFit line, List<Term> terms, CurveScreen screen, List<WorkingResponse> left, Run run) {
    float[] curves =
        screen.curves(left.stream().map(one -> one.gradient(one.residual())).toList(), run);
    float[] sizes = Vectors.floats(line.sizes(curves.length));
    return Indices.union(
        Term.columnsOf(terms),
        Indices.largest(sizes, INPUTS, 0),
        Indices.largest(curves, INPUTS, 0));
  }

  /** What to know about the flexible model. */
  public static List<String> warnings() {
    return Boosting.absence().stream()
        .map(why -> "The flexible model has curves and products but no trees, because " + why + ".")
        .toList();
  }

  /** The summed loss of a model on rows that it has not seen. */
  public static Tallies loss(Predictor model, Dataset train, Rows held, Run run) {
    BatchLoss loss = BatchLoss.usual(train.target().family(), false);
    return new Engine(
            model, List.of(), new GivenKnockoffs(new float[0][]), loss, train.target().means())
        .tally(held, run);
  }
}
