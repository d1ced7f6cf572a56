package io.eknockoff.sets;

import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.ColumnStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The hypothesis that none of some units matters.
 *
 * @param weights each unit's share of the evidence, up to a common factor
 * @param pValue for the test that found a signal, in the family that the selection corrects for
 * @param miss the chance that the signal lies outside the set, unless that test rules it out
 * @param ofGaps whether the signal is that of a missing value in the first unit
 */
@Internal
public record Candidate(
    List<String> units, List<Double> weights, double pValue, double miss, boolean ofGaps) {
  /** Strongest first. */
  public static final Comparator<Candidate> BY_P = Comparator.comparingDouble(Candidate::pValue);

  /** A set for a signal in the values. */
  public Candidate(List<String> units, List<Double> weights, double pValue, double miss) {
    this(units, weights, pValue, miss, false);
  }

  /** A set whose test is given all columns outside it. */
  public Candidate(List<String> units, List<Double> weights, double pValue) {
    this(units, weights, pValue, 0);
  }

  /** One unit alone. */
  public static Candidate of(String unit, double pValue) {
    return new Candidate(List.of(unit), List.of(1.0), pValue);
  }

  /**
   * Units whose weights are the shares of the first one's variance that they carry: their squared
   * correlations with it.
   */
  public static Candidate around(ColumnStore x, List<Unit> units, double pValue) {
    List<Double> weights = new ArrayList<>();
    for (Unit unit : units) {
      double closest = 0;
      for (int lead : units.get(0).columns()) {
        for (int column : unit.columns()) {
          closest = Math.max(closest, x.closeness(lead, column));
        }
      }
      weights.add(closest * closest);
    }
    return new Candidate(Unit.namesOf(units), weights, pValue);
  }

  /** The same set with another p-value. */
  public Candidate with(double other) {
    return new Candidate(units, weights, other, miss, ofGaps);
  }

  /** The set of all their units, the heaviest first; it is misplaced if any of them is. */
  static Candidate union(List<Candidate> parts, double pValue) {
    Map<String, Double> weights = new LinkedHashMap<>();
    for (Candidate part : parts) {
      for (int u = 0; u < part.units().size(); u++) {
        weights.merge(part.units().get(u), part.weights().get(u), Double::sum);
      }
    }
    List<Map.Entry<String, Double>> sorted =
        weights.entrySet().stream()
            .sorted(Comparator.comparingDouble(one -> -one.getValue()))
            .toList();
    return new Candidate(
        sorted.stream().map(Map.Entry::getKey).toList(),
        sorted.stream().map(Map.Entry::getValue).toList(),
        pValue,
        parts.stream().mapToDouble(Candidate::miss).sum(),
        parts.stream().allMatch(Candidate::ofGaps));
  }
}
