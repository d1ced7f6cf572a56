package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Outliers;
import io.eknockoff.family.Likelihood;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.learner.lasso.PenaltyPath;
import io.eknockoff.method.Inference;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.LackOfFit;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.regression.RankColumns;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Method {@code loss} on all rows, for a target with curves, steps or products.
 *
 * <p>The Lasso is fitted on a {@link Basis}, and refitted without all that a feature is part of.
 * What is left of the target is tested along the feature's {@link Directions}. Both are first
 * cleared of what the other columns can say: the refit's columns, the flexible model's prediction
 * with the feature replaced, the feature's neighbours with their curves, and the {@link Guards}.
 * Where there is a {@link LackOfFit}, that is done by generalised least squares.
 *
 * <p>Every feature is corrected for, so no p-value is conditioned on a selection. One that no fit
 * uses and no screen shows is not tested, and has p-value 1. Guarantee: asymptotic, if the errors
 * of the target's model and the feature's are small in their product.
 */
final class FlexibleCrt implements SetTests {
  private static final int BENT_NEIGHBOURS =
      3; // the nearest; the feature's own mean stands for the rest
  private static final int MOST_PARTNERS = 4; // each costs a direction and two controls
  private static final double SAME_SIGNAL = 0.8; // a correlation from which two leads share a set

  private final Features features;
  private final ColumnStore x;
  private final Baseline baseline;
  private final RankColumns ranks;
  private final Basis basis;
  private final PenaltyPath path;
  private final LinearFit fit;
  private final List<WorkingModel> models;
  private final List<WorkingModel> whitened;
  private final StandIns standIns;
  private final List<Optional<BentIndex>> indices;

  private FlexibleCrt(Lasso lasso, Baseline baseline, Scope scope, Run run) {
    this.baseline = baseline;
    features = baseline.laws().features();
    x = features.store();
    ranks = baseline.laws().screen().ranksOf(x);
    basis = Basis.of(baseline, ranks, run);
    indices = BentIndex.of(baseline);
    Target target = baseline.target();
    // Classes can be separated, so there every term keeps its penalty.
    int[] free =
        Indices.union(
            features.adjustedColumns(), target.family().isLinear() ? basis.terms() : new int[0]);
    path = baseline.path(basis.store(), free, run).shallow();
    fit = lasso.choose(path);
    models = WorkingModel.of(basis.store(), baseline, fit, basis.closure(), scope);
    whitened =
        IntStream.range(0, models.size())
            .mapToObj(k -> whitened(k, new int[0], scope).orElse(models.get(k)))
            .toList();
    standIns =
        StandIns.find(
            baseline.laws(),
            baseline.fit(),
            WorkingModel.of(x, baseline, baseline.fit(), new int[0], scope),
            run);
  }

  /** A score's model under a whitening that does not see some columns; empty if it needs none. */
  private Optional<WorkingModel> whitened(int score, int[] hidden, Scope scope) {
    return baseline
        .lacks()
        .get(score)
        .filter(lack -> baseline.mendsFit())
        .map(lack -> models.get(score).whitened(lack.whitening(hidden), scope));
  }

  /** The columns that are asked for are tested even if nothing here speaks for them. */
  static Inference test(Lasso lasso, Baseline baseline, CrossFits fits, int[] asked, Run run) {
    try (Scope scope = new Scope()) {
      return new FlexibleCrt(lasso, baseline, scope, run).conclude(fits, asked, run);
    }
  }

