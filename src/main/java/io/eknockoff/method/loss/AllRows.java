package io.eknockoff.method.loss;

import io.eknockoff.data.Target;
import io.eknockoff.learner.Auto;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.flexible.Contenders;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Method {@code loss} on all rows. With the Lasso that is the {@link DistilledCrt}. The learner
 * {@link Auto} takes the {@link FlexibleCrt} if the {@link Baseline} lacks a term, unless the
 * flexible model predicts held-out rows worse. It always does if the baseline has a lack of fit,
 * which only that test allows for. Any other learner is the flexible model, and gives way to the
 * Lasso only if nothing shows a curve and the Lasso predicts better.
 */
record AllRows(ConditionalLaws laws, Optional<CutFeatures> cut, Learner learner)
    implements Procedure.Tester {
  private Lasso lasso() {
    return learner instanceof Lasso own ? own : Lasso.withDefaults();
  }

  @Override
  public Inference test(Target target, Run run) {
    return start(target, run).finish().apply(Optional.empty());
  }

  /** Fits the baseline, and leaves the tests for later. */
  Started start(Target target, Run run) {
    Lasso lasso = lasso();
    Baseline.Line given = Baseline.Line.fit(lasso, target, laws, run);
    Optional<Baseline.Line> other = cut.flatMap(table -> table.insteadOf(given, lasso, run));
    Baseline.Line line = other.orElse(given);
    Baseline baseline =
        Baseline.of(
            Refilling.of(line, run)
                .map(
                    better ->
                        Baseline.Line.fit(lasso, target, new ConditionalLaws(better, null), run))
                .orElse(line),
            lasso,
            run);
    return new Started(
        Indices.union(baseline.fit().columns(), Term.columnsOf(baseline.terms())),
        asked ->
            baseline
                .annotate(
                    learner instanceof Lasso || learner instanceof Auto
                        ? usual(baseline, asked, run)
                        : learned(baseline, asked, run))
                .warning(other.isPresent() ? cut.orElseThrow().notes() : List.of()));
  }

  private Inference usual(Baseline baseline, Optional<int[]> asked, Run run) {
    boolean chooses = learner instanceof Auto;
    Map<String, String> choice =
        new HashMap<>(chooses ? Map.of(Contenders.MODEL, "straight") : Map.of());
    if (chooses && (baseline.lacksFit() || !baseline.terms().isEmpty())) {
      CrossFits fits = CrossFits.of(lasso(), baseline, run.fixed());
      choice.putAll(fits.choice());
      if (fits.isFlexible()) {
        return FlexibleCrt.test(lasso(), baseline, fits, asked.orElse(new int[0]), run.fixed())
            .warning(Contenders.warnings())
            .noting(choice);
      }
    }
    return new DistilledCrt(lasso(), baseline, asked).test(run).noting(choice);
  }

  private Inference learned(Baseline baseline, Optional<int[]> asked, Run run) {
    CrossFits fits = CrossFits.by(learner, lasso(), baseline, run.fixed());
    if (fits.isFlexible()) {
      return fits.annotate(
          FlexibleCrt.test(lasso(), baseline, fits, asked.orElse(new int[0]), run.fixed()),
          learner);
    }
    String why =
        fits.isEmpty()
            ? "The rows are too few to fit this learner"
            : "The target shows no curve, and the Lasso predicts it better than this learner does";
    return fits.annotate(new DistilledCrt(lasso(), baseline, asked).test(run), learner)
        .warning(
            List.of(why + ", so the Lasso was tested; scheme blocks tests the learner alone."));
  }

  @Override
  public boolean isSeeded() {
    return false;
  }
}
