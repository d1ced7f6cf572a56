package io.eknockoff.simulate;

import io.eknockoff.Evidence;
import io.eknockoff.control.Cuts;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.runtime.Internal;
import java.util.ArrayList;
import java.util.List;

/** The mistakes and the power of selections at one error rate, over many planted data sets. */
@Internal
public final class Outcomes {
  private final ErrorRate rate;
  private final List<Double> errors = new ArrayList<>();
  private final List<Double> powers = new ArrayList<>();
  private final List<Double> proportions = new ArrayList<>();

  /** Starts with no data sets. */
  public Outcomes(ErrorRate rate) {
    this.rate = rate;
  }

  /** Selects, and counts the result against the truth. */
  public synchronized void add(Evidence evidence, Planted planted) {
    List<String> names = evidence.select(rate).names();
    long right = names.stream().map(evidence::feature).filter(planted::isTrue).count();
    long wrong = names.size() - right;
    double proportion = (double) wrong / Math.max(1, names.size());
    proportions.add(proportion);
    errors.add(
        switch (rate.kind()) {
          case FDR -> proportion;
          case FDP -> Cuts.passes(proportion, rate.tolerance()) ? 0.0 : 1.0;
          case K_FWER -> wrong >= rate.tolerance() ? 1.0 : 0.0;
        });
    powers.add(
        (double) right / Math.max(1, evidence.features().stream().filter(planted::isTrue).count()));
  }

  /** The rate that was asked for. */
  public ErrorRate rate() {
    return rate;
  }

  /** The measured error rate. */
  public synchronized double error() {
    return mean(errors);
  }

  /**
   * The standard error of a measured rate: binomial at the level for a chance, and empirical for
   * the FDR.
   */
  public synchronized double standardError() {
    double mean = error();
    double variance =
        rate.kind() == ErrorRate.Kind.FDR
            ? errors.stream().mapToDouble(e -> (e - mean) * (e - mean)).sum()
                / Math.max(1, errors.size() - 1)
            : rate.level() * (1 - rate.level());
    return Math.sqrt(variance / errors.size());
  }

  /** Whether the measured rate is at most the level plus two standard errors. */
  public boolean holds() {
    return error() <= rate.level() + 2 * standardError();
  }

  /** The mean share of the true features that was selected. */
  public synchronized double power() {
    return mean(powers);
  }

  /** Each data set's false discovery proportion. */
  public synchronized List<Double> proportions() {
    return List.copyOf(proportions);
  }

  private static double mean(List<Double> values) {
    return values.stream().mapToDouble(v -> v).average().orElse(Double.NaN);
  }
}
