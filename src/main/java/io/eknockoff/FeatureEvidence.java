package io.eknockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.method.TestResult;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.runtime.Value;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** What an analysis found for one feature, or for one group that was tested as a whole. */
public final class FeatureEvidence extends Value {
  /** The part that a feature played. */
  public enum Role {
    /** The model used it, and it was tested. */
    TESTED,
    /** The model did not use it, so there is no evidence for it. */
    UNUSED,
    /** It was adjusted for: in the model, and never tested. */
    COVARIATE
  }

  /** A 95% confidence interval. */
  public record Interval(double low, double high) {}

  private final Unit unit;
  private final Role role;
  private final TestResult result;

  FeatureEvidence(Unit unit, @Nullable TestResult found, boolean pValues) {
    this.unit = unit;
    role = unit.adjusted() ? Role.COVARIATE : found == null ? Role.UNUSED : Role.TESTED;
    boolean given = pValues && role == Role.UNUSED;
    TestResult untested = new TestResult(0, given ? 1 : Double.NaN, given ? 0 : Double.NaN, 0);
    result = found != null ? found : untested;
  }

  /** The feature's or group's name. */
  public String name() {
    return unit.name();
  }

  /** The variables of a group; for a single feature, its own name. */
  public List<String> members() {
    return unit.members();
  }

  /** The part that it played. */
  public Role role() {
    return role;
  }

  /** The method's statistic. Larger means more evidence; its sign is not the effect's direction. */
  public double statistic() {
    return result.statistic();
  }

  /** The p-value for "it adds nothing to the other features", if the method has one. */
  public OptionalDouble pValue() {
    return present(result.pValue());
  }

  /** How much the mean loss grows when the feature is replaced, if the method measures that. */
  public OptionalDouble lossIncrease() {
    return present(result.increase());
  }

  /** An interval for the loss increase, where the scheme gives a valid one. */
  public Optional<Interval> interval() {
    return Double.isNaN(result.low() + result.high())
        ? Optional.empty()
        : Optional.of(new Interval(result.low(), result.high()));
  }

  /**
   * 1 if the target, or the later of two classes, rises with the feature; -1 if it falls; 0 if the
   * model does not say.
   */
  public int direction() {
    return result.direction();
  }

  /** The p-value of its values alone, if whether they are missing was tested too. */
  @Internal
  public OptionalDouble valuesPValue() {
    return present(result.ofValues());
  }

  /** The p-value of whether they are missing. */
  @Internal
  public OptionalDouble gapsPValue() {
    return present(result.ofGaps());
  }

  int[] columns() {
    return unit.columns();
  }

  static OptionalDouble present(double value) {
    return Double.isNaN(value) ? OptionalDouble.empty() : OptionalDouble.of(value);
  }

  @Override
  protected List<Object> state() {
    return List.of(name(), members(), role, result);
  }

  @Override
  public String toString() {
    return Text.format("%s (statistic %.3g, p-value %.3g)", name(), statistic(), result.pValue());
  }
}
