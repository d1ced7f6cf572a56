package io.eknockoff.simulate;

import io.eknockoff.Evidence;
import io.eknockoff.control.Cuts;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.runtime.Internal;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** The mistakes and the power of selections at one error rate, over many planted data sets. */
@Internal
public final class Outcomes {
  private final ErrorRate rate;
  private final SummaryStatistics errors = new SummaryStatistics();
  private final SummaryStatistics powers = new SummaryStatistics();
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
    errors.addValue(
        switch (rate.kind()) {
          case FDR -> proportion;
          case FDP -> Cuts.passes(proportion, rate.tolerance()) ? 0.0 : 1.0;
          case K_FWER -> wrong >= rate.tolerance() ? 1.0 : 0.0;
        });
    long all = evidence.features().stream().filter(planted::isTrue).count();
    powers.addValue((double) right / Math.max(1, all));
  }

  /** The measured error rate. */
  public synchronized double error() {
    return errors.getMean();
  }

  /** The measured rate's standard error: empirical for the FDR, else binomial at the level. */
  public synchronized double standardError() {
    double binomial = rate.level() * (1 - rate.level());
    double variance = rate.kind() == ErrorRate.Kind.FDR ? errors.getVariance() : binomial;
    return Math.sqrt(variance / errors.getN());
  }

  /** Whether the measured rate is at most the level plus two standard errors. */
  public boolean holds() {
    return error() <= rate.level() + 2 * standardError();
  }

  /** The mean share of the true features that was selected. */
  public synchronized double power() {
    return powers.getMean();
  }

  /** Each data set's false discovery proportion. */
  public synchronized List<Double> proportions() {
    return List.copyOf(proportions);
  }
}
