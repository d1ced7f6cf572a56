package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.family.Likelihood;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.learner.lasso.PenaltyPath;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.ForwardSelection;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.regression.Tangles;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The tests of {@link DistilledCrt} beside one fit, while the scope of its models lasts.
 *
 * @param leads the columns that the fit does not penalise, because they beat their stand-ins
 */
record Distillation(
    Features features,
    Target target,
    Clipping clipping,
    PenaltyPath path,
    LinearFit fit,
    int[] leads,
    Sums sums,
    Tangles tangles,
    List<WorkingModel> models,
    Conditioning conditioning)
    implements SetTests {
  private boolean screened() {
    return conditioning == Conditioning.SELECTIVE;
  }

  /** The result of each unit, given its columns' means. */
  List<TestResult> test(List<Unit> units, List<List<NodewiseFit>> means, Run run) {
    List<LinearFit> refits = path.without(fit, units.stream().map(Unit::columns).toList(), true);
    return run.map("Tests", units.size(), u -> test(units.get(u), refits.get(u), means.get(u)));
  }

  @Override
  public List<Double> testFirsts(
      List<int[]> sets, List<int[]> masked, List<List<NodewiseFit>> means, Run run) {
    // No p-value of a set is conditioned on the Lasso's choice.
    List<LinearFit> refits = path.without(fit, sets, false);
    return run.map(
        sets.size(),
        s -> {
          List<ScoreTest> parts =
              score(masked.get(s), sets.get(s), 1, refits.get(s), means.get(s)).parts;
          return Tails.simes(parts.stream().mapToDouble(ScoreTest::plainPValue).toArray());
        });
  }

  private TestResult test(Unit unit, LinearFit refit, List<NodewiseFit> means) {
    Scores scores = score(unit.columns(), unit.columns(), means.size(), refit, means);
    return combine(scores, means.size() * models.size() == 1);
  }

  /** Why a column is in the fit: its product with a residual passed a limit. */
  private record Entry(double product, double limit) {
    double margin() {
      return Math.abs(product) - limit;
    }
  }

  /** A lead is in the fit only because it explains its signal better than any rival does. */
  private Entry asLead(int score, int lead, int[] rivals) {
    ColumnStore x = features.store();
    float[][] scores = fit.scores(x);
    int place = ArrayUtils.indexOf(fit.columns(), lead);
    for (int k = 0; k < scores.length && place >= 0; k++) {
      Vectors.axpy((float) -fit.weights()[k][place], x.column(lead), scores[k]);
    }
    float[] residual = target.at(scores).residual(score);
    int[] penalised = Indices.minus(rivals, Indices.union(leads, features.adjustedColumns()));
    double best =
        Arrays.stream(penalised)
            .mapToDouble(j -> Math.abs(Vectors.dot(x.column(j), residual)))
            .max()
            .orElse(0);
    return new Entry(Vectors.dot(x.column(lead), residual), best);
  }

  private record Scores(List<ScoreTest> parts, List<List<Spread.Part>> spread, double explained) {}

  /**
   * One score test for each of the first so many columns and each of the model's linear scores,
   * given none of the hidden.
   */
  private Scores score(
      int[] columns, int[] hidden, int count, LinearFit refit, List<NodewiseFit> means) {
    try (Scope scope = new Scope()) {
      return score(columns, hidden, count, refit, means, scope);
    }
  }

  private Scores score(
      int[] columns,
      int[] hidden,
      int count,
      LinearFit refit,
      List<NodewiseFit> means,
      Scope scope) {
    ColumnStore x = features.store();
    float[][] scores = refit.scores(x);
    List<WorkingModel> near =
        models.stream().map(model -> model.near(x, refit, scores, scope)).toList();
    boolean far = !near.equals(models);
    Likelihood refitted = target.at(scores);
    float[][] entering = clipping.residuals(target, hidden, scores, refitted);
    Likelihood fitted = far ? near.get(0).target().at(scores) : refitted;
    List<ScoreTest> parts = new ArrayList<>();
    List<List<Spread.Part>> spread = new ArrayList<>();
    double explained = 0;
    List<int[]> summed =
        Arrays.stream(columns)
            .limit(count)
            .mapToObj(j -> Indices.minus(sums.around(j), hidden))
            .toList();
    for (int k = 0; k < models.size(); k++) {
      WorkingModel model = near.get(k);
      float[] residual = far ? fitted.residual(k) : entering[k];
      float[] spreads = model.spreads(fitted, k);
      boolean straight = target.family().isLinear() && !model.curvature().isPresent();
      List<List<float[]>> guards =
          Guards.controls(x, model.curvature(), straight, columns, means, scores[k]);
      List<Spread.Part> own = new ArrayList<>();
      float[] ofTarget = residual;
      double raw = 0;
      double white = 0;
      for (int c = 0; c < count; c++) {
        float[] column = x.column(columns[c]);
        int[] given =
            Indices.union(
                refit.columns(),
                means.get(c).neighbours(),
                features.adjustedColumns(),
                summed.get(c));
        List<float[]> controls = new ArrayList<>(guards.get(c));
        controls.addAll(tangles.controls(x, columns[c], means.get(c), hidden));
        Projection.Residuals rest = model.residuals(given, controls, List.of(column), residual);
        ofTarget = rest.vectors().get(1);
        double product = Vectors.dot(column, entering[k]);
        Entry entry = new Entry(product, x.rows() * refit.penalty());
        if (screened() && ArrayUtils.contains(leads, columns[c])) {
          Entry asLead = asLead(k, columns[c], given);
          entry = asLead.margin() < entry.margin() ? asLead : entry;
        }
        // Another dispersion puts the residual on another scale than the Lasso's.
        double scale = far && product != 0 ? Vectors.dot(column, residual) / product : 1;
        float[] left = rest.vectors().get(0);
        if (Tuning.whitens(target)) {
          float[] unwhitened =
              Vectors.times(
                  model.metric().roots(),
                  Vectors.centre(Vectors.minus(column, means.get(c).mean(x::column, x.rows()))));
          raw += Vectors.dot(unwhitened, unwhitened);
          white += Vectors.dot(left, left);
        }
        Optional<ScoreTest> part =
            ScoreTest.of(rest, model, scale * entry.product, Math.abs(scale) * entry.limit)
                .map(test -> test.pooling(target, left, spreads));
        part.ifPresent(parts::add);
        part.ifPresent(test -> own.add(new Spread.Part(test.plainPValue(), left)));
      }
      spread.add(own);
      List<float[]> distilled = new ArrayList<>(own.stream().map(Spread.Part::left).toList());
      distilled.add(ofTarget);
      // The effect is estimated on whitened rows, but the loss is that of the rows as they are.
      explained +=
          (white > 0 ? raw / white : 1)
              * (Vectors.dot(ofTarget, ofTarget)
                  - new ForwardSelection(distilled, distilled.size() - 1).rss());
    }
    return new Scores(parts, spread, Math.max(0, far ? deviance(refitted) : explained));
  }

  /** The chi-squared of the likelihood ratio, where a score's would be far from it. */
  private double deviance(Likelihood refitted) {
    Likelihood whole = target.at(fit.scores(features.store()));
    float[] weights = target.weights();
    return 2
        * IntStream.range(0, weights.length)
            .mapToDouble(i -> weights[i] * (refitted.loss(i) - whole.loss(i)))
            .sum();
  }

  private TestResult combine(Scores scores, boolean single) {
    List<ScoreTest> parts = scores.parts;
    double explained = scores.explained;
    if (parts.isEmpty()) {
      return new TestResult(0, 1, 0, 0);
    }
    double toLoss =
        target.family().lossPerChiSquared() * Math.pow(target.scaling().scale(), 2) / target.rows();
    if (single) {
      ScoreTest only = parts.get(0);
      double[] ends =
          target.family().isLinear() && !target.design().dependence().isPresent()
              ? only.explainedInterval(screened(), target.rows())
              : new double[] {Double.NaN, Double.NaN};
      int sign = (int) Math.signum(only.sum());
      return new TestResult(
          screened() ? only.z() : Math.abs(only.z()),
          conditioning.alone(only),
          explained * toLoss,
          ends[0] * toLoss,
          ends[1] * toLoss,
          sign);
    }
    // The unit is used if any part would be taken in, so the likeliest bounds that chance from
    // below.
    double entry =
        screened() ? parts.stream().mapToDouble(ScoreTest::chanceOfEntry).max().orElseThrow() : 1;
    double simes = Tails.simes(parts.stream().mapToDouble(conditioning::asPart).toArray());
    double z = parts.stream().mapToDouble(part -> Math.abs(part.z())).max().orElseThrow();
    return new TestResult(
        z, Math.min(1, Spread.beside(simes, scores.spread) / entry), explained * toLoss, 0);
  }
}
