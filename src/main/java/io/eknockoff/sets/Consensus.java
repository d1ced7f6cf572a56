package io.eknockoff.sets;

import io.eknockoff.runtime.Internal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The sets of several runs, which need not agree on their members. A set is false only if all its
 * subsets are, so a run supports it with the p-value of any candidate inside it. Half of the runs
 * must, as for single features.
 */
@Internal
public final class Consensus {
  private Consensus() {}

  /**
   * For each candidate, the union of the likeliest no larger ones that hold its lead, in the better
   * half of the runs.
   *
   * @param factor what turns a median of the runs' p-values into one p-value
   */
  public static List<Candidate> of(List<List<Candidate>> runs, double factor) {
    List<Map<String, List<Candidate>>> holders = runs.stream().map(Consensus::byMember).toList();
    int half = (runs.size() + 1) / 2;
    List<Candidate> merged = new ArrayList<>();
    for (Candidate one :
        runs.stream().flatMap(List::stream).filter(any -> any.units().size() > 1).toList()) {
      String lead = one.units().get(0);
      List<Candidate> best =
          holders.stream()
              .flatMap(
                  run ->
                      run.getOrDefault(lead, List.of()).stream()
                          .filter(other -> other.units().size() <= one.units().size())
                          .min(Candidate.BY_P)
                          .stream())
              .sorted(Candidate.BY_P)
              .limit(half)
              .toList();
      if (best.size() == half) {
        merged.add(Candidate.union(best, Math.min(1, factor * best.get(half - 1).pValue())));
      }
    }
    return merged.stream().filter(one -> one.units().size() > 1).distinct().toList();
  }

  private static Map<String, List<Candidate>> byMember(List<Candidate> run) {
    Map<String, List<Candidate>> holders = new HashMap<>();
    run.forEach(
        one ->
            one.units()
                .forEach(unit -> holders.computeIfAbsent(unit, key -> new ArrayList<>()).add(one)));
    return holders;
  }
}
