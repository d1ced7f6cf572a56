package io.eknockoff.method;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Replacer;
import io.eknockoff.importance.StandardLoss;
import io.eknockoff.importance.Tallies;
import io.eknockoff.importance.Tally;
import io.eknockoff.knockoff.CallersDraws;
import io.eknockoff.learner.Lasso;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The mean increase in loss when a feature is drawn afresh given the others, on rows that the model
 * has not seen.
 *
 * <p>With T the increase in one row, averaged over draws, z = sum T / sqrt(sum T^2), one-sided.
 * Over successive blocks each T still has mean zero given everything before it, so the sums add up.
 * The model is fitted on other rows, so only the features that it uses need correcting for.
 */
final class LossMethod {
  /** The shares of the rows after which a block ends; the first is only fitted on. */
  private static final double[] BLOCK_ENDS = {0.4, 0.6, 0.8, 1};

  private LossMethod() {}

  static Findings run(Context context, Target target, Run run) {
    Scheme scheme = context.settings.scheme();
    if (scheme == Scheme.ALL_ROWS && context.settings.learner() instanceof Lasso lasso) {
      return AllRows.run(context, target, lasso, run);
    }
    Dataset data = context.with(target);
    Tallies tallies = Tallies.NONE;
    List<HoldOut> fits = new ArrayList<>();
    for (Split split :
        scheme == Scheme.BLOCKS
            ? blocks(target, run)
            : List.of(HoldOut.split(context, target, 0.5, run))) {
      HoldOut fitted =
          HoldOut.fit(
              context,
              data.take(split.train()),
              fits.isEmpty() ? null : fits.get(fits.size() - 1),
              run.child("learner", fits.size()));
      tallies = tallies.plus(engine(context, fitted, run).tally(Rows.of(data, split.test()), run));
      fits.add(fitted);
    }
    return conclude(context, fits.get(fits.size() - 1), tallies, scheme, run);
  }

  private static List<Split> blocks(Target target, Run run) {
    int[] order = Split.order(target, run);
    return IntStream.range(1, BLOCK_ENDS.length)
        .mapToObj(
            b ->
                Split.at(
                    order,
                    0,
                    (int) (BLOCK_ENDS[b - 1] * order.length),
                    (int) (BLOCK_ENDS[b] * order.length)))
        .toList();
  }

  static Engine engine(Context context, HoldOut fitted, Run run) {
    Run draws = run.child("draws", 0);
    Replacer replacer =
        context
            .settings
            .get(Settings.FEATURE_MODEL)
            .<Replacer>map(
                model ->
                    new CallersDraws(
                        model, context.features().columns(), fitted.used(), draws.seed()))
            .orElseGet(() -> context.models.draws(fitted.used(), draws));
    return fitted.engine(
        replacer,
        context
            .settings
            .get(Settings.LOSS)
            .orElse(fitted.train().target().isNumeric() ? StandardLoss.SQUARED : StandardLoss.LOG));
  }

  static Findings conclude(Context context, HoldOut last, Tallies tallies, Scheme scheme, Run run) {
    List<Unit> used =
        context.tested().stream()
            .filter(unit -> tallies.byUnit().containsKey(unit.name()))
            .toList();
    Map<String, Finding> findings = new HashMap<>();
    double n = (double) tallies.rows();
    for (Unit unit : used) {
      Tally tally = Objects.requireNonNull(tallies.byUnit().get(unit.name()));
      // A rare value that happens to be absent from these rows shows in the draws, and not in T.
      double variance = Math.max(tally.squares(), tally.spread());
      double z = variance > 0 ? tally.sum() / Math.sqrt(variance) : 0;
      double margin =
          1.959964 * Math.sqrt(Math.max(0, variance - tally.sum() * tally.sum() / n)) / n;
      findings.put(
          unit.name(),
          new Finding(
              z,
              variance > 0 ? Tails.upper(z, Double.POSITIVE_INFINITY) : 1,
              tally.sum() / n,
              tally.sum() / n - margin,
              tally.sum() / n + margin,
              last.direction(unit)));
    }
    List<String> warnings = last.warnings(context);
    if (context.settings.get(Settings.FEATURE_MODEL).isEmpty()) {
      warnings.addAll(FeatureModels.misfit(used, context.models.chained(used, run), findings));
    }
    return new Findings(
        findings,
        used.stream().map(Unit::name).toList(),
        Tails.upper(Math.sqrt(n), Double.POSITIVE_INFINITY),
        tallies.explained(),
        warnings,
        Map.of("scheme", Text.label(scheme), "held-out rows", Long.toString(tallies.rows())));
  }
}
