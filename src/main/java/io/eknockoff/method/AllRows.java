package io.eknockoff.method;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.lasso.Family;
import io.eknockoff.lasso.LassoPath;
import io.eknockoff.lasso.LinearFit;
import io.eknockoff.learner.Lasso;
import io.eknockoff.regression.ColumnModel;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.Span;
import io.eknockoff.regression.Stepwise;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Method {@code loss} on all rows, for the Lasso: a distilled conditional randomization test (Liu,
 * Katsevich, Janson and Ramdas, 2022), made selective.
 *
 * <p>For each feature that the Lasso uses, refit without it. Remove from both the feature and the
 * refit's residual: the refit's columns, the feature's own model, and the response's curvature. The
 * test is on the products of what is left, and is right if either model is. The Lasso takes a
 * column in exactly when its product with that residual passes n lambda, so the p-value can be
 * conditioned on that, and only the used features need correcting for.
 */
final class AllRows {
  /**
   * A neighbour that explains less of a feature than this is left to the response's model, which
   * holds it if it matters. Controlling for every one would cost most of the power on linked
   * genotypes. A feature that mostly sums up many weak ones keeps them all.
   */
  private static final double LEAST_SHARE = 0.125;

  /** One score of the model, as a weighted least-squares problem. */
  private record Side(float[] response, float[] roots, Span span, Curvature curvature) {}

  private final float[][] table;
  private final Target target;
  private final Family family;
  private final double scale;
  private final int[] covariates;
  private final List<Side> sides = new ArrayList<>();

  private AllRows(Context context, Target target, LinearFit fit, Scope scope) {
    table = context.design.columns();
    this.target = target;
    family = Family.of(target);
    scale = target.scaling().scale();
    covariates = context.features().adjustedColumns();
    float[][] scores = fit.scores(table);
    float[][] means = family.means(scores);
    float[][] response = family.response(target);
    for (int k = 0; k < scores.length; k++) {
      float[] roots = target.isNumeric() ? Vectors.ones(target.rows()) : roots(means[k]);
      float[] working = working(response[k], means[k], roots);
      Vectors.axpy(1, scores[k], working);
      sides.add(
          new Side(
              response[k],
              roots,
              new Span(table, fit.columns(), roots, scope),
              Curvature.find(
                  table, fit.columns(), fit.weights()[k], working, roots, target.isNumeric())));
    }
  }

  static Findings run(Context context, Target target, Lasso lasso, Run run) {
    LassoPath path =
        lasso.path(
            context.design, target, context.features().adjustedColumns(), run.child("learner", 0));
    LinearFit fit = lasso.choose(path);
    double[] sizes = fit.sizes(context.design.width());
    List<Unit> used =
        context.tested().stream()
            .filter(unit -> Arrays.stream(unit.columns()).anyMatch(j -> sizes[j] > 0))
            .toList();
    List<LinearFit> refits = path.without(fit, used.stream().map(Unit::columns).toList());
    List<List<ColumnModel>> models = context.models.apart(used, LEAST_SHARE, run);
    Map<String, Finding> findings = new ConcurrentHashMap<>();
    try (Scope scope = new Scope()) {
      AllRows tests = new AllRows(context, target, fit, scope);
      run.forEach(
          "Tests",
          used.size(),
          u ->
              findings.put(
                  used.get(u).name(), tests.test(used.get(u), refits.get(u), models.get(u))));
    }
    List<String> warnings = new ArrayList<>(FeatureModels.misfit(used, models, findings));
    if (fit.columns().length > target.rows() * 0.8) {
      warnings.add(
          "The Lasso uses nearly as many columns as there are rows, which leaves little to test with; --scheme blocks may find more.");
    }
    return new Findings(
        findings,
        used.stream().map(Unit::name).toList(),
        0,
        path.explained(),
        warnings,
        Map.of(
            "scheme", Text.label(Scheme.ALL_ROWS), "penalty", Text.format("%.4g", fit.penalty())));
  }

