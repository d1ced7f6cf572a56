package io.eknockoff;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.method.Decision;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Value;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The features chosen at one error rate. Immutable. */
public final class Selection extends Value {
  private final Evidence evidence;
  private final Decision decision;
  private final Set<String> chosen;

  Selection(Evidence evidence, Decision decision) {
    this.evidence = evidence;
    this.decision = decision;
    chosen = Set.copyOf(decision.selected());
  }

  /** The selected features' and groups' names, in column order. */
  public List<String> names() {
    return decision.selected();
  }

  /** Whether the feature or group of this name is selected, or the group that holds the feature. */
  public boolean contains(String name) {
    return evidence.find(name).filter(found -> chosen.contains(found.name())).isPresent();
  }

  /** The positions, from 0, of the selected features' columns; every member of a group counts. */
  public int[] columns() {
    return columnsOf(names().stream().map(evidence::feature));
  }

  /** The positions of the columns of every set's members. */
  public int[] memberColumns() {
    return columnsOf(sets().stream().flatMap(set -> set.features().stream()));
  }

  /** The positions of the columns of each set's lead; a category or a group is kept whole. */
  public int[] leadColumns() {
    return columnsOf(sets().stream().map(set -> set.features().get(0)));
  }

  private static int[] columnsOf(Stream<FeatureEvidence> features) {
    return features.flatMapToInt(feature -> Arrays.stream(feature.columns())).sorted().toArray();
  }

  /**
   * Every finding, strongest first: disjoint sets, each of which holds a column that matters. The
   * error rate holds over the sets, and every selected feature is a set of its own.
   */
  public List<FeatureSet> sets() {
    return decision.sets().stream().map(found -> new FeatureSet(found, evidence)).toList();
  }

  /** The smallest level at which the rule would select the feature, if it works on p-values. */
  public OptionalDouble adjustedPValue(String name) {
    FeatureEvidence feature = evidence.feature(name);
    return decision.rule().usesPValues() && feature.pValue().isPresent()
        ? OptionalDouble.of(decision.adjusted().getOrDefault(feature.name(), 1.0))
        : OptionalDouble.empty();
  }

  /** The error rate that holds, unless there are {@link #doubts}. */
  public ErrorRate rate() {
    return decision.rate();
  }

  /** The rule that made the selection. */
  public Rule rule() {
    return decision.rule();
  }

  /** The evidence's warnings and, if nothing is found, why, and what might help. */
  public List<String> warnings() {
    return Stream.concat(evidence.warnings().stream(), decision.whyEmpty().stream()).toList();
  }

  /**
   * Why the error rate may not hold for this selection, as clauses; empty if no check found a
   * reason. The warnings have the details.
   */
  public List<String> doubts() {
    Set<String> found =
        decision.sets().stream().flatMap(set -> set.units().stream()).collect(Collectors.toSet());
    return evidence.parts().inference().doubts().stream()
        .filter(doubt -> doubt.touches(found))
        .map(Doubt::reason)
        .distinct()
        .toList();
  }

  /** The evidence behind it. */
  public Evidence evidence() {
    return evidence;
  }

  /** How the rule decided. */
  @Internal
  public Decision decision() {
    return decision;
  }

  @Override
  protected List<Object> state() {
    return List.of(evidence, rate());
  }

  @Override
  public String toString() {
    return evidence.target()
        + ": "
        + names()
        + " at "
        + rate()
        + (doubts().isEmpty() ? "" : ", in doubt");
  }
}
