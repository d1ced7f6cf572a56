package io.eknockoff.method.sign;

import io.eknockoff.control.Rule;
import io.eknockoff.control.SignTest;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Normality;
import io.eknockoff.diagnostics.OutlierCare;
import io.eknockoff.family.Counts;
import io.eknockoff.family.Cox;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Tallies;
import io.eknockoff.importance.Tally;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.Knockoffs;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.learner.Lasso;
import io.eknockoff.method.HoldOut;
import io.eknockoff.method.Inference;
import io.eknockoff.method.KnockoffOptions;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.Settings;
import io.eknockoff.method.TestResult;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Scope;
import java.nio.IntBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Method {@code sign}: the published E-Knockoff (Zhao, Chen et al., 2022), with ties counted on
 * neither side. On each of n2 held-out rows, T is the error with feature j replaced by its
 * knockoff, less the error without. W = (wins - losses) / (2 n2), and the p-value is the two-sided
 * binomial one of the untied rows.
 *
 * <p>Guarantee: given the features' true law, a null feature's wins are fair coin flips, so its
 * p-value is exact for any predictor and response. Knockoff+ also assumes that the features' signs
 * are independent. Cost: one fit, the law, and n2 s predictions for s used features.
 */
@Internal
public final class ErrorSigns implements Procedure {
  private final HoldOut holdOut;
  private final KnockoffOptions options;

  /** Reads the options. */
  public ErrorSigns(Settings settings) {
    holdOut = new HoldOut(settings);
    options =
        new KnockoffOptions(
            settings, Sampler.GAUSSIAN, Construction.CONDITIONAL, Normality::anyOdd);
  }

  @Override
  public List<Settings.Key<?>> options() {
    return Stream.concat(HoldOut.OPTIONS.stream(), KnockoffOptions.OPTIONS.stream()).toList();
  }

  @Override
  public List<Rule> rules(boolean repeated) {
    return repeated
        ? P_VALUE_RULES
        : Stream.concat(Stream.of(Rule.KNOCKOFF_PLUS), P_VALUE_RULES.stream()).toList();
  }

  @Override
  public String guarantee() {
    return "Each p-value is exact if the knockoffs come from the features' true distribution, and approximate with an estimated one.";
  }

  @Override
  public OutlierCare outliers() {
    return holdOut.outliers();
  }

  /** A feature that goes with the censoring or the exposure would win most rows. */
  @Override
  public List<String> ignored(Target target) {
    return target.family() instanceof Cox
        ? List.of("censoring")
        : target.family() instanceof Counts counts && counts.hasExposures()
            ? List.of("exposures")
            : target.design().parts();
  }

  @Override
  public void check(Target target) {
    holdOut.check(target);
  }

  @Override
  public Tester prepare(Features features, Scope owner, Run shared) {
    // The law of the latest training rows is kept for the next target.
    Scope scope = owner.child();
    Map<IntBuffer, Knockoffs> latest = new HashMap<>();
    return (target, run) -> {
      Split split = holdOut.split(target, run);
      IntBuffer key = IntBuffer.wrap(options.isEstimated() ? split.train() : new int[0]);
      if (!latest.containsKey(key)) {
        latest.clear();
        scope.close();
      }
      Knockoffs knockoffs =
          latest.computeIfAbsent(
              key, rows -> options.fit(features, split.train(), features.varied(), scope, run));
      Dataset data = Dataset.of(features, Lasso.tuned(Dataset.of(features, target), run));
      Rows held = Rows.of(data, split.test());
      return test(knockoffs, data.take(split.train()), engine -> engine.tally(held, run), run);
    };
  }

  @Override
  public SampleTester inPortions() {
    return (sample, scorer, scope, run) -> {
      Features x = sample.features();
      return test(
          options.fit(x, Indices.range(x.rows()), x.varied(), scope, run), sample, scorer, run);
    };
  }

  private Inference test(
      Knockoffs knockoffs, Dataset train, Function<Engine, Tallies> scorer, Run run) {
    HoldOut.Fit fit = holdOut.fit(train, null, true, run.child("learner", 0));
    Tallies tallies = scorer.apply(fit.engine(fit.used(), knockoffs.of(fit.used(), run)));
    long n = tallies.rows();
    Map<String, TestResult> results = new HashMap<>();
    for (Unit unit : fit.used()) {
      Tally t = tallies.byUnit().getOrDefault(unit.name(), Tally.TIED);
      double w = (t.wins() - t.losses()) / (2.0 * n);
      double p = SignTest.pValue(t.wins(), t.losses());
      results.put(unit.name(), new TestResult(w, p, t.sum() / n, fit.direction(unit)));
    }
    List<String> family = Unit.namesOf(knockoffs.features().tested());
    return fit.annotate(
            new Inference(results, family, SignTest.pValue(n, 0), tallies.explained()),
            knockoffs.features())
        .doubting(knockoffs.misfit(fit.used()))
        .noting(knockoffs.details())
        .noting(Map.of("held-out rows", Long.toString(n)));
  }
}
