package io.eknockoff.method.loss;

import io.eknockoff.data.Target;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.flexible.Contenders;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.runtime.Run;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Method {@code loss} on all rows. With the Lasso that is the {@link DistilledCrt}. The learner
 * {@link Auto} takes the {@link FlexibleCrt} if the {@link Baseline} lacks a term, unless the
 * flexible model predicts held-out rows worse. It always does if the baseline has a lack of fit,
 * which only that test allows for.
 */
record AllRows(ConditionalLaws laws, Optional<CutFeatures> cut, Lasso lasso, boolean chooses)
    implements Procedure.Tester {
  @Override
  public Inference test(Target target, Run run) {
    Baseline.Line line = Baseline.Line.fit(lasso, target, laws, run);
    Optional<Baseline.Line> other = cut.flatMap(table -> table.insteadOf(line, lasso, run));
    return test(Baseline.of(other.orElse(line), lasso, run), run)
        .warning(other.isPresent() ? cut.orElseThrow().notes() : List.of());
  }

  private Inference test(Baseline baseline, Run run) {
    Map<String, String> choice =
        new HashMap<>(chooses ? Map.of(Contenders.MODEL, "straight") : Map.of());
    if (chooses && (baseline.lacksFit() || !baseline.terms().isEmpty())) {
      CrossFits fits = CrossFits.of(lasso, baseline, run.fixed());
      choice.putAll(fits.choice());
      if (fits.isFlexible()) {
        return baseline
            .annotate(FlexibleCrt.test(lasso, baseline, fits, run.fixed()))
            .warning(Contenders.warnings())
            .noting(choice);
      }
    }
    return baseline.annotate(new DistilledCrt(lasso, baseline).test(run)).noting(choice);
  }

  @Override
  public boolean isSeeded() {
    return false;
  }
}
