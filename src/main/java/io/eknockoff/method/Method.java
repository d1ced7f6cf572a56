package io.eknockoff.method;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.List;

/** How the evidence for each feature is gathered. */
public enum Method {
  /**
   * The default: tests the mean increase in loss when a feature is drawn afresh given the others.
   */
  LOSS,
  /**
   * The published E-Knockoff: a sign test on each held-out row's error, with and without a
   * knockoff.
   */
  SIGN;

  /** Gathers the evidence for one target. */
  Findings run(Context context, Target target, Run run) {
    return switch (this) {
      case LOSS -> LossMethod.run(context, target, run);
      case SIGN -> SignMethod.run(context, target, run);
    };
  }

  /** Whether the method gives p-values. */
  @Internal
  public boolean hasPValues() {
    return true;
  }

  /** The rule that controls a rate: the chosen one if it suits this method, or the usual one. */
  @Internal
  public Rule rule(ErrorRate rate) {
    Rule rule =
        rate.rule()
            .orElse(
                rate.kind() != ErrorRate.Kind.FDR
                    ? Rule.LEHMANN_ROMANO
                    : this == LOSS ? Rule.BENJAMINI_HOCHBERG : Rule.KNOCKOFF_PLUS);
    if (this == LOSS && !rule.usesPValues()) {
      throw new InputException(
          "Rule %s needs statistics with fair signs, which method loss does not give; use its p-values or method sign.",
          Text.label(rule));
    }
    return rule;
  }

  boolean takes(Settings.Key<?> key) {
    List<Settings.Key<?>> own =
        switch (this) {
          case LOSS ->
              List.of(
                  Settings.LEARNER,
                  Settings.LOSS,
                  Settings.TRAIN_SHARE,
                  Settings.SCHEME,
                  Settings.FEATURE_MODEL);
          case SIGN ->
              List.of(
                  Settings.LEARNER,
                  Settings.LOSS,
                  Settings.TRAIN_SHARE,
                  Settings.COVARIANCE,
                  Settings.KNOCKOFFS);
        };
    return own.contains(key) || key.equals(Settings.METHOD) || key.equals(Settings.GROUP_ABOVE);
  }
}