  private Inference conclude(CrossFits fits, int[] asked, Run run) {
    CrossFits.Predictions predicted = fits.replace(run);
    BitSet wanted = new BitSet();
    Arrays.stream(
            Indices.union(
                basis.expansion().sources(Indices.union(fit.columns(), basis.terms())),
                baseline.fit().columns(),
                basis.curved(),
                asked))
        .forEach(wanted::set);
    List<Unit> family = features.varied();
    List<Unit> units =
        family.stream()
            .filter(unit -> unit.has(wanted::get) || predicted.replaced().containsKey(unit.name()))
            .toList();
    List<List<NodewiseFit>> means = baseline.laws().means(units, run);
    List<LinearFit> refits = refits(units.stream().map(Unit::columns).toList(), true);
    List<TestResult> found =
        run.map(
            "Tests", units.size(), u -> test(units.get(u), refits.get(u), means.get(u), predicted));
    Map<String, TestResult> results = new HashMap<>();
    IntStream.range(0, units.size()).forEach(u -> results.put(units.get(u).name(), found.get(u)));
    // A learner is chosen for shapes that the search for terms may not know.
    Placement placement =
        fits.isChosen() ? Placement.byTests(baseline, standIns) : Placement.of(baseline, standIns);
    return placement
        .addTo(
            new Inference(results, Unit.namesOf(family), 0, fits.explained()),
            this,
            leads(results),
            run)
        .doubting(baseline.mendsFit() ? List.of() : baseline.doubtsOfFit())
        .doubting(CurvedCopies.among(baseline, units, means))
        // The test is right if either model is. The target's is in doubt if its search was cut
        // short, or if the caller chose a learner for shapes that the search may not know.
        .doubting(
            !fits.isChosen() && baseline.curvatures().stream().allMatch(Curvature::complete)
                ? List.of()
                : Guards.ofFeatures(units, means, results))
        .warning(Guards.ofRounding(baseline.path().explained()));
  }

  /**
   * One column for each signal: the terms', the straight model's, and the terms' copies. A feature
   * with evidence of its own does not speak for its neighbours, which may carry another signal.
   */
  private int[] leads(Map<String, TestResult> results) {
    int[] alone = Unit.columnsOf(NeighbourSets.notable(features, results, 1));
    List<Integer> leads = new ArrayList<>();
    for (int j :
        Indices.union(Term.columnsOf(baseline.terms()), standIns.promising(), baseline.copies())) {
      if (leads.stream()
          .allMatch(k -> ArrayUtils.contains(alone, k) || x.closeness(j, k) < SAME_SIGNAL)) {
        leads.add(j);
      }
    }
    return leads.stream().mapToInt(j -> j).toArray();
  }

  private List<LinearFit> refits(List<int[]> sets, boolean exact) {
    return path.without(fit, sets.stream().map(basis.expansion()::involving).toList(), exact);
  }

  @Override
  public List<Double> testFirsts(
      List<int[]> sets, List<int[]> masked, List<List<NodewiseFit>> means, Run run) {
    List<LinearFit> refits = refits(sets, false);
    return run.map(
        sets.size(),
        s ->
            joined(
                outcomes(
                    new Hidden(masked.get(s), sets.get(s), 1, means.get(s)),
                    refits.get(s),
                    k -> List.of(),
                    k -> new float[x.rows()])));
  }

  private TestResult test(
      Unit unit, LinearFit refit, List<NodewiseFit> means, CrossFits.Predictions predicted) {
    List<Directions.Outcome> parts =
        outcomes(
            new Hidden(unit.columns(), unit.columns(), means.size(), means),
            refit,
            k -> List.of(predicted.without(unit)[k]),
            k -> predicted.effect(unit, k));
    List<List<Spread.Part>> lines =
        Indices.batches(parts, means.size()).stream()
            .map(score -> score.stream().flatMap(part -> part.line().stream()).toList())
            .toList();
    double p = Spread.beside(joined(parts), lines);
    TestResult held = HeldOutTest.result(predicted.tallies(), unit.name(), 0);
    return new TestResult(
        Tails.quantile(p / 2),
        p,
        held.increase(),
        held.low(),
        held.high(),
        parts.size() == 1 ? parts.get(0).sign() : 0);
  }

  private static double joined(List<Directions.Outcome> parts) {
    return Tails.simes(parts.stream().mapToDouble(Directions.Outcome::pValue).toArray());
  }

  /**
   * Columns that a test does not see.
   *
   * @param masked those that stand at their {@code means}, of which the first {@code tested} are
   */
  private record Hidden(int[] masked, int[] all, int tested, List<NodewiseFit> means) {}

