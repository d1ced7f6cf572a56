package io.eknockoff.method;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.List;

/**
 * How the evidence for each feature is gathered. The first two give p-values, and so control every
 * rate.
 */
public enum Method {
  /**
   * The default: tests the mean increase in loss when a feature is drawn afresh given the others.
   */
  LOSS,
  /**
   * The published E-Knockoff: a sign test on each held-out row's error, with and without a
   * knockoff.
   */
  SIGN,
  /** Model-X knockoffs with the Lasso coefficient difference. */
  MX,
  /** Fixed-X knockoffs with the signed maximum, for a linear model with more rows than columns. */
  FX,
  /** Model-X knockoffs with a paired-input network. */
  DEEPPINK,
  /**
   * Screening and a sparse precision on one half of the rows, and model-X knockoffs on the other.
   */
  RANK,
  /** Screening and knockoffs by projection correlation. */
  PC;

  /** Gathers the evidence for one target. */
  Findings run(Context context, Target target, Run run) {
    return switch (this) {
      case LOSS -> LossMethod.run(context, target, run);
      case SIGN -> SignMethod.run(context, target, run);
      case MX -> ModelX.lasso(context, target, run);
      case FX -> FixedX.run(context, target, run);
      case DEEPPINK -> ModelX.deepPink(context, target, run);
      case RANK -> ModelX.rank(context, target, run);
      case PC -> ProjectionCorrelation.run(context, target, run);
    };
  }

  /** Whether the method gives p-values. */
  public boolean hasPValues() {
    return this == LOSS || this == SIGN;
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
                  Settings.KNOCKOFFS,
                  Settings.SAMPLER,
                  Settings.CONSTRUCTION);
          case MX, DEEPPINK ->
              List.of(
                  Settings.COVARIANCE, Settings.KNOCKOFFS, Settings.SAMPLER, Settings.CONSTRUCTION);
          case FX -> List.of(Settings.CONSTRUCTION);
          case RANK ->
              List.of(
                  Settings.TRAIN_SHARE,
                  Settings.COVARIANCE,
                  Settings.SAMPLER,
                  Settings.CONSTRUCTION);
          case PC -> List.of(Settings.TRAIN_SHARE, Settings.SAMPLER, Settings.CONSTRUCTION);
        };
    return own.contains(key)
        || List.of(Settings.METHOD, Settings.GROUP_ABOVE, Settings.REPEATS).contains(key);
  }

  /** The rule that controls a rate: the chosen one if it suits this method, or the usual one. */
  @Internal
  public Rule rule(ErrorRate rate, boolean repeated) {
    List<Rule> usable = new ArrayList<>();
    if (this != LOSS && !repeated) {
      usable.add(Rule.KNOCKOFF_PLUS);
    }
    usable.addAll(
        hasPValues()
            ? List.of(
                Rule.BENJAMINI_HOCHBERG,
                Rule.BENJAMINI_YEKUTIELI,
                Rule.LEHMANN_ROMANO,
                Rule.ROMANO_SHAIKH)
            : List.of(repeated ? Rule.E_VALUES : Rule.JANSON_SU));
    usable.removeIf(rule -> !rule.controls(rate.kind()));
    String who = Text.label(this) + (repeated ? " with repeats" : "");
    if (usable.isEmpty()) {
      throw new InputException(
          "Method %s cannot control %s, because it gives no p-values; it can control the FDR, and methods loss and sign control every rate.",
          who, rate);
    }
    Rule rule = rate.rule().orElse(usable.get(0));
    if (!usable.contains(rule)) {
      throw new InputException(
          "Rule %s does not apply to method %s; choose from %s.",
          Text.label(rule), who, Text.list(usable.stream().map(Text::label).toList()));
    }
    return rule;
  }
}
