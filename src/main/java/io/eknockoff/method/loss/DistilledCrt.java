package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.lasso.LassoPath;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.Scheme;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;

/**
 * Method {@code loss} on all rows, for the Lasso: the distilled conditional randomization test
 * (Liu, Katsevich, Janson and Ramdas, 2022), made selective.
 *
 * <p>For each feature x that the Lasso uses, refit without it. Let r be the refit's residual and e
 * the feature, both less their least-squares fit on the refit's columns, x's neighbours and the
 * {@link Guards}. The {@link ScoreTest} is on t = e'r. The Lasso takes x in exactly when |x'(y -
 * refit)| passes n lambda, so the p-value is conditioned on that, and only the used features need
 * correcting for.
 *
 * <p>Guarantee: asymptotic, if the target's model or the feature's is right and both are sparse.
 * Cost: n p s + n s^2 for s used features.
 */
record DistilledCrt(Features features, Lasso lasso, ConditionalLaws laws)
    implements Procedure.Tester {
  @Override
  public Inference test(Target target, Run run) {
    ColumnStore x = features.store();
    LassoPath path = lasso.path(x, target, features.adjustedColumns(), run.child("learner", 0));
    LinearFit fit = lasso.choose(path);
    double[] sizes = fit.sizes(x.width());
    List<Unit> used =
        features.tested().stream().filter(unit -> unit.has(j -> sizes[j] > 0)).toList();
    List<LinearFit> refits = path.without(fit, used.stream().map(Unit::columns).toList());
    List<List<NodewiseFit>> means = laws.means(used, run);
    try (Scope scope = new Scope()) {
      List<WorkingModel> models = WorkingModel.of(x, target, fit, scope);
      Map<String, TestResult> results = new ConcurrentHashMap<>();
      IntFunction<TestResult> test =
          u -> test(target, models, used.get(u), refits.get(u), means.get(u));
      Iterator<TestResult> tested = run.map("Tests", used.size(), test).iterator();
      used.forEach(unit -> results.put(unit.name(), tested.next()));
      return new Inference(results, Unit.namesOf(used), 0, path.explained())
          .warning(Guards.ofFeatures(x.rows(), used, means, results))
          .warning(Guards.ofTarget(x.rows(), fit, path.explained(), results))
          .noting(Map.of("scheme", Text.label(Scheme.ALL_ROWS)))
          .noting(Map.of("penalty", Text.format("%.4g", fit.penalty())));
    }
  }

  /** One score test for each of the unit's columns and each of the model's linear scores. */
  private TestResult test(
      Target target,
      List<WorkingModel> models,
      Unit unit,
      LinearFit refit,
      List<NodewiseFit> means) {
    ColumnStore x = features.store();
    float[][] scores = refit.scores(x);
    float[][] fitted = target.family().mean(scores);
    List<ScoreTest> parts = new ArrayList<>();
    double explained = 0;
    for (int k = 0; k < models.size(); k++) {
      WorkingModel model = models.get(k);
      float[] residual = Vectors.minus(model.response(), fitted[k]);
      List<List<float[]>> guards = Guards.controls(x, model, unit, means, scores[k]);
      List<float[]> distilled = new ArrayList<>();
      float[] ofTarget = residual;
      for (int c = 0; c < means.size(); c++) {
        float[] column = x.column(unit.columns()[c]);
        int[] given =
            Indices.union(refit.columns(), means.get(c).neighbours(), features.adjustedColumns());
        Projection.Residuals rest = model.residuals(given, guards.get(c), column, residual);
        ofTarget = rest.vectors().get(1);
        double product = Vectors.dot(column, residual);
        Optional<ScoreTest> part = ScoreTest.of(rest, model, product, x.rows() * refit.penalty());
        part.ifPresent(parts::add);
        part.ifPresent(any -> distilled.add(rest.vectors().get(0)));
      }
      distilled.add(ofTarget);
      explained +=
          Vectors.dot(ofTarget, ofTarget)
              - new ForwardSelection(distilled, distilled.size() - 1).rss();
    }
    return combine(target, parts, means.size() * models.size() == 1, Math.max(0, explained));
  }

  private static TestResult combine(
      Target target, List<ScoreTest> parts, boolean single, double explained) {
    if (parts.isEmpty()) {
      return new TestResult(0, 1, 0, 0);
    }
    double toLoss =
        target.family().lossPerChiSquared() * Math.pow(target.scaling().scale(), 2) / target.rows();
    if (single) {
      ScoreTest only = parts.get(0);
      double[] ends =
          target.family().isLinear()
              ? only.explainedInterval()
              : new double[] {Double.NaN, Double.NaN};
      int sign = (int) Math.signum(only.sum());
      return new TestResult(
          only.z(),
          only.selectivePValue(),
          explained * toLoss,
          ends[0] * toLoss,
          ends[1] * toLoss,
          sign);
    }
    // The unit is used if any part would be taken in, so the likeliest bounds that chance from
    // below.
    double entry = parts.stream().mapToDouble(ScoreTest::chanceOfEntry).max().orElseThrow();
    double simes = Tails.simes(parts.stream().mapToDouble(ScoreTest::plainPValue).toArray());
    double z = parts.stream().mapToDouble(part -> Math.abs(part.z())).max().orElseThrow();
    return new TestResult(z, Math.min(1, simes / entry), explained * toLoss, 0);
  }
}
