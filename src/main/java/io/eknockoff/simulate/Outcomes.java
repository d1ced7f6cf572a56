package io.eknockoff.simulate;

import io.eknockoff.Evidence;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.FeatureSet;
import io.eknockoff.Selection;
import io.eknockoff.control.Cuts;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.runtime.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** The mistakes and the power of selections at one error rate, over many planted data sets. */
@Internal
public final class Outcomes {
  private final ErrorRate rate;
  private final boolean sets;
  private final SummaryStatistics errors = new SummaryStatistics();
  private final SummaryStatistics powers = new SummaryStatistics();
  private final SummaryStatistics sharpness = new SummaryStatistics();
  private final List<Double> proportions = new ArrayList<>();

  /** Starts with no data sets, and will count the selected features. */
  public Outcomes(ErrorRate rate) {
    this(rate, false);
  }

  private Outcomes(ErrorRate rate, boolean sets) {
    this.rate = rate;
    this.sets = sets;
  }

  /** The same for the sets. */
  public static Outcomes ofSets(ErrorRate rate) {
    return new Outcomes(rate, true);
  }

  /** Selects, and counts the result against the truth. */
  public synchronized void add(Evidence evidence, Planted planted) {
    Selection selection = evidence.select(rate);
    if (sets) {
      add(selection.sets().stream().map(FeatureSet::members).toList(), planted.truth());
    } else {
      // A group counts once, however many true features it holds.
      List<FeatureEvidence> truth = evidence.features().stream().filter(planted::isTrue).toList();
      add(
          selection.names().stream().map(List::of).toList(),
          Set.copyOf(truth.stream().map(FeatureEvidence::name).toList()));
    }
  }

  /** Counts some disjoint findings, of which one is false if it holds nothing true. */
  public synchronized void add(List<List<String>> findings, Set<String> truth) {
    List<List<String>> right =
        findings.stream().filter(one -> one.stream().anyMatch(truth::contains)).toList();
    int wrong = findings.size() - right.size();
    double proportion = (double) wrong / Math.max(1, findings.size());
    proportions.add(proportion);
    errors.addValue(
        switch (rate.kind()) {
          case FDR -> proportion;
          case FDP -> Cuts.passes(proportion, rate.tolerance()) ? 0.0 : 1.0;
          case K_FWER -> wrong >= rate.tolerance() ? 1.0 : 0.0;
        });
    double all = Math.max(1, truth.size());
    powers.addValue(
        (double) right.stream().flatMap(List::stream).filter(truth::contains).count() / all);
    sharpness.addValue(right.stream().mapToDouble(one -> 1.0 / one.size()).sum() / all);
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

  /** The same if a true finding counts as one over its size. */
  public synchronized double sharpness() {
    return sharpness.getMean();
  }

  /** Each data set's false discovery proportion. */
  public synchronized List<Double> proportions() {
    return List.copyOf(proportions);
  }
}
