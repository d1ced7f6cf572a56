package io.eknockoff.method;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.knockoff.Exchangeability;
import io.eknockoff.learner.DeepPink;
import io.eknockoff.learner.Lasso;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Design;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Methods {@code mx}, {@code deeppink} and {@code rank}: one fit to the features and their
 * knockoffs together.
 */
final class ModelX {
  /** The leading columns whose knockoffs are checked. */
  private static final int CHECKED = 300;

  private ModelX() {}

  /**
   * Model-X knockoffs (Candes et al., 2018): W = |b| - |b of the knockoff| in a cross-validated
   * Lasso.
   */
  static Findings lasso(Context context, Target target, Run run) {
    return onAllRows(context, run, pairs -> lassoDifferences(pairs, target, run));
  }

  /**
   * DeepPINK (Lu et al., 2018): the same contrast of squared path weights in a paired-input
   * network.
   */
  static Findings deepPink(Context context, Target target, Run run) {
    return onAllRows(
        context,
        run,
        pairs ->
            pairs.differences(
                (design, free) ->
                    DeepPink.importances(
                        design.columns(), free.length, target, run.child("learner", 0)),
                run));
  }

  private static Findings onAllRows(
      Context context, Run run, Function<Pairs, Map<String, Double>> statistics) {
    int[] rows = Indices.range(context.design.rows());
    Knockoffs knockoffs = Knockoffs.shared(context, rows, run);
    Pairs pairs = knockoffs.pairs(rows, run.child("knockoffs", 0));
    List<String> warnings = new ArrayList<>(knockoffs.misfit(pairs.units()));
    int checked = Math.min(CHECKED, pairs.originals().length);
    if (warnings.isEmpty()
        && !Exchangeability.of(
                Arrays.copyOf(pairs.originals(), checked),
                Arrays.copyOf(pairs.copies(), checked),
                pairs.owners())
            .passes()) {
      warnings.add(
          "The knockoffs can be told from the features, so the error rate may exceed its level; try another sampler, or method loss.");
    }
    return Findings.ofSigns(context, statistics.apply(pairs), warnings, knockoffs.details());
  }

  private static Map<String, Double> lassoDifferences(Pairs pairs, Target target, Run run) {
    return pairs.differences((design, free) -> lassoSizes(design, target, free, run), run);
  }

  private static double[] lassoSizes(Design design, Target target, int[] free, Run run) {
    Lasso lasso = Lasso.withDefaults();
    return lasso
        .choose(lasso.path(design, target, free, run.child("learner", 0)))
        .sizes(design.width());
  }

  /**
   * In the style of RANK (Fan et al., 2020): one part of the rows screens and gives the precision,
   * the other tests.
   */
  static Findings rank(Context context, Target target, Run run) {
    Split split = HoldOut.split(context, target, 0.5, run);
    Dataset first = context.with(target).take(split.train());
    double[] sizes;
    try (Design design = new Design(first.features().values())) {
      sizes =
          lassoSizes(
              design, first.target(), first.features().adjustedColumns(), run.child("screen", 0));
    }
    List<Unit> kept =
        context.tested().stream()
            .filter(unit -> Arrays.stream(unit.columns()).anyMatch(j -> sizes[j] > 0))
            .toList();
    if (kept.isEmpty()) {
      return Findings.ofSigns(context, Map.of(), List.of(), Map.of());
    }
    try (Knockoffs knockoffs =
        new Knockoffs(context.features(), split.train(), kept, context.settings, run)) {
      return Findings.ofSigns(
          context,
          lassoDifferences(
              knockoffs.pairs(split.test(), run.child("knockoffs", 0)),
              target.take(split.test()),
              run),
          knockoffs.misfit(kept),
          knockoffs.details());
    }
  }
}
