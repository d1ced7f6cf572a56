package io.eknockoff;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.runtime.Value;
import io.eknockoff.sets.Candidate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * One finding: at least one of these columns matters. The data cannot say which, unless there is
 * only one. Immutable.
 */
public final class FeatureSet extends Value {
  private final List<FeatureEvidence> features;
  private final Map<String, Double> weights = new LinkedHashMap<>();
  private final double pValue;
  private final boolean ofGaps;

  FeatureSet(Candidate found, Evidence evidence) {
    features = found.units().stream().map(evidence::feature).toList();
    pValue = found.pValue();
    ofGaps = found.ofGaps();
    double total = found.weights().stream().mapToDouble(weight -> weight).sum();
    for (int u = 0; u < features.size(); u++) {
      List<String> members = features.get(u).members().stream().distinct().toList();
      for (String member : members) {
        weights.put(member, found.weights().get(u) / total / members.size());
      }
    }
  }

  /** The table's own column names, lead first. A group stands here by its members. */
  public List<String> members() {
    return List.copyOf(weights.keySet());
  }

  /** The member with the most evidence; of a group, its first column. */
  public String lead() {
    return members().get(0);
  }

  /**
   * Each member's share of the evidence, in the order of {@link #members}. The shares add up to 1,
   * and a group's members divide its share equally.
   */
  public List<Double> weights() {
    return List.copyOf(weights.values());
  }

  /** The p-value of the test that found the signal, if the method has one. */
  public OptionalDouble pValue() {
    return FeatureEvidence.present(pValue);
  }

  /** Whether a set that is no selected feature was found for its lead's gaps. */
  @Internal
  public boolean isOfGaps() {
    return ofGaps;
  }

  /** The features and groups that hold the members, the lead's first. */
  @Internal
  public List<FeatureEvidence> features() {
    return features;
  }

  @Override
  protected List<Object> state() {
    return List.of(weights, pValue);
  }

  @Override
  public String toString() {
    return weights.size() == 1 ? lead() : "at least one of " + Text.list(members());
  }
}
