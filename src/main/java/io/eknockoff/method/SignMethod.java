package io.eknockoff.method;

import io.eknockoff.control.SignTest;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Loss;
import io.eknockoff.importance.StandardLoss;
import io.eknockoff.importance.Tallies;
import io.eknockoff.importance.Tally;
import io.eknockoff.runtime.Run;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The published E-Knockoff (Zhao, Chen et al., 2022), with ties counted on neither side.
 *
 * <p>On each of n2 held-out rows, T is the error with feature j replaced by its knockoff, less the
 * error without. W = (wins - losses) / (2 n2), and the p-value is the two-sided binomial one of the
 * untied rows. Given the features' true law, a null feature's wins are exactly fair coin flips.
 */
final class SignMethod {
  private SignMethod() {}

  static Findings run(Context context, Target target, Run run) {
    Split split = HoldOut.split(context, target, 0.5, run);
    Dataset data = context.with(target);
    Knockoffs knockoffs = Knockoffs.shared(context, split.train(), run);
    HoldOut fitted = HoldOut.fit(context, data.take(split.train()), null, run.child("learner", 0));
    return conclude(
        context,
        fitted,
        knockoffs,
        engine(context, fitted, knockoffs, run).tally(Rows.of(data, split.test()), run));
  }

  static Engine engine(Context context, HoldOut fitted, Knockoffs knockoffs, Run run) {
    Loss loss =
        context
            .settings
            .get(Settings.LOSS)
            .orElse(fitted.train().target().isNumeric() ? StandardLoss.ABSOLUTE : StandardLoss.LOG);
    return fitted.engine(knockoffs.of(fitted.used(), run.child("knockoffs", 0)), loss);
  }

  static Findings conclude(Context context, HoldOut fitted, Knockoffs knockoffs, Tallies tallies) {
    Map<String, Finding> findings = new HashMap<>();
    for (Unit unit : fitted.used()) {
      Tally tally = tallies.byUnit().getOrDefault(unit.name(), Tally.TIED);
      findings.put(
          unit.name(),
          new Finding(
              (tally.wins() - tally.losses()) / (2.0 * tallies.rows()),
              SignTest.pValue(tally.wins(), tally.losses()),
              tally.sum() / tallies.rows(),
              Double.NaN,
              Double.NaN,
              fitted.direction(unit)));
    }
    List<String> warnings = fitted.warnings(context);
    warnings.addAll(knockoffs.misfit(fitted.used()));
    Map<String, String> details = new HashMap<>(knockoffs.details());
    details.put("held-out rows", Long.toString(tallies.rows()));
    return new Findings(
        findings,
        context.testedNames(),
        SignTest.pValue(tallies.rows(), 0),
        tallies.explained(),
        warnings,
        details);
  }
}
