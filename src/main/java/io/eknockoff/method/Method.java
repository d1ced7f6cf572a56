package io.eknockoff.method;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.method.deeppink.DeepPink;
import io.eknockoff.method.fx.FixedX;
import io.eknockoff.method.loss.LossIncrease;
import io.eknockoff.method.loss.UndeclaredDependence;
import io.eknockoff.method.mx.LassoDifference;
import io.eknockoff.method.pc.ProjectionCorrelation;
import io.eknockoff.method.rank.Rank;
import io.eknockoff.method.sign.ErrorSigns;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * How the evidence for each feature is gathered. The first two give p-values, and so control every
 * rate.
 */
@SuppressWarnings("ImmutableEnumChecker") // the functions hold no state
public enum Method {
  /** The default: tests the increase in loss when a feature is drawn afresh given the others. */
  LOSS(LossIncrease::new),
  /**
   * The published E-Knockoff: a sign test on each held-out row's error, with and without a
   * knockoff.
   */
  SIGN(ErrorSigns::new),
  /** Model-X knockoffs with the Lasso coefficient difference. */
  MX(LassoDifference::new),
  /** Fixed-X knockoffs with the signed maximum, for a linear model with more rows than columns. */
  FX(FixedX::new),
  /** Model-X knockoffs with a paired-input network. */
  DEEPPINK(DeepPink::new),
  /** Screening and a sparse precision on half of the rows; model-X knockoffs on the rest. */
  RANK(Rank::new),
  /** Screening and knockoffs by projection correlation. */
  PC(ProjectionCorrelation::new);

  private final Function<Settings, Procedure> factory;

  Method(Function<Settings, Procedure> factory) {
    this.factory = factory;
  }

  /** The procedure with these options; refuses one that it would ignore. */
  @Internal
  public Procedure procedure(Settings settings) {
    for (Settings.Key<?> key : settings.options()) {
      if (!takes(key)) {
        String takers = Text.labels(Stream.of(values()).filter(other -> other.takes(key)));
        throw new InputException(
            "The %s does not apply to method %s, only to %s.",
            key.name(), Text.label(this), takers);
      }
    }
    return factory.apply(settings);
  }

  /** Refuses a target that this method's procedure cannot honour, and names those that can. */
  @Internal
  public void check(Procedure procedure, Target target) {
    List<String> ignored = procedure.ignored(target);
    if (!ignored.isEmpty()) {
      throw new InputException(
          "Method %s cannot allow for %s; use %s.",
          Text.label(this),
          String.join(" or ", ignored),
          Text.labels(
              Stream.of(values())
                  .filter(other -> other.procedure(Settings.DEFAULTS).ignored(target).isEmpty())));
    }
    procedure.check(target);
  }

  /** Adds what shows of rows that belong together, unless the test has looked for itself. */
  @Internal
  public static Inference checkRows(Inference found, Features features, Target target, Run run) {
    return found.checkedFit() ? found : UndeclaredDependence.annotate(found, features, target, run);
  }

  boolean takes(Settings.Key<?> key) {
    return factory.apply(Settings.DEFAULTS).options().contains(key);
  }

  /** What its guarantee rests on, in a sentence. */
  @Internal
  public String guarantee() {
    return procedure(Settings.DEFAULTS).guarantee();
  }

  /** Whether the method gives p-values. */
  public boolean hasPValues() {
    return procedure(Settings.DEFAULTS).rules(false).stream().anyMatch(Rule::usesPValues);
  }

  /** The rule that controls a rate: the chosen one if it suits this method, or the usual one. */
  @Internal
  public Rule rule(ErrorRate rate, boolean repeated) {
    List<Rule> usable = new ArrayList<>(procedure(Settings.DEFAULTS).rules(repeated));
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
          Text.label(rule), who, Text.labels(usable.stream()));
    }
    return rule;
  }
}
