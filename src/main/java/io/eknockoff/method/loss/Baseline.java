package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.lasso.LassoPath;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Scheme;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.Huber;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.regression.Term;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What every test on all rows starts from: the Lasso's fit, and the three ways in which it can be
 * wrong. The target may be curved; its noise may have heavy tails, which are then cut back by
 * {@link Clipping}; and a feature in the fit may be one of the {@link Proxies}.
 *
 * @param target the target that is tested, which differs from the given one in the clipped rows
 * @param laws the features' laws, with the proxies' terms
 */
record Baseline(
    Target target,
    int[] folds,
    LassoPath path,
    LinearFit fit,
    List<Curvature> curvatures,
    Clipping clipping,
    ConditionalLaws laws) {
  private static final int ROUNDS = 5; // of clipping and refitting; most targets need one or two
  private static final double UNEQUAL = 10.8; // the 0.999 quantile of chi-squared, for two slopes
  private static final double WEAKER =
      0.67; // their ratio; a bend in a true effect seldom gives less
  private static final double SETTLED =
      0.8; // a refit that leaves this much of the bound is the last

  static Baseline of(Features features, Lasso lasso, Target given, ConditionalLaws laws, Run run) {
    ColumnStore x = features.store();
    Baseline now = fitted(features, lasso, given, Clipping.NONE, laws, run);
    boolean heavy =
        given.family().isLinear()
            && Huber.isNeeded(now.curvatures.get(0).rest(x, now.working(x).get(0)));

    for (int round = 0; heavy && round < ROUNDS; round++) {
      Clipping next = Clipping.of(features, given, now.curvatures.get(0));
      Huber robust = next.robust();
      if (next.count() == 0 || robust.bound() > SETTLED * now.clipping.robust().bound()) {
        break;
      }
      Target cut =
          Target.numeric(given.name(), robust.values()).with(given.family(), given.design());
      now = fitted(features, lasso, cut, next, laws, run);
    }
    return now.withProxies(features, run);
  }

  private static Baseline fitted(
      Features features,
      Lasso lasso,
      Target target,
      Clipping clipping,
      ConditionalLaws laws,
      Run run) {
    ColumnStore x = features.store();
    int[] folds = lasso.folds(x, target);
    LassoPath path = new LassoPath(x, target, features.adjustedColumns(), folds, run);
    LinearFit fit = lasso.choose(path);
    List<Curvature> curvatures = fit.curvatures(laws.screen(), x, target, new int[0], true, run);
    return new Baseline(target, folds, path, fit, curvatures, clipping, laws);
  }

  private List<WorkingResponse> working(ColumnStore x) {
    return WorkingResponse.of(target, fit.scores(x));
  }

  /** A proxy hides its term from the first search, so the search is told where to look. */
  private Baseline withProxies(Features features, Run run) {
    ColumnStore x = features.store();
    // A weight below its standard error cannot be selected.
    double least = Math.sqrt(Math.max(0, 1 - path.explained()) / x.rows());
    ConditionalLaws checked =
        laws.checking(Vectors.floats(fit.sizes(x.width())), (float) least, run);
    int[] parents = checked.proxies().parents();
    List<Curvature> found =
        parents.length == 0
            ? curvatures
            : fit.curvatures(laws.screen(), x, target, parents, true, run);
    return new Baseline(target, folds, path, fit, found, clipping, checked);
  }

  /** The curves, steps and products that the Lasso lacks. */
  List<Term> terms() {
    return Curvature.termsOf(curvatures);
  }

  /** Whether the Lasso's form is right, as far as the searches can tell. */
  boolean isStraight() {
    return curvatures.stream().noneMatch(Curvature::isPresent);
  }

  /**
   * The doubt about the features whose curved dependence on other columns moves the target far more
   * than their own variation does. A true feature's effect is the same along both. A copy of a
   * curve has an effect only along the curve, and is selected for what its model misses of that.
   */
  List<Doubt> copies(List<Unit> units, List<List<NodewiseFit>> means) {
    ColumnStore x = laws.features().store();
    List<WorkingResponse> working = working(x);
    double[][] weights = fit.dense(x.width());
    List<String> suspects = new ArrayList<>();
    for (int u = 0; u < units.size(); u++) {
      int[] columns = units.get(u).columns();
      NodewiseFit mean = means.get(u).get(0);
      if (columns.length == 1
          && mean.strained()
          && IntStream.range(0, weights.length)
              .anyMatch(k -> isCopy(x, columns[0], mean, weights[k][columns[0]], working.get(k)))) {
        suspects.add(units.get(u).name());
      }
    }
    return Doubt.about(
        suspects,
        "some of these features may only copy a curve or product of other columns",
        "These features follow a curve or product of other columns, and the target goes with that more than with the features themselves, so they may be selected falsely; leave them out and run again");
  }

  private static boolean isCopy(
      ColumnStore x, int column, NodewiseFit mean, double weight, WorkingResponse fit) {
    float[] fitted = mean.mean(x::column, x.rows());
    float[] effect = fit.residual().clone();
    Vectors.axpy((float) weight, x.column(column), effect);
    List<float[]> vectors =
        new ArrayList<>(
            List.of(fitted, Vectors.minus(x.column(column), fitted), Vectors.ones(x.rows())));
    Collections.addAll(vectors, x.columns(mean.neighbours()));
    vectors.add(effect);
    List<float[]> weighted = vectors.stream().map(fit::weigh).toList();
    ForwardSelection apart = new ForwardSelection(weighted, vectors.size() - 1);
    List<float[]> together = new ArrayList<>(weighted.subList(1, weighted.size()));
    together.set(0, fit.weigh(x.column(column)));
    double gain = new ForwardSelection(together, together.size() - 1).rss() - apart.rss();
    double[] slopes = apart.weights();
    return weight != 0 && gain * x.rows() > UNEQUAL * apart.rss() && slopes[1] / slopes[0] < WEAKER;
  }

  /** What was done, in the notes of a result. */
  Inference annotate(Inference found) {
    Inference noted = found.noting(Map.of("scheme", Text.label(Scheme.ALL_ROWS)));
    int paired = laws.screen().paired();
    if (paired < laws.features().store().width()) {
      noted =
          noted.noting(
              Map.of("products", Text.format("sought among %,d screened columns", paired)));
    }
    return clipping.count() == 0
        ? noted
        : noted.warning(
            List.of(
                Text.format(
                    "The target has outliers or heavy tails, so in %s it was cut back towards the fitted model; the share explained and the increases in loss are those of the target so cut.",
                    Text.count(clipping.count(), "row"))));
  }
}