  /** The square roots of a class's variances, kept away from zero. */
  private static float[] roots(float[] chances) {
    float[] roots = Vectors.minus(chances, Vectors.times(chances, chances));
    double floor = 1e-6 + 0.02 * Vectors.mean(roots);
    for (int i = 0; i < roots.length; i++) {
      roots[i] = (float) Math.sqrt(Math.max(0, roots[i]) + floor);
    }
    return roots;
  }

  /** The residual on the scale of the score. */
  private static float[] working(float[] response, float[] mean, float[] roots) {
    float[] residual = Vectors.minus(response, mean);
    for (int i = 0; i < residual.length; i++) {
      residual[i] /= roots[i] * roots[i];
    }
    return residual;
  }

  private Finding test(Unit unit, LinearFit refit, List<ColumnModel> models) {
    int n = target.rows();
    int[] columns = unit.columns();
    Map<Integer, float[]> masked = new HashMap<>();
    for (int c = 0; c < columns.length; c++) {
      masked.put(
          columns[c],
          Vectors.combine(models.get(c).weights(), models.get(c).regressors(j -> table[j], n)));
    }
    float[][] scores = refit.scores(table);
    float[][] means = family.means(scores);
    List<Association> associations = new ArrayList<>();
    double increase = 0;
    for (int k = 0; k < sides.size(); k++) {
      Side side = sides.get(k);
      List<float[]> curved =
          side.curvature.controls(j -> masked.getOrDefault(j, table[j]), scores[k]);
      float[] plain = Vectors.minus(side.response, means[k]);
      List<float[]> left = new ArrayList<>();
      float[] last = plain;
      for (int c = 0; c < columns.length; c++) {
        ColumnModel model = models.get(c);
        // A slight curve in the feature can only mislead if the response is curved too.
        int terms =
            target.isNumeric() && !side.curvature.isPresent()
                ? model.strong()
                : model.terms().size();
        List<float[]> controls =
            new ArrayList<>(
                model
                    .regressors(j -> table[j], n)
                    .subList(1 + model.neighbours().length, 1 + model.neighbours().length + terms));
        controls.addAll(curved);
        Span.Residuals rest =
            side.span.residuals(
                Indices.union(refit.columns(), model.neighbours(), covariates),
                controls,
                List.of(table[columns[c]], working(side.response, means[k], side.roots)));
        last = rest.vectors().get(1);
        Optional<Association> found =
            Association.of(
                rest,
                side.roots,
                target.isNumeric() ? 0 : 1,
                Vectors.dot(table[columns[c]], plain),
                n * refit.penalty());
        found.ifPresent(associations::add);
        found.ifPresent(any -> left.add(rest.vectors().get(0)));
      }
      left.add(last);
      increase += Vectors.dot(last, last) - new Stepwise(left, left.size() - 1).left();
    }
    return conclude(associations, columns.length * sides.size() == 1, Math.max(0, increase));
  }

  private Finding conclude(List<Association> associations, boolean single, double explained) {
    if (associations.isEmpty()) {
      return new Finding(0, 1, 0, Double.NaN, Double.NaN, 0);
    }
    // A fresh draw of the feature costs twice what leaving it out does; log loss is half a
    // chi-squared.
    double toLoss =
        (target.isNumeric() ? 2 * scale * scale : sides.size() == 1 ? 1 : 1 - 1.0 / sides.size())
            / target.rows();
    if (single) {
      Association only = associations.get(0);
      double[] interval =
          target.isNumeric() ? only.explainedInterval() : new double[] {Double.NaN, Double.NaN};
      return new Finding(
          only.z(),
          only.selectivePValue(),
          explained * toLoss,
          interval[0] * toLoss,
          interval[1] * toLoss,
          (int) Math.signum(only.sum()));
    }
    // The unit is used if any of its parts would be taken in, so the likeliest part bounds that
    // chance from below.
    double entry =
        associations.stream().mapToDouble(Association::chanceOfEntry).max().orElseThrow();
    double pValue =
        Math.min(
            1,
            Tails.simes(associations.stream().mapToDouble(Association::plainPValue).toArray())
                / entry);
    return new Finding(
        associations.stream().mapToDouble(part -> Math.abs(part.z())).max().orElseThrow(),
        pValue,
        explained * toLoss,
        Double.NaN,
        Double.NaN,
        0);
  }
}
