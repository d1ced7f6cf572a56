package io.eknockoff.sets;

import io.eknockoff.control.Cuts;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.runtime.Internal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Chooses disjoint sets, each as small as the evidence allows. A candidate takes the place of a
 * larger one that it overlaps.
 *
 * <p>At a cut, the findings are the candidates that pass it and hold no other that does. Their
 * number grows with the cut, and the cuts at which it grows take the place of sorted p-values in
 * the usual rules. For the FDR that is focused Benjamini-Hochberg (Katsevich, Sabatti and
 * Bogomolov, 2023). A signal that is real can still be misplaced, so a finding does not leave the
 * family as it would in a stepdown: every cut divides by the whole family's size.
 *
 * <p>The chances of a miss add up to the expected number of misplaced sets. By Markov's inequality
 * a rate holds if that is at most q R for the FDR, alpha q R for the FDP, or k alpha for the
 * k-FWER, with R sets. Misses are allowed half of that, and no one set more than the level.
 */
@Internal
public final class Smallest {
  /** The share of the level that is allowed for the mistakes that only sets can make. */
  public static final double SHARE = 0.5;

  private static final double STEP = 0.9; // by which the chance that one set is allowed falls

  private final Map<String, Candidate> holders = new HashMap<>();
  private final Set<Candidate> found = new LinkedHashSet<>();

  private Smallest(List<Candidate> settled) {
    settled.forEach(this::offer);
  }

  /**
   * The findings of a rule that corrects for a family of this size, by rising p-value.
   *
   * @param settled single units that the rule has selected already
   */
  public static List<Candidate> of(
      List<Candidate> settled, List<Candidate> others, int family, ErrorRate rate, Rule rule) {
    List<Candidate> sorted = others.stream().sorted(Candidate.BY_P).toList();
    double[] cuts = Cuts.singleStep(rate, rule, family);
    for (double allowed = rate.level(); ; allowed *= STEP) {
      double most = allowed;
      List<Candidate> sure = sorted.stream().filter(one -> one.miss() <= most).toList();
      List<Candidate> found = passing(settled, sure, cuts, rate.kind() == ErrorRate.Kind.FDR);
      double[] misses =
          found.stream().mapToDouble(Candidate::miss).filter(miss -> miss > 0).toArray();
      if (misses.length == 0
          || Arrays.stream(misses).sum()
              <= SHARE * family * cuts[Math.min(family, misses.length) - 1]) {
        return found;
      }
    }
  }

  private static List<Candidate> passing(
      List<Candidate> settled, List<Candidate> sorted, double[] cuts, boolean stepUp) {
    double cut = settled.isEmpty() ? -1 : cuts[settled.size() - 1];
    Smallest all = new Smallest(settled);
    for (Candidate candidate : sorted) {
      int before = all.found.size();
      all.offer(candidate);
      if (all.found.size() > before && before < cuts.length) {
        if (Cuts.passes(candidate.pValue(), cuts[before])) {
          cut = cuts[before];
        } else if (!stepUp) {
          break;
        }
      }
    }
    Smallest passing = new Smallest(settled);
    for (Candidate candidate : sorted) {
      if (Cuts.passes(candidate.pValue(), cut)) {
        passing.offer(candidate);
      }
    }
    return passing.found.stream().sorted(Candidate.BY_P).toList();
  }

  private void offer(Candidate candidate) {
    List<Candidate> overlapping =
        candidate.units().stream()
            .map(holders::get)
            .filter(Objects::nonNull)
            .distinct()
            .limit(2)
            .toList();
    if (!overlapping.isEmpty()) {
      Candidate larger = overlapping.get(0);
      if (overlapping.size() > 1 || larger.units().size() <= candidate.units().size()) {
        return;
      }
      found.remove(larger);
      larger.units().forEach(holders::remove);
    }
    found.add(candidate);
    candidate.units().forEach(unit -> holders.put(unit, candidate));
  }
}