  /** One test for each tested column and each of the model's linear scores. */
  private List<Directions.Outcome> outcomes(
      Hidden hidden,
      LinearFit refit,
      IntFunction<List<float[]>> predicted,
      IntFunction<float[]> learned) {
    float[][] scores = refit.scores(basis.store());
    Likelihood refitted = baseline.target().at(scores);
    float[][] residuals =
        baseline.clipping().residuals(baseline.target(), hidden.all, scores, refitted);

    List<Directions.Outcome> parts = new ArrayList<>();
    for (int k = 0; k < models.size(); k++) {
      try (Scope scope = new Scope()) {
        boolean sees = baseline.lacks().get(k).filter(lack -> lack.uses(hidden.all)).isPresent();
        WorkingModel model =
            sees ? whitened(k, hidden.all, scope).orElse(models.get(k)) : whitened.get(k);
        if (model.equals(models.get(k))) {
          model = model.near(basis.store(), refit, scores, scope);
        }
        boolean far = !model.target().equals(baseline.target());
        Likelihood fitted = far ? model.target().at(scores) : refitted;
        float[] residual = far ? fitted.residual(k) : residuals[k];
        List<List<float[]>> guards =
            Guards.controls(
                x,
                model.curvature().involving(hidden.all),
                false,
                hidden.masked,
                hidden.means,
                scores[k]);
        Optional<float[]> slope =
            indices.get(k).map(index -> index.slope(x, hidden.all, hidden.masked, hidden.means));
        for (int c = 0; c < hidden.tested; c++) {
          int column = hidden.masked[c];
          NodewiseFit mean = hidden.means.get(c);
          List<float[]> controls = new ArrayList<>(guards.get(c));
          controls.addAll(predicted.apply(k));
          controls.addAll(baseline.laws().tangles().controls(x, column, mean, hidden.all));
          Directions directions = directions(column, mean, hidden.all, learned.apply(k), controls);
          int[] given = given(column, mean, refit, hidden.all);
          parts.add(
              directions.test(model, residual, given, controls, model.spreads(fitted, k), slope));
        }
      }
    }
    return parts;
  }

  /** The columns of the basis that a column is tested beside. */
  private int[] given(int column, NodewiseFit mean, LinearFit refit, int[] hidden) {
    return Indices.minus(
        Indices.union(
            refit.columns(),
            basis.closure(),
            mean.neighbours(),
            features.adjustedColumns(),
            standIns.sums().around(column)),
        basis.expansion().involving(hidden));
  }

  /** A column's directions. What the other columns can say of them is added to the controls. */
  private Directions directions(
      int column, NodewiseFit model, int[] hidden, float[] learned, List<float[]> controls) {
    RankColumns mean =
        new RankColumns(new DenseColumns(new float[][] {model.mean(x::column, x.rows())}));
    Stream.concat(
            mean.polynomials(0, Basis.FINE).stream(),
            Arrays.stream(Indices.first(model.neighbours(), BENT_NEIGHBOURS))
                .boxed()
                .flatMap(j -> ranks.polynomials(j, Basis.DEGREE).stream()))
        .limit(Math.max(Basis.DEGREE, x.rows() / Basis.ROWS_EACH))
        .forEach(controls::add);
    int[] own = {column};
    int[] partners =
        Term.columnsOf(baseline.terms().stream().filter(term -> term.involves(own)).toList());
    List<float[]> products = new ArrayList<>();
    for (int partner : Indices.first(Indices.minus(partners, hidden), MOST_PARTNERS)) {
      float[] other = ranks.column(partner);
      products.add(Vectors.times(ranks.column(column), other));
      Collections.addAll(controls, other, Vectors.times(mean.column(0), other));
    }
    // A few mistyped values would be all that the column itself shows.
    float[] line =
        Vectors.floats(Outliers.of(Vectors.doubles(x.column(column)), Outliers.MOST).cut());
    return new Directions(
        line, ranks.polynomials(column, Basis.FINE), learned, products, x.width());
  }
}
