package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Marks;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.family.Likelihood;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.learner.lasso.PenaltyPath;
import io.eknockoff.learner.lasso.WhitenedPath;
import io.eknockoff.method.Inference;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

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
 * <p>The condition costs power where many features matter. So on a tall, narrow table with a
 * straight target every feature is tested, with no condition.
 *
 * <p>There is no condition either where rows are dependent or weighted, since the Lasso's threshold
 * is then not on the scale of the test.
 *
 * <p>If the target is straight, the Lasso is fitted a second time with no penalty on the leads that
 * {@link StandIns} found, so that their effects do not stay in the residual as noise. A few such
 * columns could separate a rare class, so there they keep their penalty unless the table is tall.
 *
 * <p>Guarantee: asymptotic, if the target's model or the feature's is right and both are sparse.
 * Cost: n p s + n s^2 for s used features.
 *
 * @param asked columns to test beside the fit's, if p-values must hold without any condition
 */
record DistilledCrt(Lasso lasso, Baseline baseline, Optional<int[]> asked) {
  private static final int TALL =
      10; // rows for each column, from which least squares loses under a tenth
  private static final double EVEN = 0.25; // the variance of two even classes
  private static final double RARE = 0.5; // the worth of a row with a class of 15%
  private static final int NARROW =
      300; // columns; to test more would cost over four times as much as screening

  Inference test(Run run) {
    Features features = baseline.laws().features();
    ColumnStore x = features.store();
    Target target = baseline.target();
    PenaltyPath path = baseline.path();
    LinearFit fit = baseline.fit();
    double explained = path.explained();
    try (Scope scope = new Scope()) {
      List<WorkingModel> models = WorkingModel.of(x, baseline, fit, new int[0], scope);
      StandIns standIns = StandIns.find(baseline.laws(), fit, models, run);
      boolean straight = baseline.isStraight();
      double worth = worth(target);
      boolean tall = width() <= Math.min(NARROW, x.rows() * worth / TALL);
      int[] leads = straight && (tall || worth >= RARE) ? standIns.evident() : new int[0];
      if (leads.length > 0) {
        path = baseline.path(x, Indices.union(features.adjustedColumns(), leads), run);
        fit = path.admitting(lasso.choose(path), standIns.entry());
        models = WorkingModel.of(x, baseline, fit, new int[0], scope);
      }
      Conditioning conditioning =
          asked.isPresent() || !target.design().isPlain()
              ? Conditioning.NONE
              : straight && tall ? Conditioning.LEANING : Conditioning.SELECTIVE;
      return conclude(
          new Distillation(
              features,
              target,
              baseline.clipping(),
              path,
              fit,
              leads,
              standIns.sums(),
              baseline.laws().tangles(),
              models,
              conditioning),
          standIns,
          explained,
          run);
    }
  }

  /** Without the marks of gaps, which the fit seldom uses. */
  private int width() {
    Features features = baseline.laws().features();
    return features.store().width() - Marks.of(features).size();
  }

  /** What a row is worth: 1 for a number or two even classes, and less with a rare class. */
  private static double worth(Target target) {
    Likelihood flat = target.at(target.constant());
    double least =
        IntStream.range(0, target.response().length)
            .mapToDouble(k -> Vectors.mean(flat.variances(k)))
            .min()
            .orElseThrow();
    return Math.min(1, least / EVEN);
  }

  private Inference conclude(Distillation tests, StandIns standIns, double explained, Run run) {
    Features features = tests.features();
    LinearFit fit = tests.fit();
    double[] sizes = fit.sizes(features.store().width());
    Arrays.stream(asked.orElse(new int[0])).filter(features::varies).forEach(j -> sizes[j] = 1);
    boolean selective = tests.conditioning() == Conditioning.SELECTIVE;
    IntPredicate wanted = selective || width() > NARROW ? j -> sizes[j] > 0 : features::varies;
    List<Unit> used = features.tested().stream().filter(unit -> unit.has(wanted)).toList();
    List<List<NodewiseFit>> means = baseline.laws().means(used, run);
    Map<String, TestResult> results = new HashMap<>();
    Iterator<TestResult> tested = tests.test(used, means, run).iterator();
    used.forEach(unit -> results.put(unit.name(), tested.next()));
    List<String> family =
        selective
            ? features.names().stream()
                .filter(name -> results.containsKey(name) || standIns.leads(name))
                .toList()
            : Unit.namesOf(features.varied());
    return Placement.of(baseline, standIns)
        .addTo(
            new Inference(results, family, 0, explained),
            tests,
            Indices.union(standIns.promising(), baseline.copies()),
            run)
        .doubting(baseline.doubtsOfFit())
        .doubting(CurvedCopies.among(baseline, used, means))
        // The test is right if either model is, so a strained feature matters only beside a curved
        // target.
        .doubting(baseline.terms().isEmpty() ? List.of() : Guards.ofFeatures(used, means, results))
        .warning(Guards.ofSaturation(features.rows(), fit))
        .warning(Guards.ofRounding(explained))
        .noting(
            tests.path() instanceof WhitenedPath
                ? Map.of("held-out fit", "on whitened rows")
                : Map.of())
        .noting(Map.of("penalty", Text.format("%.4g", fit.penalty())));
  }
}
