package io.eknockoff.control;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Text;
import io.eknockoff.runtime.Value;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The mistakes to bound, and the bound. Immutable. */
public final class ErrorRate extends Value {
  /**
   * The three rates. FDP is the false discovery proportion: the share of the selected that is
   * false.
   */
  public enum Kind {
    /** The mean FDP. */
    FDR,
    /** The chance that the FDP exceeds a proportion. */
    FDP,
    /** The chance of k or more false selections. */
    K_FWER
  }

  private final Kind kind;
  private final double level;
  private final double tolerance;
  private final @Nullable Rule rule;

  private ErrorRate(Kind kind, double level, double tolerance, @Nullable Rule rule) {
    this.kind = kind;
    this.level = level;
    this.tolerance = tolerance;
    this.rule = rule;
  }

  /** E[FDP] is at most q. */
  public static ErrorRate fdr(double q) {
    return new ErrorRate(Kind.FDR, Require.fraction("The FDR level", q), 0, null);
  }

  /** P(FDP &gt; q) is at most alpha. */
  public static ErrorRate fdp(double q, double alpha) {
    return new ErrorRate(
        Kind.FDP, Require.fraction("Alpha", alpha), Require.fraction("The FDP bound", q), null);
  }

  /** P(k or more false selections) is at most alpha. */
  public static ErrorRate kFwer(int k, double alpha) {
    Require.atLeast("The k of the k-FWER", k, 1);
    return new ErrorRate(Kind.K_FWER, Require.fraction("Alpha", alpha), k, null);
  }

  /** The same rate, controlled by this rule and not by the method's usual one. */
  public ErrorRate with(Rule chosen) {
    if (!chosen.controls(kind)) {
      String others = Text.labels(Stream.of(Rule.values()).filter(other -> other.controls(kind)));
      throw new InputException(
          "Rule %s does not control the %s; choose from %s.",
          Text.label(chosen), kind == Kind.K_FWER ? "k-FWER" : kind, others);
    }
    return new ErrorRate(kind, level, tolerance, chosen);
  }

  /** The same rate and rule at another {@link #level}. */
  public ErrorRate withLevel(double other) {
    return new ErrorRate(kind, Require.fraction("The level", other), tolerance, rule);
  }

  /** Which rate this is. */
  public Kind kind() {
    return kind;
  }

  /** The bound on the rate: q for the FDR, alpha otherwise. */
  public double level() {
    return level;
  }

  /** The FDP's q or the k-FWER's k; 0 for the FDR. */
  public double tolerance() {
    return tolerance;
  }

  /** The rule, if one was chosen. */
  public Optional<Rule> rule() {
    return Optional.ofNullable(rule);
  }

  /** The guarantee in words. */
  public String promise() {
    return promise("selected features", "selections");
  }

  /** The same for findings of another name. */
  @Internal
  public String promise(String findings) {
    return promise(findings, findings);
  }

  private String promise(String findings, String counted) {
    String percent = percent(level);
    return switch (kind) {
      case FDR -> "on average at most " + percent + " of the " + findings + " are false";
      case FDP ->
          Text.format(
              "the chance that more than %s of the %s are false is at most %s",
              percent(tolerance), findings, percent);
      case K_FWER ->
          Text.format(
              "the chance of %d or more false %s is at most %s", (int) tolerance, counted, percent);
    };
  }

  private static String percent(double share) {
    return BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros().toPlainString() + "%";
  }

  @Override
  protected List<Object> state() {
    return List.of(kind, level, tolerance, rule());
  }

  @Override
  public String toString() {
    String bound = " <= " + Text.plain(level);
    return switch (kind) {
      case FDR -> "FDR" + bound;
      case FDP -> "P(FDP > " + Text.plain(tolerance) + ")" + bound;
      case K_FWER -> (int) tolerance + "-FWER" + bound;
    };
  }
}
