package io.eknockoff.method;

import io.eknockoff.data.Target;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Tallies;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * An analysis of more rows than memory holds. The predictor and the features' model are fitted on a
 * sample; the engine then scores all other rows, anywhere and in any portions, and the tallies add
 * up.
 */
@Internal
public final class Staged {
  private final Context context;
  private final HoldOut fitted;
  private final Engine engine;
  private final Run run;

  /** Fits on every row of the context. */
  public Staged(Context context, Target target, Run run) {
    check(context.settings);
    target.requireVaried();
    this.context = context;
    this.run = run;
    fitted = HoldOut.fit(context, context.with(target), null, run.child("learner", 0));
    engine =
        context.settings.method() == Method.LOSS
            ? LossMethod.engine(context, fitted, run)
            : SignMethod.engine(context, fitted, knockoffs(), run);
  }

  private Knockoffs knockoffs() {
    return Knockoffs.shared(context, Indices.range(context.design.rows()), run);
  }

  /** Refuses settings that need all rows at once. */
  public static void check(Settings settings) {
    settings.check();
    if ((settings.method() != Method.LOSS && settings.method() != Method.SIGN)
        || settings.get(Settings.SCHEME).orElse(Scheme.HOLD_OUT) != Scheme.HOLD_OUT) {
      throw new InputException(
          "Rows that come in portions need method loss with scheme hold-out, or method sign.");
    }
    if (settings.repeats() > 1
        || settings.get(Settings.SAMPLER).equals(Optional.of(Sampler.SEQUENTIAL))) {
      throw new InputException(
          "Repeats and sequential knockoffs do not apply to rows that come in portions.");
    }
    settings.refuse(Settings.KNOCKOFFS, "rows that come in portions");
    settings.refuse(
        Settings.TRAIN_SHARE, "rows that come in portions, where the sample's size is set");
  }

  /** What scores further rows. It can be serialised. */
  public Engine engine() {
    return engine;
  }

  /** The findings from the tallies of all scored rows. */
  public Findings conclude(Tallies tallies) {
    if (tallies.rows() == 0) {
      throw new InputException(
          "The sample holds every row, which leaves none to score; ask for a smaller one.");
    }
    Findings findings =
        context.settings.method() == Method.LOSS
            ? LossMethod.conclude(context, fitted, tallies, Scheme.HOLD_OUT, run)
            : SignMethod.conclude(context, fitted, knockoffs(), tallies);
    long sample = fitted.train().rows();
    List<String> warnings = new ArrayList<>(findings.warnings());
    // The two models' errors multiply to about 1 / sample, and the test resolves 1 / sqrt(rows).
    if (tallies.rows() > sample * sample / 400 && tallies.rows() > 4 * sample) {
      warnings.add(
          Text.format(
              "So many scored rows (%,d) can mistake the small errors of models fitted on %,d rows for signal; use a larger sample.",
              tallies.rows(), sample));
    }
    Map<String, String> details = new HashMap<>(findings.details());
    details.put(
        "rows",
        Long.toString(tallies.rows() + (context.settings.learner().isTrained() ? 0 : sample)));
    return findings.with(warnings, details);
  }
}
