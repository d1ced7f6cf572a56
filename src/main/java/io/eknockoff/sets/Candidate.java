package io.eknockoff.sets;

import io.eknockoff.runtime.Internal;
import java.util.List;

/**
 * The hypothesis that none of some units matters.
 *
 * @param weights each unit's share of the evidence, up to a common factor
 * @param pValue for the test that found a signal, in the family that the selection corrects for
 * @param miss the chance that the signal lies outside the set, unless that test rules it out
 */
@Internal
public record Candidate(List<String> units, List<Double> weights, double pValue, double miss) {
  /** A set whose test is given all columns outside it. */
  public Candidate(List<String> units, List<Double> weights, double pValue) {
    this(units, weights, pValue, 0);
  }

  /** One unit alone. */
  public static Candidate of(String unit, double pValue) {
    return new Candidate(List.of(unit), List.of(1.0), pValue);
  }
}
